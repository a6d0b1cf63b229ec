{% extends "testbench.v" %}
{% block clients %}
  localparam CYCLES_TO_SERVE = 4;

  wire [N-1:0] served = eating;
  wire [N-1:0] waiting = hungry;
  wire [N-1:0] working = eating;
  wire steps = choice_valid && choice_ready;
  wire idle = (hungry | eating) == 0;

  // Under random load, offers come with gaps, and back to back.
  task drive;
    reg [N-1:0] next;
    begin
      for (i = 0; i < N; i = i + 1) begin
        if (eating[i]) next[i] = ends(i, worked[i] + 1);
        else if (hungry[i]) next[i] = chance(2);
        else next[i] = asks(load);
      end
      choice = next;
      choice_valid = !(chance(4) && load == RANDOM);
    end
  endtask

  task ask_alone(input integer j, input integer k);
    begin
      choice = 0;
      choice[j] = 1'b1;
      choice[k] = 1'b1;
      choice_valid = 1'b1;
    end
  endtask

  // What the cycle before calls for, preemption aside.
  reg [N-1:0] due_hungry, due_eating;
  reg due_ready;

  task check_protocol;
    begin
      if (cycle == 0) begin
        due_hungry = 0;
        due_eating = 0;
        due_ready = {{ "1'b1" if cycles_a_step == 1 else "1'b0" }};
      end
      if (choice_ready != due_ready)
        if (breaks("handshake")) $display("choice_ready is %b.", choice_ready);
      forbid("activity", ~expired & ((hungry ^ due_hungry) | (eating ^ due_eating)),
             "does not move as its choice and command say");
      forbid("preemption", expired & (eating | ~hungry),
             "does not go back to hungry after its last contested turn");
      if (choice_ready)
        forbid("commands", ((cmd_stay | cmd_switch) ^ hungry) | (cmd_stay & cmd_switch),
               "has commands that do not fit its activity");

      due_hungry = steps ? (hungry & ~cmd_switch) | (~hungry & ~eating & choice) : hungry;
      due_eating = steps ? (hungry & cmd_switch) | (eating & ~choice) : eating;
{% if cycles_a_step > 1 %}
      due_ready = !steps;
{% endif %}
    end
  endtask
{% endblock %}
