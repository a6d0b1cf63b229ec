{% extends "testbench.v" %}
{% block clients %}
  localparam CYCLES_TO_SERVE = 1;

  wire [N-1:0] served = gnt;
  wire [N-1:0] waiting = req & ~gnt;
  wire [N-1:0] working = gnt;
  wire steps = 1'b1;

  // Of the cycle before. Jobs run back to back within a weight count as one.
  reg [N-1:0] stays, held;  // the job went on; and had gnt
  integer age[0:N-1];  // the job's cycles
{% if weight|max > 1 %}
  integer weight[0:N-1], finished[0:N-1];
{% endif %}
{% if "reservation" in promises %}
  reg [N-1:0] reserved;  // had waited longer than every rival that waited
{% endif %}
{% if resources %}

  // Resources are bits of a mask. The list of client j starts at option[list[j]].
  localparam R = {{ resources }};
  integer option[0:{{ uses|map(attribute="options")|map("length")|sum }}], options = 0;
  integer list[0:N-1], entries[0:N-1], offset[0:N-1], width[0:N-1];
  reg [N-1:0] picks_set = 0;
  reg [R-1:0] listed[0:N-1], picked[0:N-1], always_uses[0:N-1], always_writes[0:N-1];
  reg is_fixed[0:EDGES];

  task field(input integer j, input is_set, input integer low, input integer bits);
    begin
      picks_set[j] = is_set;
      list[j] = options;
      entries[j] = 0;
      offset[j] = low;
      width[j] = bits;
      listed[j] = 0;
      always_uses[j] = 0;
      always_writes[j] = 0;
    end
  endtask

  task may_pick(input integer j, input integer r);
    begin
      option[options] = r;
      options = options + 1;
      entries[j] = entries[j] + 1;
      listed[j][r] = 1'b1;
    end
  endtask

  task uses(input integer j, input integer r, input writes);
    begin
      always_uses[j][r] = 1'b1;
      always_writes[j][r] = writes;
    end
  endtask

  // Client j picks what it can of `wish`: all of it, the first of it, or else `position`.
  task choose(input integer j, input [R-1:0] wish, input integer position);
    integer e, at;
    begin
      at = position;
      for (e = entries[j] - 1; e >= 0; e = e - 1) if (wish[option[list[j]+e]]) at = e;
      picked[j] = 0;
      if (picks_set[j]) picked[j] = wish & listed[j];
      else if (at < entries[j]) picked[j][option[list[j]+at]] = 1'b1;
      for (e = 0; e < width[j]; e = e + 1)
        pick[offset[j]+e] = picks_set[j] ? wish[option[list[j]+e]] : at[e%32];
    end
  endtask

  // Client j picks what others are likeliest to pick too: all it can, or its lowest resource.
  task choose_crowded(input integer j);
    choose(j, picks_set[j] ? listed[j] : listed[j] & -listed[j], 0);
  endtask

  // A job that begins picks at random, or with the crowd, since only rivals can starve it. One that
  // goes on may give up resources.
  task drive_pick(input integer j);
    integer e, position;
    reg [R-1:0] wish;
    begin
      wish = 0;
      position = 0;
      for (e = 0; e < width[j]; e = e + 1) begin
        if (!picks_set[j]) position = 2 * position + (chance(2) ? 1 : 0);
        else if (!stays[j]) wish[option[list[j]+e]] = chance(2);
        else wish[option[list[j]+e]] = picked[j][option[list[j]+e]] && !chance(16);
      end
      if (!req[j]) begin
        picked[j] = 0;
        for (e = 0; e < width[j]; e = e + 1) pick[offset[j]+e] = 1'bx;
      end else if (load == FULL || load == ENDLESS) choose_crowded(j);
      else if (load == RELAY && cycle >= WARM_UP && !stays[j]) choose_crowded(j);
      else if (picks_set[j] || !stays[j]) choose(j, wish, position);
    end
  endtask

  // Where clients j and k meet, if they pick these.
  function [R-1:0] shared(input integer j, input [R-1:0] of_j, input integer k, input [R-1:0] of_k);
    shared = of_j & (of_k | always_uses[k]) | of_k & always_uses[j];
  endfunction

  task find_rivals;
    for (i = 0; i < edges; i = i + 1)
      rivals[i] = is_fixed[i] || shared(end_j[i], picked[end_j[i]], end_k[i], picked[end_k[i]]) != 0;
  endtask
{% endif %}

  // Under random load a job is sometimes given up. Where `done` is to be ignored, it is 1 or X.
  task drive;
    reg [N-1:0] next, granted, wanted;
    begin
      if (cycle == 0) begin
        {stays, held{{ ", reserved" if "reservation" in promises else "" }}} = 0;
        for (i = 0; i < N; i = i + 1) age[i] = 0;
{% if weight|max > 1 %}
        for (i = 0; i < N; i = i + 1) finished[i] = 0;
{% endif %}
      end
      for (i = 0; i < N; i = i + 1) begin
        if (!stays[i]) next[i] = asks(load);
{% if weight|max > 1 %}
        else if (load == RELAY) next[i] = finished[i] < 8;
{% endif %}
        else next[i] = !(chance(32) && load == RANDOM);
      end
      req  = next;
      done = 0;
{% if resources %}
      for (i = 0; i < N; i = i + 1) drive_pick(i);
      find_rivals;
{% endif %}
      #1 granted = gnt;
      wanted = load == ENDLESS ? near(req) : {N{1'b1}};
      for (i = 0; i < N; i = i + 1) begin
        if (gnt[i]) next[i] = ends(i, worked[i] + 1) || !wanted[i];
        else next[i] = chance(2) ? 1'b1 : 1'bx;
      end
      done = next;
      #1 forbid("independent_of_done", gnt ^ granted, "has a gnt that depends on done");
    end
  endtask

  task ask_alone(input integer j, input integer k);
{% if resources %}
    reg [R-1:0] common;
{% endif %}
    begin
      {req, done} = 0;
      req[j] = 1'b1;
      req[k] = 1'b1;
{% if resources %}
      common = shared(j, listed[j], k, listed[k]);
      choose(j, common & -common, 0);
      choose(k, common & -common, 0);
{% endif %}
    end
  endtask

  task check_protocol;
{% if "handover" in promises %}
    reg [N-1:0] oldest;
{% endif %}
{% if resources %}
    integer r;
{% endif %}
    begin
      forbid("no_unasked_grant", gnt & ~req, "is granted unasked");
      forbid("no_delay", waiting & ~near(req), "is not granted, though no rival asks");
      forbid("grant_stays", held & waiting, "lost its grant in the middle of a job");
{% if "handover" in promises %}
      oldest = req;
      for (i = 0; i < edges; i = i + 1)
        if (req[end_j[i]] && req[end_k[i]]{{ " && rivals[i]" if resources else "" }}) begin
          if (age[end_j[i]] >= age[end_k[i]]) oldest[end_k[i]] = 1'b0;
          if (age[end_k[i]] >= age[end_j[i]]) oldest[end_j[i]] = 1'b0;
        end
      forbid("handover", oldest & ~gnt, "is not granted, though its job is the oldest around");
{% endif %}
{% if "reservation" in promises %}
      forbid("reservation", near(reserved & req) & gnt & ~held,
             "is granted past a neighbour that was the oldest waiter around");
{% endif %}
{% if resources %}
      for (r = 0; r < R; r = r + 1)
        for (i = 0; i < N; i = i + 1)
          if (owner[r*N+i] != (gnt[i] && (picked[i][r] || always_writes[i][r])))
            if (breaks("owner")) $display("bit %0d is wrong for resource %0d.", i, r);
{% endif %}
    end
  endtask

  // Reset does not mask gnt. Who wins when everyone asks shows whether the state is the first one.
  reg [N-1:0] first_winners;
  reg was_reset = 1'b0;

  task check_restored;
    reg [N-1:0] asking;
{% if resources %}
    reg [{{ (uses|last).offset + (uses|last).width - 1 }}:0] picking;
{% endif %}
    begin
      asking = req;
      req = {N{1'b1}};
{% if resources %}
      picking = pick;
      for (i = 0; i < N; i = i + 1) choose_crowded(i);
      find_rivals;
{% endif %}
      #1 if (^gnt === 1'bx) if (breaks("reset")) $display("gnt is X or Z after reset.");
      check_known;
      if (!was_reset) first_winners = gnt;
      was_reset = 1'b1;
      forbid("reset", gnt ^ first_winners, "is not treated as after the first reset");
      forbid("exclusion", gnt & near(gnt), "is served beside a rival under reset");
      req = asking;
{% if resources %}
      pick = picking;
{% endif %}
      #1 forbid("no_unasked_grant", gnt & ~req, "is granted unasked under reset");
    end
  endtask
{% endblock %}

{% block is_behind %}req[k] && age[k] > age[j]{% endblock %}

{% block owed_a_grant %}req{% endblock %}

{% block went_on %}held{% endblock %}

{% block count %}
      for (i = 0; i < N; i = i + 1) begin
{% if weight|max > 1 %}
        if (gnt[i] && done[i]) finished[i] = finished[i] + 1;
        stays[i] = req[i] && !(gnt[i] && expired[i]) && finished[i] < weight[i];
        if (!stays[i]) finished[i] = 0;
{% else %}
        stays[i] = req[i] && !(gnt[i] && (done[i] || expired[i]));
{% endif %}
        age[i] = stays[i] ? age[i] + 1 : 0;
        if (!stays[i]) contested[i] = 0;
        was_served[i] = gnt[i] && !done[i] && stays[i];
        if (!was_served[i]) worked[i] = 0;
      end
      held = gnt & stays;
{% if "reservation" in promises %}
      reserved = waiting;
      for (i = 0; i < edges; i = i + 1) begin
        if (waited[end_j[i]] >= waited[end_k[i]]) reserved[end_k[i]] = 1'b0;
        if (waited[end_k[i]] >= waited[end_j[i]]) reserved[end_j[i]] = 1'b0;
      end
{% endif %}
{% endblock %}

{% block check_reset %}
      check_restored;
{% endblock %}

{% block setup %}
{% if resources %}
    for (i = 0; i < edges; i = i + 1) is_fixed[i] = 1'b0;
  {% filter filled %}
    {% for edge in fixed_edges %}
    is_fixed[{{ edge }}] = 1'b1;
    {% endfor %}
    {% for use in uses %}
      {% set j = loop.index0 %}
    field({{ j }}, 1'b{{ use.is_set|int }}, {{ use.offset }}, {{ use.width }});
      {% for r in use.options %}
    may_pick({{ j }}, {{ r }});
      {% endfor %}
      {% for r in use.reads + use.writes %}
    uses({{ j }}, {{ r }}, 1'b{{ (r in use.writes)|int }});
      {% endfor %}
    {% endfor %}
  {% endfilter %}
{% endif %}
{% endblock %}
