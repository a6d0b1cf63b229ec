  wire [F_N-1:0] f_@LAST@;  // in turn @LIMIT@ of a run of f_@RUN@
  generate for (f_j = 0; f_j < F_N; f_j = f_j + 1) begin : f_@RUN@_run
    reg [@TOP_BIT@:0] turns;
    always @(posedge clk)
      if (f_reset) turns <= 0;
      else @IF_STEP@turns <= f_@RUN@[f_j] ? turns + 1'b1 : 0;
    assign f_@LAST@[f_j] = f_@RUN@[f_j] && turns == @LAST_COUNT@;
  end endgenerate
