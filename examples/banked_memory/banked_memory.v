// Single-port memory banks behind several masters. The top bits of an address pick the bank.
//
// A master moves a word in each cycle with valid and ready. A burst ends with `last`, and has its
// bank to itself, also across gaps. Its first word picks the bank for all of them.
//
// MASTERS and BANK_BITS must fit the arbiter: forkless generate banks:6x4 --name bank_arbiter
`default_nettype none

module banked_memory #(
    parameter MASTERS      = 6,
    parameter BANK_BITS    = 2,
    parameter ADDRESS_BITS = 8,
    parameter WIDTH        = 32
) (
    input  wire                            clk,
    input  wire                            rst,
    input  wire [             MASTERS-1:0] valid,
    output wire [             MASTERS-1:0] ready,
    input  wire [             MASTERS-1:0] last,
    input  wire [             MASTERS-1:0] write,
    input  wire [MASTERS*ADDRESS_BITS-1:0] address,
    input  wire [       MASTERS*WIDTH-1:0] write_data,
    // In the cycle after a word moves: the word as it was before, also for a write.
    output wire [       MASTERS*WIDTH-1:0] read_data
);
  localparam BANKS = 1 << BANK_BITS, ROW_BITS = ADDRESS_BITS - BANK_BITS;

  wire [MASTERS-1:0] req, done;
  wire [MASTERS*BANK_BITS-1:0] pick;
  wire [BANKS*MASTERS-1:0] owner;
  wire [BANKS*WIDTH-1:0] bank_data;

  bank_arbiter arbiter (
      .clk(clk), .rst(rst), .req(req), .done(done), .pick(pick), .gnt(ready), .owner(owner)
  );

  genvar m, b;
  generate
    for (m = 0; m < MASTERS; m = m + 1) begin : masters
      reg under_way;  // a word of the burst has moved, but not the last
      reg [BANK_BITS-1:0] bank_q;
      wire [BANK_BITS-1:0] bank = under_way ? bank_q : address[m*ADDRESS_BITS+ROW_BITS+:BANK_BITS];

      assign req[m] = valid[m] || under_way;
      assign done[m] = valid[m] && last[m];
      assign pick[m*BANK_BITS+:BANK_BITS] = bank;
      assign read_data[m*WIDTH+:WIDTH] = bank_data[bank_q*WIDTH+:WIDTH];

      always @(posedge clk) begin
        bank_q <= bank;
        if (rst) under_way <= 1'b0;
        else if (valid[m] && ready[m]) under_way <= !last[m];
      end
    end

    for (b = 0; b < BANKS; b = b + 1) begin : banks
      reg [WIDTH-1:0] words[0:(1<<ROW_BITS)-1];
      reg port_write;
      reg [ROW_BITS-1:0] port_row;
      reg [WIDTH-1:0] port_data, word_q;

      // A bank has one owner at most, so its port is a plain AND-OR of the masters.
      always @* begin : port
        integer j;
        {port_write, port_row, port_data} = 0;
        for (j = 0; j < MASTERS; j = j + 1)
          if (owner[b*MASTERS+j]) begin
            port_write = port_write | (valid[j] & write[j]);
            port_row   = port_row | address[j*ADDRESS_BITS+:ROW_BITS];
            port_data  = port_data | write_data[j*WIDTH+:WIDTH];
          end
      end

      always @(posedge clk) begin
        if (port_write) words[port_row] <= port_data;
        word_q <= words[port_row];
      end
      assign bank_data[b*WIDTH+:WIDTH] = word_q;
    end
  endgenerate
endmodule

`default_nettype wire
