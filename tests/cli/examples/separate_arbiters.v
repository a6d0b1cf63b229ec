// A round-robin arbiter at each output, which stays with an input until its packet ends.
module switch_arbiter (
    input clk, input rst, input [2:0] req, input [2:0] done, input [11:0] pick,
    output [2:0] gnt, output [11:0] owner
);
  wire [11:0] won;  // in the order of pick
  for (genvar o = 0; o < 4; o++) begin
    wire [2:0] asks = req & {pick[8+o], pick[4+o], pick[o]};
    reg  [2:0] first;
    wire [5:0] twice = {asks, asks}, found = twice & ~(twice - first);
    wire [2:0] winner = found[5:3] | found[2:0];
    assign {won[8+o], won[4+o], won[o]} = winner;
    assign owner[3*o+:3] = winner & gnt;
    always @(posedge clk)
      if (rst) first <= 1 << (o % 3);
      else if (winner) first <= winner & done ? {winner[1:0], winner[2]} : winner;
  end
  for (genvar i = 0; i < 3; i++) assign gnt[i] = req[i] && won[4*i+:4] == pick[4*i+:4];
endmodule
