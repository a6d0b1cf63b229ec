// Wrappers for measuring a design named `dut`. Registered inputs put every path of the design
// between two flip-flops, and only the outputs that a user must have are brought out.

module measure_arbiter #(parameter N = 1) (
  input  wire         clk,
  input  wire         rst,
  input  wire [N-1:0] req,
  output wire [N-1:0] gnt
);
  reg         rst_q;
  reg [N-1:0] req_q;

  always @(posedge clk) begin
    rst_q <= rst;
    req_q <= req;
  end

  dut dut (.clk(clk), .rst(rst_q), .req(req_q), .gnt(gnt));
endmodule

module measure_diners #(parameter N = 1) (
  input  wire         clk,
  input  wire         rst,
  input  wire [N-1:0] choice,
  input  wire         choice_valid,
  output wire         choice_ready,
  output wire [N-1:0] eating
);
  reg         rst_q, choice_valid_q;
  reg [N-1:0] choice_q;

  always @(posedge clk) begin
    rst_q <= rst;
    choice_q <= choice;
    choice_valid_q <= choice_valid;
  end

  dut dut (
    .clk(clk), .rst(rst_q), .choice(choice_q), .choice_valid(choice_valid_q),
    .choice_ready(choice_ready), .eating(eating));
endmodule
