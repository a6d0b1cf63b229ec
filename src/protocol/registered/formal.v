{% extends "formal.v" %}
{% block promises %}
{% from "formal_counter.v" import counter %}
  wire [F_N-1:0] f_work = req & gnt;
  wire [F_N-1:0] f_alone = req & ~f_near(req);
{% if preempt|max %}
  wire [F_N-1:0] f_contested = f_work & f_near(req & ~gnt);
{% endif %}
{{ counter("contested", "expired", preempt|max) }}{{ counter("work", "spent", hold|max) }}
  always @(posedge clk)
    if (!f_started) begin
      reset_first: `FORKLESS_CLIENTS (f_reset || req == 0);
    end else if ($past(f_reset)) begin
      reset_state: assert (gnt == 0);
    end else if (!f_reset) begin
{% if hold|max %}
      hold: `FORKLESS_CLIENTS (($past(f_spent) & req) == 0);
{% endif %}
      exclusion: assert ((gnt & f_near(gnt)) == 0);
      no_unasked_grant: assert ((gnt & ~$past(req)) == 0);
      grant_stays: assert (($past(f_work{{ " & ~f_expired" if preempt|max else "" }}) & ~gnt) == 0);
{% if preempt|max %}
      preemption: assert (($past(f_expired) & gnt) == 0);
{% endif %}
      one_cycle: assert (($past(f_alone) & ~gnt) == 0);
    end
{% endblock %}
