{% extends "demo.v" %}
{% block clients %}
  assign choice_valid = step;  // steps are at least two cycles apart, so each one is a transfer
  assign {waits, works} = {hungry, eating};
  {{ cell.client }} u_client[N-1:0] (
    .start(start), .stop(stop), .last_turn(last_turn), .eating(eating), .choice(choice));
{% endblock %}
