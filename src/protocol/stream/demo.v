{% extends "demo.v" %}
{% block clients %}
  {{ cell.client }} u_client[N-1:0] (
    {{ domain }}, .step(step), .start(start), .stop(stop), .last_turn(last_turn),
    .gnt(gnt), .req(req), .waits(waits), .works(works), .done(done));
{% for client in uses %}
  {% set j = loop.index0 %}
  {% for bit in range(client.offset, client.offset + client.width) %}
  {{ cell.picker }} u_picker_{{ bit }} (
    {{ domain }}, .req(req[{{ j }}]), .source({{ "stop[" ~ j if loop.first else "pick[" ~ (bit - 1) }}]), .pick(pick[{{ bit }}]));
  {% endfor %}
{% endfor %}
{% endblock %}
