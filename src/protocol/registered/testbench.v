{% extends "testbench.v" %}
{% block clients %}
  localparam CYCLES_TO_SERVE = 1;
  localparam IN_ORDER = 1'b{{ 1 if "order_of_arrival" in promises else 0 }};  // the policy is fcfs
  localparam PREEMPT = 32'd{{ preempt|max }};  // 0 for never

  reg  [N-1:0] req = 0, next_req = 0;
  reg  [N-1:0] contested = 0;  // a neighbour's req is high
  wire [N-1:0] served;
  wire [N-1:0] outputs = served;
  integer waited[0:N-1];  // cycles in a row, with this one
  integer turns[0:N-1];   // likewise, at work and contested

  {{ name }} dut (.clk(clk), .{{ reset.port }}({{ "!" if reset.is_low else "" }}reset), .req(req), .gnt(served));

  // Under random load, some jobs are long, and a waiting client sometimes gives up.
  task drive;
    begin
      for (i = 0; i < N; i = i + 1) begin
        if (!req[i]) next_req[i] = asks(light);
        else if (served[i]) next_req[i] = !chance(light ? 16 : 3);
        else if (cycle < RANDOM_CYCLES) next_req[i] = !chance(32);
      end
      req = next_req;
      contested = 0;
      for (i = 0; i < edges; i = i + 1) begin
        if (req[end_j[i]]) contested[end_k[i]] = 1'b1;
        if (req[end_k[i]]) contested[end_j[i]] = 1'b1;
      end
      for (i = 0; i < N; i = i + 1) begin
        waited[i] = req[i] && !served[i] ? (cycle > 0 ? waited[i] : 0) + 1 : 0;
        turns[i] = req[i] && served[i] && contested[i] ? turns[i] + 1 : 0;
      end
    end
  endtask

  task ask_alone(input integer j, input integer k);
    begin
      req = 0;
      req[j] = 1'b1;
      req[k] = 1'b1;
    end
  endtask

  task check_order(input integer j, input integer k);
    if (served[j] && waited[j] > 0 && waited[k] > waited[j]) begin
      $display("Bit %0d is granted past bit %0d, which has waited longer.", j, k);
      fail;
    end
  endtask

  // Here req and the counts are still those of the cycle before.
  task check_protocol;
    begin
      for (i = 0; i < N; i = i + 1) begin
        if (served[i] && !req[i]) begin
          $display("Bit %0d is granted unasked.", i);
          fail;
        end
        if (!served[i] && req[i] && !contested[i]) begin
          $display("Bit %0d is not granted, though no neighbour asked.", i);
          fail;
        end
        if (req[i] && was_served[i] && served[i] == (PREEMPT != 0 && turns[i] == PREEMPT)) begin
          $display("Bit %0d %s its grant after %0d contested turns.", i,
                   served[i] ? "kept" : "lost", turns[i]);
          fail;
        end
      end
      for (i = 0; IN_ORDER && i < edges; i = i + 1) begin
        check_order(end_j[i], end_k[i]);
        check_order(end_k[i], end_j[i]);
      end
    end
  endtask
{% endblock %}
