// The design `dut` with the default random clients of `forkless simulate`, whose chances are all
// one half. Each plane of dice has a bit for each node, and is padded to whole words.
//
// Every input of the design comes from a register. Verilator then evaluates its logic once a
// cycle, and not again whenever the harness has set an input.
module bench #(
  parameter N = `NODES,
  parameter PLANE = (N + 63) / 64 * 64
) (
  input  wire                     clk,
  input  wire [`PLANES*PLANE-1:0] dice,  // for the cycle that this clock edge starts
`ifdef STREAM
  output wire [N-1:0]             done,
`endif
`ifdef FIELD
  output reg  [N*`FIELD-1:0]      pick,
`endif
  output wire [N-1:0]             waiting,
  output wire [N-1:0]             granted
);
  reg                      rst_q = 1'b1;  // for the first clock edge
  reg  [`PLANES*PLANE-1:0] dice_q;
  wire [N-1:0]             coin = dice_q[N-1:0];

  always @(posedge clk) begin
    rst_q  <= 1'b0;
    dice_q <= dice;
  end

`ifdef STREAM
  reg  [N-1:0] req;
  wire [N-1:0] continues = req & ~done;

  always @(posedge clk) req <= rst_q ? '0 : continues | dice_q[PLANE+:N];
  assign done = granted & coin;
  assign waiting = req & ~granted;

`ifdef FIELD
  always @(posedge clk)
    for (integer j = 0; j < N; j++)
      for (integer b = 0; b < `FIELD; b++) if (!continues[j]) pick[j*`FIELD+b] <= dice_q[(2+b)*PLANE+j];

  dut dut (.clk(clk), .rst(rst_q), .req(req), .done(done), .pick(pick), .gnt(granted), .owner());
`else
  dut dut (.clk(clk), .rst(rst_q), .req(req), .done(done), .gnt(granted));
`endif
`elsif ARBITER
  reg [N-1:0] req;

  always @(posedge clk) req <= rst_q ? '0 : (req & ~(granted & coin)) | (~req & coin);
  assign waiting = req & ~granted;

  dut dut (.clk(clk), .rst(rst_q), .req(req), .gnt(granted));
`else
  dut dut (
    .clk(clk), .rst(rst_q), .choice(coin), .choice_valid(1'b1), .choice_ready(),
    .hungry(waiting), .eating(granted), .cmd_stay(), .cmd_switch());
`endif
endmodule
