// Random bursts through the banked memory, and a scoreboard with its own copy of every word.
// examples/banked_memory/README.md says how to run it. +corrupt flips one stored bit.
`default_nettype none

module banked_memory_tb;
  localparam MASTERS = 6, BANKS = 4, ROWS = 64, PATIENCE = 10000, NOBODY = -1;

  reg clk = 1'b0, rst = 1'b1;
  always #1 clk = !clk;

  wire [MASTERS-1:0] valid, ready, last, write, finished;
  wire [MASTERS*8-1:0] address;
  wire [MASTERS*32-1:0] write_data, read_data;

  banked_memory memory (
      .clk(clk), .rst(rst), .valid(valid), .ready(ready), .last(last), .write(write),
      .address(address), .write_data(write_data), .read_data(read_data)
  );

  reg [31:0] expected[0:BANKS*ROWS-1];
  integer in_burst[0:BANKS-1];  // the master whose burst is under way there
  integer words = 0, cycles = 0;

  task automatic compare(input [7:0] place, input [31:0] found, input [31:0] due);
    if (found !== due) begin
      $display("FAIL: bank %0d word %0d reads %h, not %h, in cycle %0d",
               place / ROWS, place % ROWS, found, due, cycles);
      $fatal(1);
    end
  endtask

  genvar m, b;
  generate
    for (m = 0; m < MASTERS; m = m + 1) begin : masters
      wire [7:0] place = address[m*8+:8];
      wire moves = valid[m] && ready[m];
      reg moved = 1'b0;
      reg [7:0] place_q;
      reg [31:0] due;

      burst_master #(.SEED(m + 1)) master (
          .clk(clk), .rst(rst), .valid(valid[m]), .ready(ready[m]), .last(last[m]),
          .write(write[m]), .address(address[m*8+:8]), .data(write_data[m*32+:32]),
          .finished(finished[m])
      );

      // A write also returns the old word, so no corrupted word is overwritten unseen.
      always @(posedge clk) begin
        if (moved) compare(place_q, read_data[m*32+:32], due);
        {moved, place_q, due} <= {moves, place, expected[place]};
        if (moves) begin
          if (in_burst[place/ROWS] != NOBODY && in_burst[place/ROWS] != m) begin
            $display("FAIL: master %0d cuts into a burst in bank %0d, in cycle %0d",
                     m, place / ROWS, cycles);
            $fatal(1);
          end
          in_burst[place/ROWS] <= last[m] ? NOBODY : m;
          if (write[m]) expected[place] <= write_data[m*32+:32];
          words = words + 1;
        end
      end
    end

    for (b = 0; b < BANKS; b = b + 1) begin : banks
      integer row;
      initial begin
        in_burst[b] = NOBODY;
        for (row = 0; row < ROWS; row = row + 1) begin
          expected[b*ROWS+row] = b * ROWS + row;
          memory.banks[b].words[row] = b * ROWS + row;
        end
        wait (&finished) @(negedge clk);
        for (row = 0; row < ROWS; row = row + 1)
          compare(b * ROWS + row, memory.banks[b].words[row], expected[b*ROWS+row]);
      end
    end
  endgenerate

  initial begin
    @(negedge clk) rst = 1'b0;
    while (!(&finished)) begin
      @(negedge clk) cycles = cycles + 1;
      if (cycles == 1000 && $test$plusargs("corrupt"))
        memory.banks[2].words[17] = memory.banks[2].words[17] ^ 32'h100;
      if (cycles == PATIENCE) begin
        $display("FAIL: a master is still not done after %0d cycles", PATIENCE);
        $fatal(1);
      end
    end
    repeat (2) @(negedge clk);  // the last look at every word
    $display("%0d words in %0d cycles, %.2f a cycle", words, cycles, 1.0 * words / cycles);
    $display("PASS");
    $finish(0);
  end
endmodule

// Bursts of 1 to 4 random reads and writes in a random bank. One word in eight comes after a gap,
// in which the other signals are noise.
module burst_master #(
    parameter SEED   = 1,
    parameter BURSTS = 300
) (
    input  wire        clk,
    input  wire        rst,
    output reg         valid = 1'b0,
    input  wire        ready,
    output reg         last,
    output reg         write,
    output reg  [ 7:0] address,
    output reg  [31:0] data,
    output reg         finished = 1'b0
);
  integer seed = SEED, left;
  reg [1:0] bank;

  initial begin
    wait (!rst) @(posedge clk);
    repeat (BURSTS) begin
      bank = $dist_uniform(seed, 0, 3);
      for (left = $dist_uniform(seed, 1, 4); left > 0; left = left - 1) begin
        while ($dist_uniform(seed, 1, 8) == 1) begin
          valid <= 1'b0;
          {last, write, address} <= $dist_uniform(seed, 0, 1023);
          @(posedge clk);
        end
        valid <= 1'b1;
        last <= left == 1;
        write <= $dist_uniform(seed, 0, 1);
        address <= 64 * bank + $dist_uniform(seed, 0, 63);
        data <= $random(seed);
        @(posedge clk);
        while (!ready) @(posedge clk);
      end
    end
    valid <= 1'b0;
    finished <= 1'b1;
  end
endmodule

`default_nettype wire
