// Yosys's own mapping to gates picks a convenient value wherever a cell gives X. These templates
// spell the X out first. Each is applied once, so it may hold the cell that it replaces.

// A select that falls outside its vector.
(* techmap_celltype = "$shiftx" *)
module select (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire [Y_WIDTH-1:0] value, in_range;

  \$shift #(.A_SIGNED(0), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
    bits (.A(A), .B(B), .Y(value)),
    mask (.A({A_WIDTH{1'b1}}), .B(B), .Y(in_range));
  assign Y = value | ({Y_WIDTH{1'bx}} & ~in_range);
endmodule

// Two items that match in a case which is marked parallel or unique.
(* techmap_celltype = "$pmux" *)
module parallel_case (A, B, S, Y);
  parameter WIDTH = 1, S_WIDTH = 1;
  input [WIDTH-1:0] A;
  input [WIDTH*S_WIDTH-1:0] B;
  input [S_WIDTH-1:0] S;
  output [WIDTH-1:0] Y;
  wire [WIDTH*(S_WIDTH+1)-1:0] value;
  wire [S_WIDTH:0] taken;

  assign value[0+:WIDTH] = A, taken[0] = 0;
  genvar item;
  for (item = 0; item < S_WIDTH; item = item + 1) begin
    wire [WIDTH-1:0] own = taken[item] ? {WIDTH{1'bx}} : B[item*WIDTH+:WIDTH];
    assign value[(item+1)*WIDTH+:WIDTH] = S[item] ? own : value[item*WIDTH+:WIDTH];
    assign taken[item+1] = taken[item] | S[item];
  end
  assign Y = value[S_WIDTH*WIDTH+:WIDTH];
endmodule

// An X in the value of an asynchronous reset, which survives only on a pin.
(* techmap_celltype = "$adff" *)
module reset_value (CLK, ARST, D, Q);
  parameter WIDTH = 1, CLK_POLARITY = 1, ARST_POLARITY = 1, ARST_VALUE = 0;
  input CLK, ARST;
  input [WIDTH-1:0] D;
  output [WIDTH-1:0] Q;

  \$aldff #(.WIDTH(WIDTH), .CLK_POLARITY(CLK_POLARITY), .ALOAD_POLARITY(ARST_POLARITY))
    loaded (.CLK(CLK), .ALOAD(ARST), .AD(ARST_VALUE[WIDTH-1:0]), .D(D), .Q(Q));
endmodule

// A read outside an array, and a bit that two blocks write at once. Initial values count only in
// an array that nothing writes.
(* techmap_celltype = "$mem_v2" *)
module array (RD_CLK, RD_EN, RD_ARST, RD_SRST, RD_ADDR, RD_DATA, WR_CLK, WR_EN, WR_ADDR, WR_DATA);
  parameter MEMID = "", SIZE = 1, ABITS = 1, WIDTH = 1, INIT = 0, RD_PORTS = 1, WR_PORTS = 1;
  parameter OFFSET = 0, RD_CLK_ENABLE = 0, RD_CLK_POLARITY = 0, RD_TRANSPARENCY_MASK = 0;
  parameter RD_COLLISION_X_MASK = 0, RD_WIDE_CONTINUATION = 0, RD_CE_OVER_SRST = 0;
  parameter RD_ARST_VALUE = 0, RD_SRST_VALUE = 0, RD_INIT_VALUE = 0;
  parameter WR_CLK_ENABLE = 0, WR_CLK_POLARITY = 0, WR_PRIORITY_MASK = 0, WR_WIDE_CONTINUATION = 0;
  input [RD_PORTS-1:0] RD_CLK, RD_EN, RD_ARST, RD_SRST;
  input [RD_PORTS*ABITS-1:0] RD_ADDR;
  output reg [RD_PORTS*WIDTH-1:0] RD_DATA;
  input [WR_PORTS-1:0] WR_CLK;
  input [WR_PORTS*ABITS-1:0] WR_ADDR;
  input [WR_PORTS*WIDTH-1:0] WR_EN, WR_DATA;

  // What is left unmapped is refused.
  wire _TECHMAP_FAIL_ = WR_PORTS > 0 && !(&WR_CLK_ENABLE) || $signed(OFFSET) < 0;
  wire [1023:0] _TECHMAP_DO_ = "proc -noopt -norom";
  wire [SIZE*WIDTH-1:0] words;

  integer reader, read;
  always @*
    for (reader = 0; reader < RD_PORTS; reader = reader + 1) begin
      RD_DATA[reader*WIDTH+:WIDTH] = {WIDTH{1'bx}};
      for (read = 0; read < SIZE; read = read + 1)
        if (RD_ADDR[reader*ABITS+:ABITS] == read + OFFSET)
          RD_DATA[reader*WIDTH+:WIDTH] = words[read*WIDTH+:WIDTH];
    end

  if (WR_PORTS == 0) begin
    assign words = INIT;
  end else begin
    reg [SIZE*WIDTH-1:0] next;
    reg [WR_PORTS*WIDTH-1:0] writes;
    reg [WIDTH-1:0] data;
    integer word, writer, other;
    always @* begin
      next = words;
      for (word = 0; word < SIZE; word = word + 1)
        for (writer = 0; writer < WR_PORTS; writer = writer + 1) begin
          writes[writer*WIDTH+:WIDTH] =
            WR_ADDR[writer*ABITS+:ABITS] == word + OFFSET ? WR_EN[writer*WIDTH+:WIDTH] : 0;
          data = WR_DATA[writer*WIDTH+:WIDTH];
          for (other = 0; other < writer; other = other + 1)
            if (!WR_PRIORITY_MASK[writer*WR_PORTS+other])
              data = data ^ (writes[other*WIDTH+:WIDTH] & {WIDTH{1'bx}});
          next[word*WIDTH+:WIDTH] = next[word*WIDTH+:WIDTH] & ~writes[writer*WIDTH+:WIDTH]
                                  | data & writes[writer*WIDTH+:WIDTH];
        end
    end

    // An X is nobody's clock, so ports that differ in theirs are refused.
    wire [WR_PORTS-1:0] clocks = WR_CLK ~^ WR_CLK_POLARITY;
    wire clock = |(clocks ^ {WR_PORTS{clocks[0]}}) ? 1'bx : clocks[0];
    \$dff #(.WIDTH(SIZE*WIDTH), .CLK_POLARITY(1)) store (.CLK(clock), .D(next), .Q(words));
  end
endmodule
