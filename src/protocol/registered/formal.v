{% extends "formal.v" %}
{% block promises %}
{% from "formal_counter.v" import counter %}
  wire [F_N-1:0] f_work = req & gnt;
  wire [F_N-1:0] f_alone = req & ~f_near(req);
{% if preempt|max %}
  wire [F_N-1:0] f_contested = f_work & f_near(req & ~gnt);
  {{ counter("contested", "expired", preempt)|trim }}
{% endif %}

  always @(posedge clk)
    if (f_started && $past(f_reset)) begin
      reset_state: assert (gnt == 0);
    end else if (f_started && !f_reset) begin
      exclusion: assert ((gnt & f_near(gnt)) == 0);
      no_unasked_grant: assert ((gnt & ~$past(req)) == 0);
{% if preempt|max %}
      grant_stays: assert (($past(f_work & ~f_expired) & ~gnt) == 0);
      preemption: assert (($past(f_expired) & gnt) == 0);
{% else %}
      grant_stays: assert (($past(f_work) & ~gnt) == 0);
{% endif %}
      one_cycle: assert (($past(f_alone) & ~gnt) == 0);
    end
{% endblock %}

{% block duties %}
{% from "formal_counter.v" import counter %}
  always @(posedge clk) if (!f_started) reset_first: assert (f_reset || req == 0);
{% if hold|max %}
  {{ counter("work", "spent", hold)|trim }}
  always @(posedge clk)
    if (f_started && !f_reset && !$past(f_reset)) hold: assert (($past(f_spent) & req) == 0);
{% endif %}
{% endblock %}
