// The design `dut` with the default random clients of `forkless simulate`: one fair coin decides
// whether an idle client asks and whether a working one finishes.
//
// Every input of the design comes from a register. Verilator then evaluates its logic once a
// cycle, and not again whenever the harness has set an input.
module bench (
  input  wire              clk,
  input  wire [`NODES-1:0] coin,  // for the cycle that this clock edge starts
  output wire [`NODES-1:0] waiting,
  output wire [`NODES-1:0] granted
);
  reg              rst_q = 1'b1;  // for the first clock edge
  reg [`NODES-1:0] coin_q;

  always @(posedge clk) begin
    rst_q  <= 1'b0;
    coin_q <= coin;
  end

`ifdef ARBITER
  reg [`NODES-1:0] req;

  always @(posedge clk) req <= rst_q ? '0 : (req & ~(granted & coin_q)) | (~req & coin_q);
  assign waiting = req & ~granted;

  dut dut (.clk(clk), .rst(rst_q), .req(req), .gnt(granted));
`else
  dut dut (
    .clk(clk), .rst(rst_q), .choice(coin_q), .choice_valid(1'b1), .choice_ready(),
    .hungry(waiting), .eating(granted), .cmd_stay(), .cmd_switch());
`endif
endmodule
