{% extends "formal.v" %}
{% block promises %}
{% from "formal_counter.v" import counter %}
  wire f_step = choice_valid && choice_ready;
  wire [F_N-1:0] f_work = eating;
  wire [F_N-1:0] f_thinking = ~hungry & ~eating;
{% if preempt|max %}
  wire [F_N-1:0] f_contested = eating & f_near(hungry);
  {{ counter("contested", "expired", preempt, "f_step")|trim }}
{% endif %}

  always @(posedge clk)
    if (f_started && !f_reset) begin
      exclusion: assert ((eating & (hungry | f_near(eating))) == 0);
{% if cycles_a_step > 1 %}
      handshake: assert (choice_ready == !$past(f_reset || f_step));
{% else %}
      handshake: assert (choice_ready);
{% endif %}
      if (choice_ready) begin
        commands: assert ((cmd_stay | cmd_switch) == hungry && (cmd_stay & cmd_switch) == 0);
        safe_switch: assert ((cmd_switch & f_near(cmd_switch | eating)) == 0);
{% if preempt|max %}
        preemption: assert (cmd_revoke == f_expired);
{% endif %}
      end
      if ($past(f_reset)) reset_state: assert (&f_thinking);
      else if (!$past(f_step)) no_move: assert ($stable(hungry) && $stable(eating));
      else begin
{% if preempt|max %}
        to_hungry: assert (hungry == $past(cmd_stay | (f_thinking & choice) | f_expired));
        to_eating: assert (eating == $past(cmd_switch | (eating & ~choice & ~f_expired)));
{% else %}
        to_hungry: assert (hungry == $past(cmd_stay | (f_thinking & choice)));
        to_eating: assert (eating == $past(cmd_switch | (eating & ~choice)));
{% endif %}
      end
    end
{% endblock %}

{% block duties %}
{% from "formal_counter.v" import counter %}
  always @(posedge clk) if (!f_started) reset_first: assert (f_reset || !choice_valid);
{% if hold|max %}
  {{ counter("work", "spent", hold, "f_step")|trim }}
  always @(posedge clk)
    if (f_started && !f_reset && f_step) hold: assert ((f_spent & ~choice) == 0);
{% endif %}
{% endblock %}
