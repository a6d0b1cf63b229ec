{% extends "formal.v" %}
{% block promises %}
{% from "formal_counter.v" import counter %}
  wire f_step = choice_valid && choice_ready;
  wire [F_N-1:0] f_work = eating;
  wire [F_N-1:0] f_thinking = ~hungry & ~eating;
{% if preempt|max %}
  wire [F_N-1:0] f_contested = eating & f_near(hungry);
{% endif %}
{{ counter("contested", "expired", preempt|max, "if (f_step) ") }}{{ counter("work", "spent", hold|max, "if (f_step) ") }}
  always @(posedge clk)
    if (!f_started) begin
      reset_first: `FORKLESS_CLIENTS (f_reset || !choice_valid);
    end else if (!f_reset) begin
{% if hold|max %}
      if (f_step) hold: `FORKLESS_CLIENTS ((f_spent & ~choice) == 0);
{% endif %}
      exclusion: assert ((eating & (hungry | f_near(eating))) == 0);
      handshake: assert (choice_ready == {{ "!$past(f_reset || f_step)" if cycles_a_step == 2 else "1'b1" }});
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
        to_hungry: assert (hungry == $past(cmd_stay | f_thinking & choice{{ " | f_expired" if preempt|max else "" }}));
        to_eating: assert (eating == $past(cmd_switch | eating & ~choice{{ " & ~f_expired" if preempt|max else "" }}));
      end
    end
{% endblock %}
