// The fcfs arbiter of an even ring, written for Verilator and not for a reader: every signal is
// one vector, and a neighbour is a rotation. It shows how fast any Verilog could be there.
module dut (
  input  wire              clk,
  input  wire              rst,
  input  wire [`NODES-1:0] req,
  output reg  [`NODES-1:0] gnt
);
  reg  [`NODES-1:0] d;  // node j dominates node j + 1
  wire [`NODES-1:0] req_above = {req[0], req[`NODES-1:1]};
  wire [`NODES-1:0] below_ahead = {d[`NODES-2:0] & req[`NODES-2:0], d[`NODES-1] & req[`NODES-1]};

  always @(posedge clk) begin
    d   <= rst ? {(`NODES / 2){2'b10}} : (req & ~req_above) | (d & (req | ~req_above));
    gnt <= rst ? '0 : req & (d | ~req_above) & ~below_ahead;
  end
endmodule
