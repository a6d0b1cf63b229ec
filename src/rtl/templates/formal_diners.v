  wire f_step = choice_valid && choice_ready;
  wire [F_N-1:0] f_work = eating;
  wire [F_N-1:0] f_thinking = ~hungry & ~eating;
@PREEMPT@  wire [F_N-1:0] f_contested = eating & f_near(hungry);
@COUNTERS@
  always @(posedge clk)
    if (!f_started) begin
      reset_first: `FORKLESS_CLIENTS (f_reset || !choice_valid);
    end else if (!f_reset) begin
@HOLD@      if (f_step) hold: `FORKLESS_CLIENTS ((f_spent & ~choice) == 0);
      exclusion: assert ((eating & (hungry | f_near(eating))) == 0);
      handshake: assert (choice_ready == @READY@);
      if (choice_ready) begin
        commands: assert ((cmd_stay | cmd_switch) == hungry && (cmd_stay & cmd_switch) == 0);
        safe_switch: assert ((cmd_switch & f_near(cmd_switch | eating)) == 0);
@PREEMPT@        preemption: assert (cmd_revoke == f_expired);
      end
      if ($past(f_reset)) reset_state: assert (&f_thinking);
      else if (!$past(f_step)) no_move: assert ($stable(hungry) && $stable(eating));
      else begin
        to_hungry: assert (hungry == $past(cmd_stay | f_thinking & choice@OR_EXPIRED@));
        to_eating: assert (eating == $past(cmd_switch | eating & ~choice@UNLESS_EXPIRED@));
      end
    end
