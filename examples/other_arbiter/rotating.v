// An arbiter with its own port names, parameters and a further input, for docs/proofs.md to check.
module rotating #(parameter N = 2, parameter SCHEME = "FIXED") (
  input clk_i, input rst_ni, input flush_i, input [N-1:0] req_i, output reg [N-1:0] gnt_o
);
  reg [N-1:0] after_last;
  wire [N-1:0] due = SCHEME == "ROTATING" ? req_i & after_last : 0;
  wire [N-1:0] winner;

  lowest #(N) choose (.among(due != 0 ? due : req_i), .first(winner));

  always @(posedge clk_i, negedge rst_ni)
    if (!rst_ni) begin
      gnt_o <= 0;
      after_last <= 0;
    end else if (flush_i || (gnt_o & req_i) == 0) begin
      gnt_o <= winner;
      after_last <= -winner ^ winner;
    end
endmodule
