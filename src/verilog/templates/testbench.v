{# What the testbenches of all protocols share. The block `clients` gives:
   - the wires `served`, `waiting` and `working`, with a bit for each client;
   - `steps`, high if this cycle counts as a turn, and `idle`, high in the state after reset;
   - the tasks `drive`, which sets this cycle's inputs; `ask_alone`; and `check_protocol`.
   The other blocks are for a protocol whose jobs can run back to back. Where clients pick, it keeps
   `rivals` up to date. #}
{# Limits are cut to this, which an integer holds and no run reaches. #}
{% set most = 2000000000 %}
{% set longest_job = [hold|max, preempt|max]|max %}
// {{ mark }}: a self-checking testbench. It ends with PASS, or with FAIL and a non-zero exit.
//   iverilog -g2005 -o tb.vvp {{ name }}.v {{ name }}_tb.v && vvp -n tb.vvp +seed=1

{% if timescale %}
`timescale {{ timescale }}
{% endif %}
`default_nettype none
/* verilator lint_off UNUSED */

module {{ name }}_tb;
  localparam N = {{ clients }};
  localparam EDGES = {{ edges }};

  // Each load starts from reset. All but the first go on, after WARM_UP, until everyone has MEALS.
  localparam RANDOM = 0;  // heavy and light by turns, for RANDOM_CYCLES
  localparam RELAY = 1;  // everyone asks, and jobs end at different times, to shut a waiter out
  localparam FULL = 2;  // every job is as long as --hold allows
  localparam ENDLESS = 3;  // no job ends that --preempt can cut
  localparam MEALS = 3;
  parameter RANDOM_CYCLES = {{ random_cycles }};
  localparam WARM_UP = RANDOM_CYCLES / 8;
  // Time for each client to wait for all the others, before each meal.
  localparam DEADLINE = WARM_UP + {{ [4 * (clients + 1) * (longest_job + 12) * (weight|max) * cycles_a_step, most]|min }};
  parameter LONG_JOB_CYCLES = {{ long_job_cycles }};  // the most for FULL and for ENDLESS
  // Last, the two ends of PAIRS conflicts ask alone, which shows a conflict that the design lacks.
  parameter PAIRS = {{ pairs }};

  reg clk = 1'b0;
  reg reset = 1'b0;
{% for port in ports %}
  {{ "reg " if port.is_input else "wire" }} [{{ port.width - 1 }}:0] {{ port.name }}{{ " = 0" if port.is_input else "" }};
{% endfor %}

  {{ name }} dut (
{% filter filled %}
    .clk(clk),
    .{{ reset.port }}({{ "!" if reset.is_low else "" }}reset),
  {% for port in ports %}
    .{{ port.name }}({{ port.name }}){{ ");" if loop.last else "," }}
  {% endfor %}
{% endfilter %}

  integer seed = 1;
  integer load = RANDOM;
  integer cycle = 0, step = 0, fed = 0, edges = 0, faults = 0;
  integer i, pair;
  integer end_j[0:EDGES], end_k[0:EDGES];
{% if resources %}
  reg rivals[0:EDGES];  // in this cycle
{% endif %}
  integer hold[0:N-1], preempt[0:N-1], max_wait[0:N-1];  // 0 for no limit
  reg [8*24-1:0] broken[0:31];

  // The past, up to the cycle before this one.
  integer meals[0:N-1];
  integer waited[0:N-1];  // cycles in a row
  integer worked[0:N-1];  // turns in a row
  integer contested[0:N-1];  // likewise, with a neighbour waiting
  reg [N-1:0] was_served = 0;
  reg [N-1:0] expired = 0;  // the last cycle was the last turn that --preempt allows
  reg [N-1:0] has_neighbour = 0;

  task conflict(input integer j, input integer k);
    begin
      end_j[edges] = j;
      end_k[edges] = k;
      has_neighbour[j] = 1'b1;
      has_neighbour[k] = 1'b1;
      edges = edges + 1;
    end
  endtask

  // Bit j is high if a rival of j is high in v.
  function [N-1:0] near(input [N-1:0] v);
    integer e;
    begin
      near = 0;
      for (e = 0; e < edges; e = e + 1) {{ "if (rivals[e]) " if resources else "" }}begin
        if (v[end_j[e]]) near[end_k[e]] = 1'b1;
        if (v[end_k[e]]) near[end_j[e]] = 1'b1;
      end
    end
  endfunction

  function integer lowest(input [N-1:0] v);
    integer j;
    begin
      lowest = 0;
      for (j = N - 1; j >= 0; j = j - 1) if (v[j]) lowest = j;
    end
  endfunction

  // Records a broken promise. The first time, it starts a line for the caller to end, and is true.
  function breaks(input [8*24-1:0] promise);
    integer fault;
    begin
      breaks = 1'b1;
      for (fault = 0; fault < faults; fault = fault + 1)
        if (broken[fault] == promise) breaks = 1'b0;
      if (breaks) begin
        broken[faults] = promise;
        faults = faults + 1;
        $write("%0s is broken in cycle %0d: ", promise, cycle);
      end
    end
  endfunction

  // The promise is broken if any bit of `culprits` is high.
  task forbid(input [8*24-1:0] promise, input [N-1:0] culprits, input [8*72-1:0] deed);
    if (|culprits) if (breaks(promise)) $display("bit %0d %0s.", lowest(culprits), deed);
  endtask

  task stop_if_broken;
    if (faults > 0) begin
      $display("FAIL");
      $fatal(1, "a promise is broken");
    end
  endtask

  // True once in `odds` calls.
  function chance(input integer odds);
    begin
      seed = seed * 1664525 + 1013904223;
      chance = (seed >> 16) % odds == 0;
    end
  endfunction

  // Whether an idle client asks now.
  function asks(input integer under);
    case (under)
      RANDOM:  asks = chance(cycle % 256 < 128 ? 2 : 16);
      FULL:    asks = chance(4) || step == 0;
      default: asks = 1'b1;
    endcase
  endfunction

  // Whether the job of client j ends with turn number `turn`.
  function ends(input integer j, input integer turn);
    if (load == RANDOM) ends = chance(cycle % 256 < 128 ? 3 : 16);
    else if (load == ENDLESS && preempt[j] > 0 && has_neighbour[j]) ends = 1'b0;
    else if (load == FULL && hold[j] > 0) ends = turn >= hold[j];
    else ends = turn == hold[j] || step % 9 == 3 * (j % 3);
  endfunction

{% block clients %}{% endblock %}

  task check_exclusion(input integer j, input integer k);
    if (served[j] && served[k])
      if (breaks("exclusion")) $display("bits %0d and %0d are served together.", j, k);
  endtask

{% if "order_of_arrival" in promises %}
  task check_order(input integer j, input integer k);
    if ({% block is_behind %}waited[j] > 0 && waited[k] > waited[j]{% endblock %})
      if (breaks("order_of_arrival"))
        $display("bit %0d is served past bit %0d, which has waited longer.", j, k);
  endtask

{% endif %}
{% if "served_once" in promises %}
  reg [N-1:0] in_clique = 0;  // its connected part is a clique
  reg [N-1:0] passed_by[0:N-1];  // who has been served during this wait
  reg [N-1:0] asked_before;

  task check_cliques;
    reg [N-1:0] begun;
    integer e;
    begin
      if (cycle == 0) asked_before = 0;
      forbid("no_idle_cycle", in_clique & {% block owed_a_grant %}asked_before{% endblock %} & ~(served | near(served)),
             "asks, yet nobody in its clique is granted");
      asked_before = req;
      begun = served & ~{% block went_on %}was_served{% endblock %};
      for (i = 0; i < N; i = i + 1) if (cycle == 0 || !waiting[i]) passed_by[i] = 0;
      for (e = 0; e < edges; e = e + 1)
        if (in_clique[end_j[e]]) begin
          if (waiting[end_j[e]] && begun[end_k[e]]) pass(end_j[e], end_k[e]);
          if (waiting[end_k[e]] && begun[end_j[e]]) pass(end_k[e], end_j[e]);
        end
    end
  endtask

  task pass(input integer j, input integer k);
    begin
      if (passed_by[j][k])
        if (breaks("served_once")) $display("bit %0d is served twice while bit %0d waits.", k, j);
      passed_by[j][k] = 1'b1;
    end
  endtask

{% endif %}
  task check_known;
    if (^{{ "{" }}{{ ports|rejectattr("is_input")|map(attribute="name")|join(", ") }}} === 1'bx) begin
      if (breaks("known_outputs")) $display("an output is X or Z.");
      stop_if_broken;
    end
  endtask

  task check;
    begin
      check_known;
{% if "served_once" in promises %}
      check_cliques;
{% endif %}
      for (i = 0; i < edges; i = i + 1) {{ "if (rivals[i]) " if resources else "" }}begin
        if (served[end_j[i]]) check_exclusion(end_j[i], end_k[i]);
{% if "order_of_arrival" in promises %}
        if (served[end_j[i]]) check_order(end_j[i], end_k[i]);
        if (served[end_k[i]]) check_order(end_k[i], end_j[i]);
{% endif %}
      end
    end
  endtask

  // Adds this cycle to the past.
  task count;
    reg [N-1:0] wanted;
    reg bounded;
    begin
      // The wait bounds hold only while the clients do their duties.
      bounded = load != RANDOM{{ " && load != ENDLESS" if hold|max else "" }};
      wanted = {{ "near(waiting)" if preempt|max else "0" }};
      expired = 0;
      for (i = 0; i < N; i = i + 1) begin
        waited[i] = waiting[i] ? waited[i] + 1 : 0;
        if (bounded && max_wait[i] > 0 && waited[i] > max_wait[i])
          if (breaks("max_wait")) $display("bit %0d waits more than %0d cycles.", i, max_wait[i]);
        if (served[i] && !was_served[i] && cycle >= WARM_UP) begin
          meals[i] = meals[i] + 1;
          if (meals[i] == MEALS) fed = fed + 1;
        end
        if (steps) begin
          worked[i] = working[i] ? worked[i] + 1 : 0;
          contested[i] = working[i] && wanted[i] ? contested[i] + 1 : 0;
          expired[i] = wanted[i] && contested[i] == preempt[i];
        end
      end
      was_served = served;
      if (steps) step = step + 1;
{% block count %}{% endblock %}
    end
  endtask

  task tick;
    begin
      #4 clk = 1'b1;
      #5 clk = 1'b0;
    end
  endtask

  task check_reset;
    begin
{% block check_reset %}
      if (idle !== 1'b1) if (breaks("reset")) $display("a client is not idle after reset.");
{% endblock %}
      check_known;
    end
  endtask

  // The inputs stay as the last run left them.
  task restart;
    begin
      #1 reset = 1'b1;
{% if reset.is_async %}
      // This reset needs no clock edge, and what it did outlasts it.
      #1 check_reset;
      reset = 1'b0;
      #1 check_reset;
      reset = 1'b1;
{% endif %}
      tick;
      check_reset;
      reset = 1'b0;
    end
  endtask

  task run(input integer new_load, input integer most_cycles);
    begin
      restart;
      load = new_load;
      step = 0;
      fed = 0;
      was_served = 0;
      expired = 0;
      for (i = 0; i < N; i = i + 1) begin
        meals[i] = 0;
        waited[i] = 0;
        worked[i] = 0;
        contested[i] = 0;
      end
      for (cycle = 0; cycle < most_cycles && (load == RANDOM || fed < N); cycle = cycle + 1) begin
        drive;
        #1 check;
        check_protocol;
        count;
        tick;
      end
    end
  endtask

  task feed_everyone(input integer new_load, input [8*16-1:0] jobs, input integer most_cycles);
    begin
      run(new_load, most_cycles < DEADLINE ? most_cycles : DEADLINE);
      for (i = 0; i < N; i = i + 1)
        if (cycle == DEADLINE && meals[i] < MEALS)
          if (breaks("starvation_freedom")) $display("Starvation of bit %0d.", i);
      $display("%0d cycles of %0s jobs: %0d of %0d clients were served %0d times.", cycle, jobs,
               fed, N, MEALS);
    end
  endtask

  initial begin
{% for lines in conflicts %}{{ lines }}{% endfor %}
{% set arrays = [("hold", hold), ("preempt", preempt), ("max_wait", max_wait)] %}
{% for array, limits in arrays + ([("weight", weight)] if weight|max > 1 else []) %}
  {% if limits|min == limits|max %}
    for (i = 0; i < N; i = i + 1) {{ array }}[i] = {{ [limits|max, most]|min }};
  {% else %}
    {% filter filled %}
      {% for limit in limits %}
    {{ array }}[{{ loop.index0 }}] = {{ [limit, most]|min }};
      {% endfor %}
    {% endfilter %}
  {% endif %}
{% endfor %}
{% if "served_once" in promises %}
  {% filter filled %}
    {% for j in in_cliques %}
    in_clique[{{ j }}] = 1'b1;
    {% endfor %}
  {% endfilter %}
{% endif %}
{% block setup %}{% endblock %}
    if ($value$plusargs("seed=%d", seed) != 0) $display("Seed %0d.", seed);

    run(RANDOM, RANDOM_CYCLES);
    $display("%0d cycles of random jobs.", cycle);
    feed_everyone(RELAY, "overlapping", DEADLINE);
{% if hold|max %}
    feed_everyone(FULL, "full-length", LONG_JOB_CYCLES);
{% endif %}
{% if preempt|max %}
    feed_everyone(ENDLESS, "endless", LONG_JOB_CYCLES);
{% endif %}

    for (pair = 0; pair < PAIRS && pair < edges; pair = pair + 1) begin
      ask_alone(end_j[pair], end_k[pair]);
      restart;
      for (cycle = 1; cycle <= CYCLES_TO_SERVE; cycle = cycle + 1) begin
        tick;
        check_exclusion(end_j[pair], end_k[pair]);
      end
    end
    $display("%0d of %0d conflicts were tried with their two ends asking alone.", pair, edges);
    stop_if_broken;
    $display("PASS");
    $finish(0);
  end
endmodule

/* verilator lint_on UNUSED */
`default_nettype wire
