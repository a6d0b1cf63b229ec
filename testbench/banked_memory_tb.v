// Runs the same traffic through two copies of a banked memory: one behind `bank_arbiter`, which
// knows which masters conflict, and one behind `global_lock`, which admits one at a time.
// examples/banked_memory/README.md says how to run it. +corrupt flips one stored bit.
`default_nettype none

module banked_memory_tb;
  localparam MASTERS = 6, PATIENCE = 100000;

  reg clk = 1'b0, rst = 1'b1;
  always #1 clk = !clk;

  wire [MASTERS-1:0] banked_req, banked_gnt, locked_req, locked_gnt;
  wire banked_done, locked_done;

  bank_arbiter arbiter (.clk(clk), .rst(rst), .req(banked_req), .gnt(banked_gnt));
  scored_system banked (.clk(clk), .rst(rst), .req(banked_req), .gnt(banked_gnt), .done(banked_done));

  global_lock lock (.clk(clk), .rst(rst), .req(locked_req), .gnt(locked_gnt));
  scored_system locked (.clk(clk), .rst(rst), .req(locked_req), .gnt(locked_gnt), .done(locked_done));

  task report(input [8*12-1:0] name, input integer words, input integer cycles);
    $display("%s: %0d words in %0d cycles, %.2f a cycle", name, words, cycles, 1.0 * words / cycles);
  endtask

  initial begin
    @(negedge clk) rst = 1'b0;
    wait (banked_done && locked_done);
    repeat (2) @(negedge clk);  // the scoreboards' last look at every word
    report("bank arbiter", banked.words, banked.cycles);
    report("global lock", locked.words, locked.cycles);
    $display("    speed-up: %.2f", 1.0 * locked.cycles / banked.cycles);
    $display("PASS");
    $finish;
  end

  initial
    if ($test$plusargs("corrupt")) begin
      repeat (1000) @(negedge clk);
      banked.memory.banks[2].words[17] = banked.memory.banks[2].words[17] ^ 32'h100;
    end

  initial begin
    repeat (PATIENCE) @(negedge clk);
    $display("FAIL: a master is still not done after %0d cycles", PATIENCE);
    $fatal(1);
  end
endmodule

// The masters, the memory, and a scoreboard with its own copy of every word.
module scored_system (
    input  wire       clk,
    input  wire       rst,
    output wire [5:0] req,
    input  wire [5:0] gnt,
    output wire       done
);
  localparam MASTERS = 6, BANKS = 4, WORDS = 64;
  // The banks of each master, as in masters.toml.
  //                                       net      video    dsp      dma      cpu1     cpu0
  localparam [MASTERS*BANKS-1:0] WIRING = {4'b1100, 4'b0100, 4'b1010, 4'b0101, 4'b0010, 4'b0001};

  wire [MASTERS-1:0] write, finished;
  wire [MASTERS*2-1:0] bank;
  wire [MASTERS*6-1:0] address;
  wire [MASTERS*32-1:0] write_data, read_data;

  banked_memory memory (
      .clk(clk), .access(req & gnt), .write(write), .bank(bank), .address(address),
      .write_data(write_data), .read_data(read_data)
  );
  assign done = &finished;

  reg [31:0] expected[0:BANKS*WORDS-1];
  integer words = 0, cycles = 0, i;
  initial for (i = 0; i < BANKS * WORDS; i = i + 1) expected[i] = 0;
  always @(posedge clk) if (!rst && !done) cycles = cycles + 1;

  task automatic compare(input [7:0] place, input [31:0] found, input [31:0] due);
    if (found !== due) begin
      $display("FAIL: bank %0d word %0d reads %h, not %h, in cycle %0d",
               place / WORDS, place % WORDS, found, due, cycles);
      $fatal(1);
    end
  endtask

  genvar m, b;
  generate
    for (m = 0; m < MASTERS; m = m + 1) begin : masters
      burst_master #(.SEED(m + 1), .BANKS(WIRING[m*BANKS+:BANKS])) master (
          .clk(clk), .rst(rst), .req(req[m]), .gnt(gnt[m]), .write(write[m]), .bank(bank[m*2+:2]),
          .address(address[m*6+:6]), .data(write_data[m*32+:32]), .finished(finished[m])
      );

      // A write also returns the old word, so no corrupted word is overwritten unseen.
      wire [7:0] place = {bank[m*2+:2], address[m*6+:6]};
      reg accessed = 1'b0;
      reg [7:0] place_q;
      reg [31:0] due;
      always @(posedge clk) begin
        if (accessed) compare(place_q, read_data[m*32+:32], due);
        {accessed, place_q, due} <= {req[m] && gnt[m], place, expected[place]};
        if (req[m] && gnt[m]) begin
          if (write[m]) expected[place] <= write_data[m*32+:32];
          words = words + 1;
        end
      end
    end

    for (b = 0; b < BANKS; b = b + 1) begin : last_look
      integer a;
      initial begin
        wait (done) @(negedge clk);
        for (a = 0; a < WORDS; a = a + 1)
          compare(b * WORDS + a, memory.banks[b].words[a], expected[b*WORDS+a]);
      end
    end
  endgenerate
endmodule

// Bursts of 1 to 8 random reads and writes, with 1 to 8 idle cycles between. What it does depends
// on SEED alone, and not on when it is granted.
module burst_master #(
    parameter       SEED   = 1,
    parameter [3:0] BANKS  = 4'b0001,
    parameter       BURSTS = 150
) (
    input  wire        clk,
    input  wire        rst,
    output reg         req = 1'b0,
    input  wire        gnt,
    output reg         write,
    output reg  [ 1:0] bank,
    output reg  [ 5:0] address,
    output reg  [31:0] data,
    output reg         finished = 1'b0
);
  integer seed = SEED;
  reg [1:0] choice;

  initial begin
    wait (!rst);
    repeat (BURSTS) begin
      repeat ($dist_uniform(seed, 1, 8)) @(posedge clk);
      req <= 1'b1;
      repeat ($dist_uniform(seed, 1, 8)) begin
        choice = $dist_uniform(seed, 0, 3);
        while (!BANKS[choice]) choice = $dist_uniform(seed, 0, 3);
        bank <= choice;
        address <= $dist_uniform(seed, 0, 63);
        write <= $dist_uniform(seed, 0, 1);
        data <= $random(seed);
        // The access happens in the first cycle that has gnt.
        @(posedge clk);
        while (!gnt) @(posedge clk);
      end
      req <= 1'b0;
    end
    finished <= 1'b1;
  end
endmodule

`default_nettype wire
