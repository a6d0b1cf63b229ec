// Looks for the faults that arbiters are known for, at the ports of a module `arbiter`.
//
//   forkless generate clique:5 --design arbiter --name arbiter
//   iverilog -g2005 -P arbiter_faults.N=5 -o faults testbench/arbiter_faults.v rtl_out/arbiter.v
//   vvp -n faults +check=even_shares
//
// Define RESET_LOW if the reset port is rst_n. The checks assume that all N clients conflict,
// unless they say otherwise. The run ends with PASS, or with FAIL and a non-zero exit.
`default_nettype none

module arbiter_faults;
  parameter N = 5;
  localparam [N-1:0] NONE = {N{1'b0}}, ALL = {N{1'b1}};

  reg clk = 1'b0, reset;
  reg [N-1:0] req;
  wire [N-1:0] gnt;

`ifdef RESET_LOW
  arbiter dut (.clk(clk), .rst_n(!reset), .req(req), .gnt(gnt));
`else
  arbiter dut (.clk(clk), .rst(reset), .req(req), .gnt(gnt));
`endif

  reg [8*20-1:0] check;
  integer seed = 1, j, k, score[0:N-1];
  reg [N-1:0] a, b;

  task insist(input holds, input [8*60-1:0] promise);
    if (holds !== 1'b1) begin
      $display("FAIL %0s: %0s (time %0t, req %b, gnt %b)", check, promise, $time, req, gnt);
      $fatal(1);
    end
  endtask

  // One cycle with these requests. Afterwards gnt is the answer to them.
  task cycle(input [N-1:0] requests);
    begin
      req = requests;
      #1 clk = 1'b1;
      #1 clk = 1'b0;
    end
  endtask

  task step(input [N-1:0] requests, input [N-1:0] grants);
    begin
      cycle(requests);
      insist(gnt === grants, "the grant goes where it is due");
    end
  endtask

  task scores_agree(input integer slack, input [8*60-1:0] promise);
    for (j = 0; j < N; j = j + 1)
      for (k = 0; k < N; k = k + 1) insist(score[j] > 0 && score[j] <= score[k] + slack, promise);
  endtask

  // Everyone works a cycle, lets go for a cycle and asks again. For fcfs, on any connected graph.
  task even_shares;
    begin
      a = NONE;  // those who worked in the last cycle
      repeat (200 * N) begin
        b = ~a & gnt;
        cycle(~a);
        a = b;
        for (j = 0; j < N; j = j + 1) score[j] = score[j] + a[j];
      end
      scores_agree(N / 2, "every client gets the same share");
    end
  endtask

  // Everyone asks at once and is served, again and again, with idle cycles between.
  // Whoever came last must come first the next time, so the places add up to the same for all.
  task idle_memory;
    integer burst, place;
    begin
      for (burst = 0; burst < 8; burst = burst + 1) begin
        cycle(ALL);
        for (place = 1; place <= N; place = place + 1) begin
          for (j = 0; j < N; j = j + 1) if (gnt[j]) score[j] = score[j] + place;
          a = gnt;
          step(req, a);
          cycle(req & ~a);
        end
        repeat (1 + burst) step(NONE, NONE);
      end
      scores_agree(0, "priority outlasts idle cycles");
    end
  endtask

  task steady_grant;
    for (a = 1; a != NONE; a = a << 1) begin
      step(a, a);
      repeat (50) step(a | $random(seed), a);
      step(NONE, NONE);
    end
  endtask

  task request_gap;
    for (a = 1; a != NONE; a = a << 1)
      for (b = 1; b != NONE; b = b << 1)
        if (a != b) begin
          // A lone holder's gap ends one grant, and the next request gets the next.
          step(a, a);
          step(NONE, NONE);
          step(a, a);
          // With a rival waiting, the gap hands over, and the holder queues again.
          repeat (2) step(a | b, a);
          step(b, b);
          repeat (2) step(a | b, b);
          step(a, a);
          // A waiter's gap disturbs nobody, even in the very cycle of the handover.
          step(a | b, a);
          step(a, a);
          step(a | b, a);
          step(NONE, NONE);
          repeat (2) step(b, b);
          repeat (2) step(NONE, NONE);
        end
  endtask

  // N = 1. With nobody to wait, the grant is the request a cycle later, with --preempt too.
  task single_client;
    begin
      repeat (50) step(ALL, ALL);
      repeat (50) begin
        a = $random(seed);
        step(a, a);
      end
    end
  endtask

  // On any graph. The reset has had one clock edge, with req unknown.
  task known_outputs;
    begin
      insist(gnt === NONE, "gnt is 0 after reset");
      cycle(ALL);
      repeat (100) begin
        insist(^gnt !== 1'bx, "gnt is never unknown");
        cycle($random(seed));
      end
    end
  endtask

  // A pulse between two clock edges clears the grant and restores the initial priority.
  task clockless_reset;
    begin
      cycle(ALL);
      a = gnt;
      cycle(ALL & ~a);
      insist(a != NONE && gnt != NONE, "there is a grant to clear");
      reset = 1'b1;
      #1 insist(gnt === NONE, "reset needs no clock");
      reset = 1'b0;
      step(ALL, a);
    end
  endtask

  // With --preempt 3. Nobody ever lets go, and yet everybody works, again and again.
  task no_lockout;
    repeat (10) begin
      a = NONE;
      repeat (N * (3 + 1)) begin
        cycle(ALL);
        a = a | gnt;
      end
      insist(a == ALL, "no holder locks the others out");
    end
  endtask

  initial begin
    if (!$value$plusargs("check=%s", check)) check = "(none)";
    for (j = 0; j < N; j = j + 1) score[j] = 0;
    #1 reset = 1'b1;
    cycle({N{1'bx}});
    reset = 1'b0;
    case (check)
      "even_shares": even_shares;
      "idle_memory": idle_memory;
      "steady_grant": steady_grant;
      "request_gap": request_gap;
      "single_client": single_client;
      "known_outputs": known_outputs;
      "clockless_reset": clockless_reset;
      "no_lockout": no_lockout;
      default: insist(1'b0, "+check names one of the checks");
    endcase
    $display("PASS");
    $finish;
  end
endmodule

`default_nettype wire
