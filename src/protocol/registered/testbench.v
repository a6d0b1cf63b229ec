{% extends "testbench.v" %}
{% block clients %}
  localparam CYCLES_TO_SERVE = 1;

  wire [N-1:0] served = gnt;
  wire [N-1:0] waiting = req & ~gnt;
  wire [N-1:0] working = req & gnt;
  wire steps = 1'b1;
  wire idle = gnt == 0;

  // Under random load, a waiting client sometimes gives up.
  task drive;
    reg [N-1:0] next;
    begin
      for (i = 0; i < N; i = i + 1) begin
        if (worked[i] > 0) next[i] = !ends(i, worked[i]);
        else if (waited[i] > 0) next[i] = !(chance(32) && load == RANDOM);
        else next[i] = asks(load);
      end
      req = next;
    end
  endtask

  task ask_alone(input integer j, input integer k);
    begin
      req = 0;
      req[j] = 1'b1;
      req[k] = 1'b1;
    end
  endtask

  // Of the cycle before.
  reg [N-1:0] asked, alone, was_working;
{% if "handover" in promises or "reservation" in promises %}
  reg [N-1:0] oldest;  // had waited longer than every neighbour that waited

  task find_oldest;
    begin
      for (i = 0; i < N; i = i + 1) oldest[i] = waited[i] > 0;
      for (i = 0; i < edges; i = i + 1) begin
        if (waited[end_j[i]] >= waited[end_k[i]]) oldest[end_k[i]] = 1'b0;
        if (waited[end_k[i]] >= waited[end_j[i]]) oldest[end_j[i]] = 1'b0;
      end
    end
  endtask
{% endif %}
{% if "reservation" in promises %}

  reg [N-1:0] barred;  // a neighbour held a reservation
{% endif %}

  task check_protocol;
    begin
      if (cycle == 0) {asked, alone, was_working{{ ", barred" if "reservation" in promises else "" }}} = 0;
      forbid("no_unasked_grant", gnt & ~asked, "is granted unasked");
      forbid("one_cycle", alone & ~gnt, "is not granted, though no neighbour asked");
      for (i = 0; i < N; i = i + 1)
        if (was_working[i] && gnt[i] == expired[i])
          if (breaks(expired[i] ? "preemption" : "grant_stays"))
            $display("bit %0d %s its grant after %0d turns.", i, gnt[i] ? "kept" : "lost",
                     expired[i] ? contested[i] : worked[i]);
{% if "handover" in promises %}
      find_oldest;
      forbid("handover", oldest & ~near(was_working & ~expired) & ~gnt,
             "is not granted, though it waited longest and no neighbour works on");
{% endif %}
{% if "reservation" in promises %}
      find_oldest;
      forbid("reservation", barred & gnt & ~was_served,
             "is granted past a neighbour that was the oldest waiter around");
      barred = near(oldest & waiting);
{% endif %}
      asked = req;
      alone = req & ~near(req);
      was_working = working;
    end
  endtask
{% endblock %}
