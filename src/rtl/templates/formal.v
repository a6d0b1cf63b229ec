
`ifdef FORMAL
  // The promises, for a formal tool. Define FORKLESS_EMBEDDED when this module sits in a design of
  // yours: what is assumed of the clients is then asserted.
`ifdef FORKLESS_EMBEDDED
  `define FORKLESS_CLIENTS assert
`else
  `define FORKLESS_CLIENTS assume
`endif

{{ near }}
  localparam F_N = {{ clients }};
  genvar f_j;
  wire f_reset = {{ "!" if reset.is_low else "" }}{{ reset.port }};
  reg  f_started = 1'b0;  // a clock edge under reset has passed
  always @(posedge clk) if (f_reset) f_started <= 1'b1;

{% block promises %}{% endblock %}

  // No empty proof: every client can be served.
  generate for (f_j = 0; f_j < F_N; f_j = f_j + 1) begin : served
    always @(posedge clk) cover (f_started && !f_reset && f_work[f_j]);
  end endgenerate
  `undef FORKLESS_CLIENTS
`endif
