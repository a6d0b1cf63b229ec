{% extends "testbench.v" %}
{% block clients %}
  localparam CYCLES_TO_SERVE = 4;

  reg  [N-1:0] choice = 0, next_choice = 0;
  reg          choice_valid = 1'b0;
  reg          transferred = 1'b0;
  reg  [N-1:0] was_hungry = 0;
  wire         choice_ready;
  wire [N-1:0] hungry, served, cmd_stay, cmd_switch;
  wire [4:0]   outputs = {choice_ready, ^hungry, ^served, ^cmd_stay, ^cmd_switch};

  {{ name }} dut (
    .clk(clk), .{{ reset.port }}({{ "!" if reset.is_low else "" }}reset), .choice(choice), .choice_valid(choice_valid),
    .choice_ready(choice_ready), .hungry(hungry), .eating(served), .cmd_stay(cmd_stay),
    .cmd_switch(cmd_switch){{ ", .cmd_revoke()" if preempt|max else "" }});

  // Offers come with gaps, and back to back.
  task drive;
    begin
      for (i = 0; i < N; i = i + 1) begin
        if (served[i] || hungry[i]) next_choice[i] = chance(2);
        else next_choice[i] = asks(light);
      end
      choice = next_choice;
      choice_valid = !chance(4);
      transferred = choice_valid && choice_ready;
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

  task check_protocol;
    begin
      if (|(hungry & served) || |(served & ~was_served & ~was_hungry)) begin
        $display("A philosopher is both hungry and eating, or eats without having been hungry.");
        fail;
      end
      if (!transferred && (hungry != was_hungry || served != was_served)) begin
        $display("An activity changed without a transfer.");
        fail;
      end
      was_hungry = hungry;
    end
  endtask
{% endblock %}
