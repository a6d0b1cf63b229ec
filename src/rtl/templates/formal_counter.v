{% macro counter(run, last, limit, if_step="") %}
{% if limit == 1 %}
  wire [F_N-1:0] f_{{ last }} = f_{{ run }};  // the first turn is the last
{% elif limit %}
  wire [F_N-1:0] f_{{ last }};  // in turn {{ limit }} of a run of f_{{ run }}
  generate for (f_j = 0; f_j < F_N; f_j = f_j + 1) begin : f_{{ run }}_run
    reg [{{ (limit - 1)|bits - 1 }}:0] turns;
    always @(posedge clk)
      if (f_reset) turns <= 0;
      else {{ if_step }}turns <= f_{{ run }}[f_j] ? turns + 1'b1 : 0;
    assign f_{{ last }}[f_j] = f_{{ run }}[f_j] && turns == {{ (limit - 1)|bits }}'d{{ limit - 1 }};
  end endgenerate
{% endif %}
{% endmacro %}
