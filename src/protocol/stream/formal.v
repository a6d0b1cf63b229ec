{% extends "formal.v" %}
{% block promises %}
{% from "formal_counter.v" import counter %}
{% set rivals = "f_rivals" if resources else "f_near" %}
{% if resources %}
  // Bit r * F_N + j of each is about resource r and client j, as in owner.
  localparam F_R = {{ resources }};
  wire [F_R*F_N-1:0] f_writes = {
  {% filter filled %}
    {% for _ in uses[0].entries %}
      {% set r = loop.revindex0 %}
      {% for use in uses|reverse %}
        {% set comma = "};" if r == 0 and loop.last else "," %}
        {% if r in use.writes or use.entries[r] is none %}
    1'b{{ (r in use.writes)|int }}{{ comma }}
        {% elif use.is_set %}
    pick[{{ use.offset + use.entries[r] }}]{{ comma }}
        {% else %}
    pick[{{ use.offset }}+:{{ use.width }}] == {{ use.width }}'d{{ use.entries[r] }}{{ comma }}
        {% endif %}
      {% endfor %}
    {% endfor %}
  {% endfilter %}
  reg [F_R*F_N-1:0] f_uses;
  always @* begin
    f_uses = f_writes;
  {% for use in uses %}
    {% set j = loop.index0 %}
    {% for r in use.reads %}
    f_uses[{{ r * clients + j }}] = 1'b1;
    {% endfor %}
  {% endfor %}
  end

  // Bit j is high if a rival of j, in this cycle, is high in v.
  function [F_N-1:0] f_rivals(input [F_N-1:0] v);
    integer r, j;
    reg [F_N-1:0] others;
    begin
      f_rivals = f_near(v);
      for (j = 0; j < F_N; j = j + 1) begin
        others = v;
        others[j] = 1'b0;
        for (r = 0; r < F_R; r = r + 1)
          f_rivals[j] = f_rivals[j] || (f_writes[r*F_N+j] && |(f_uses[r*F_N+:F_N] & others))
              || (f_uses[r*F_N+j] && |(f_writes[r*F_N+:F_N] & others));
      end
    end
  endfunction

{% endif %}
  wire [F_N-1:0] f_work = gnt;
  wire [F_N-1:0] f_opposed = {{ rivals }}(req);
  wire [F_N-1:0] f_finished = gnt & done;
  wire [F_N-1:0] f_stays;  // asks, and its job goes on
  {{ counter("finished", "last_job", weight, "f_finished[f_j]", "!f_stays[f_j]")|trim }}
{% if preempt|max %}
  wire [F_N-1:0] f_contested = gnt & f_opposed;
  {{ counter("contested", "expired", preempt, none, "!f_stays[f_j]")|trim }}
  assign f_stays = req & ~f_last_job & ~f_expired;
{% else %}
  assign f_stays = req & ~f_last_job;
{% endif %}
{% if resources %}

  // Whether every job keeps to its pick.
  reg [F_N-1:0] f_stayed;
  reg [{{ (uses|last).offset + (uses|last).width - 1 }}:0] f_picked;
  always @(posedge clk) {f_stayed, f_picked} <= {f_stays, pick};
  wire f_picks_kept = 1'b1
  {% for use in uses %}
    {% if use.width %}
      {% set field = "[" ~ use.offset ~ "+:" ~ use.width ~ "]" %}
      && (!f_stayed[{{ loop.index0 }}] || !req[{{ loop.index0 }}] || {{ "(pick" ~ field ~ " & ~f_picked" ~ field ~ ") == 0" if use.is_set else "pick" ~ field ~ " == f_picked" ~ field }})
    {% endif %}
  {% endfor %}
      ;
{% endif %}

  always @(posedge clk)
    if (f_started) begin
      exclusion: assert ((gnt & {{ rivals }}(gnt)) == 0);
      no_unasked_grant: assert ((gnt & ~req) == 0);
      if (!f_reset) begin
        no_delay: assert ((req & ~f_opposed & ~gnt) == 0);
{% if resources %}
        right_owner: assert (owner == (f_writes & {F_R{gnt}}));
{% endif %}
        if (!$past(f_reset){{ " && f_picks_kept" if resources else "" }})
          grant_stays: assert (($past(gnt & f_stays) & req & ~gnt) == 0);
      end
    end
{% endblock %}

{% block duties %}
{% from "formal_counter.v" import counter %}
  always @(posedge clk) if (!f_started) reset_first: assert (f_reset || req == 0);
{% if resources %}
  always @(posedge clk)
    if (f_started && !f_reset && !$past(f_reset)) keep_pick: assert (f_picks_kept);
{% endif %}
{% if hold|max %}
  wire [F_N-1:0] f_goes_on = gnt & ~done & f_stays;
  {{ counter("goes_on", "spent", hold)|trim }}
  always @(posedge clk)
    if (f_started && !f_reset && !$past(f_reset)) hold: assert (($past(f_spent) & gnt) == 0);
{% endif %}
{% endblock %}
