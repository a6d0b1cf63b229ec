{# What the FORMAL blocks of all protocols share. The block `promises` also gives the wire `f_work`,
   with a bit for each client at work. Nothing here or there may be assumed. #}

`ifdef FORMAL
  // The promises, for a formal tool. Nothing is assumed: they hold from the first clock edge under
  // reset, whatever the clients do.
  /* verilator lint_off UNUSED */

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

`ifdef FORKLESS_EMBEDDED
  // The clients' duties, for a proof of the design that this module sits in.
{% block duties %}{% endblock %}
`endif
  /* verilator lint_on UNUSED */
`endif
