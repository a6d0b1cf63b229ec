// @MARK@: a self-checking testbench. It ends with PASS, or with FAIL and a non-zero exit.
//   iverilog -g2005 -o tb.vvp @NAME@.v @NAME@_tb.v && vvp -n tb.vvp +seed=1

`default_nettype none

module @NAME@_tb;
  localparam N = @NODES@;
  localparam EDGES = @EDGES@;
  // Random load for PHASE cycles. Then, for as long, the two ends of each conflict ask alone, which
  // shows a conflict that the design lacks. Then everyone asks until all have had MEALS.
  localparam PHASE = @PHASE@;
  localparam MEALS = 3;
  localparam DEADLINE = 2 * PHASE + 200 * (N + 10);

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

  // Whether the idle client j asks now.
  function asks(input integer j);
    integer pair;
    begin
      if (cycle < PHASE) begin
        asks = chance(cycle % 256 < 128 ? 2 : 16);
      end else if (cycle < 2 * PHASE && edges > 0) begin
        pair = (cycle / 24) % edges;
        asks = j == end_j[pair] || j == end_k[pair];
      end else begin
        asks = 1'b1;
      end
    end
  endfunction

@CLIENTS@

  task check;
    begin
      if (^outputs === 1'bx) begin
        $display("An output is X or Z.");
        fail;
      end
      for (i = 0; i < edges; i = i + 1) begin
        if (served[end_j[i]] && served[end_k[i]]) begin
          $display("Exclusion: bits %0d and %0d are served together.", end_j[i], end_k[i]);
          fail;
        end
      end
      for (i = 0; i < N; i = i + 1) begin
        if (served[i] && !was_served[i] && cycle >= 2 * PHASE) begin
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
@CONFLICTS@
    for (i = 0; i < N; i = i + 1) meals[i] = 0;
    if ($value$plusargs("seed=%d", seed)) $display("Seed %0d.", seed);
    #5 clk = 1'b1;
    #5 clk = 1'b0;
    reset = 1'b0;
    for (cycle = 0; fed < N; cycle = cycle + 1) begin
      check;
      drive;
      #5 clk = 1'b1;
      #5 clk = 1'b0;
    end
    $display("%0d cycles: no two neighbours overlapped, and everyone was served.", cycle);
    $display("PASS");
    $finish(0);
  end
endmodule

`default_nettype wire
