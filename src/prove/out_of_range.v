// A select that falls outside its vector reads X. Yosys's own mapping picks a convenient value;
// this one reads an undriven wire, which the proof leaves free.
(* techmap_celltype = "$shiftx" *)
module out_of_range (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire [Y_WIDTH-1:0] value, in_range, undriven;

  \$shift #(.A_SIGNED(0), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
    bits (.A(A), .B(B), .Y(value)),
    mask (.A({A_WIDTH{1'b1}}), .B(B), .Y(in_range));
  assign Y = value | (undriven & ~in_range);
endmodule
