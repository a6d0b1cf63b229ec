  localparam F_N = @NODES@;
  genvar f_j;
  wire f_reset = @RESET@;
  reg  f_started = 1'b0;  // a clock edge under reset has passed
  always @(posedge clk) if (f_reset) f_started <= 1'b1;

@PROMISES@

  // No empty proof: every client can be served.
  generate for (f_j = 0; f_j < F_N; f_j = f_j + 1) begin : served
    always @(posedge clk) cover (f_started && !f_reset && f_work[f_j]);
  end endgenerate
