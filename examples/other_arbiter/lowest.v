// The lowest bit that is set.
module lowest #(parameter N = 1) (input [N-1:0] among, output [N-1:0] first);
  assign first = among & -among;
endmodule
