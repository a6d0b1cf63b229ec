{# Counts each client's turns in a row with `f_RUN` high. `f_LAST` marks the turn that reaches the
   client's entry in `limits`, unless that is 0. If `step` is given, only its cycles are turns; if
   `restart` is, the count starts again after its cycles. #}
{% macro counter(run, last, limits, step=none, restart=none) %}
{% set bits = (limits|max - 1)|bits %}
{% if limits|min == 1 and limits|max == 1 %}
  wire [F_N-1:0] f_{{ last }} = f_{{ run }};  // the first turn is the last
{% else %}
  wire [F_N-1:0] f_{{ last }};  // in the last turn that a run of f_{{ run }} may have
  generate for (f_j = 0; f_j < F_N; f_j = f_j + 1) begin : f_{{ run }}_run
    reg [{{ bits - 1 }}:0] turns;
    always @(posedge clk)
      if (f_reset{{ " || " ~ restart if restart else "" }}) turns <= 0;
      else {{ "if (" ~ step ~ ") " if step else "" }}turns <= f_{{ run }}[f_j] ? turns + {{ bits }}'d1 : {{ bits }}'d0;
  {% if limits|min == limits|max %}
    assign f_{{ last }}[f_j] = f_{{ run }}[f_j] && turns == {{ bits }}'d{{ limits|max - 1 }};
  {% endif %}
  end endgenerate
  {% for limit in (limits if limits|min != limits|max else []) %}
    {% set j = loop.index0 %}
    {# For a limit of 1 the design has no counter, so no lemma holds this one to 0. #}
    {% if limit == 1 %}
  assign f_{{ last }}[{{ j }}] = f_{{ run }}[{{ j }}];
    {% elif limit %}
  assign f_{{ last }}[{{ j }}] = f_{{ run }}[{{ j }}] && f_{{ run }}_run[{{ j }}].turns == {{ bits }}'d{{ limit - 1 }};
    {% else %}
  assign f_{{ last }}[{{ j }}] = 1'b0;
    {% endif %}
  {% endfor %}
{% endif %}
{% endmacro %}
