// {{ mark }}: a self-checking testbench. It ends with PASS, or with FAIL and a non-zero exit.
//   iverilog -g2005 -o tb.vvp {{ name }}.v {{ name }}_tb.v && vvp -n tb.vvp +seed=1

`default_nettype none

module {{ name }}_tb;
  localparam N = {{ clients }};
  localparam EDGES = {{ edges|length }};
  // Random load for RANDOM_CYCLES; then everyone asks until all have had MEALS. Last, the two ends
  // of PAIRS conflicts ask alone, which shows a conflict that the design lacks.
  parameter RANDOM_CYCLES = {{ random_cycles }};
  parameter PAIRS = {{ pairs }};
  localparam MEALS = 3;
  localparam DEADLINE = RANDOM_CYCLES + 200 * (N + 10);

  reg clk = 1'b0;
  reg reset = 1'b1;
  integer seed = 1;
  integer cycle = 0;
  integer edges = 0;
  integer fed = 0;
  integer i;
  integer end_j[0:EDGES], end_k[0:EDGES];
  integer meals[0:N-1];
  reg [N-1:0] was_served = 0;

  task conflict(input integer j, input integer k);
    begin
      end_j[edges] = j;
      end_k[edges] = k;
      edges = edges + 1;
    end
  endtask

  task fail;
    begin
      $display("FAIL");
      $fatal(1, "in cycle %0d", cycle);
    end
  endtask

  // True once in `odds` calls.
  function chance(input integer odds);
    begin
      seed = seed * 1664525 + 1013904223;
      chance = (seed >> 16) % odds == 0;
    end
  endfunction

  // The random load is heavy and light by turns.
  wire light = cycle < RANDOM_CYCLES && cycle % 256 >= 128;

  // Whether an idle client asks now.
  function asks(input is_light);
    asks = cycle >= RANDOM_CYCLES || chance(is_light ? 16 : 2);
  endfunction

  task tick;
    begin
      #5 clk = 1'b1;
      #5 clk = 1'b0;
    end
  endtask

  task check_exclusion(input integer e);
    if (served[end_j[e]] && served[end_k[e]]) begin
      $display("Exclusion: bits %0d and %0d are served together.", end_j[e], end_k[e]);
      fail;
    end
  endtask

{% block clients %}{% endblock %}

  task check;
    begin
      if (^outputs === 1'bx) begin
        $display("An output is X or Z.");
        fail;
      end
      for (i = 0; i < edges; i = i + 1) check_exclusion(i);
      for (i = 0; i < N; i = i + 1) begin
        if (served[i] && !was_served[i] && cycle >= RANDOM_CYCLES) begin
          meals[i] = meals[i] + 1;
          if (meals[i] == MEALS) fed = fed + 1;
        end
        if (cycle == DEADLINE && meals[i] < MEALS) begin
          $display("Starvation: bit %0d was served only %0d times.", i, meals[i]);
          fail;
        end
      end
      check_protocol;
      was_served = served;
    end
  endtask

  initial begin
{% filter filled %}
{% for j, k in edges %}
    conflict({{ j }}, {{ k }});
{% endfor %}
{% endfilter %}
    for (i = 0; i < N; i = i + 1) meals[i] = 0;
    if ($value$plusargs("seed=%d", seed)) $display("Seed %0d.", seed);
    tick;
    reset = 1'b0;
    for (cycle = 0; fed < N; cycle = cycle + 1) begin
      check;
      drive;
      tick;
    end
    $display("%0d cycles: no two neighbours overlapped, and everyone was served.", cycle);

    for (i = 0; i < PAIRS && i < edges; i = i + 1) begin
      reset = 1'b1;
      ask_alone(end_j[i], end_k[i]);
      tick;
      reset = 1'b0;
      repeat (CYCLES_TO_SERVE) begin
        tick;
        check_exclusion(i);
      end
    end
    $display("%0d of %0d conflicts held with their two ends asking alone.", i, edges);
    $display("PASS");
    $finish(0);
  end
endmodule

`default_nettype wire
