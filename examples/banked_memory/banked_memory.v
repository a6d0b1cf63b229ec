// Single-port memory banks behind several masters.
//
// Nothing here arbitrates. The arbiter never lets two masters of one bank work at once, so each
// bank's port is a plain AND-OR of its masters; two at once would garble address and data.
`default_nettype none

module banked_memory #(
    parameter MASTERS      = 6,
    parameter BANK_BITS    = 2,
    parameter ADDRESS_BITS = 6,
    parameter WIDTH        = 32
) (
    input  wire                            clk,
    // req & gnt: this master accesses a word in this cycle.
    input  wire [             MASTERS-1:0] access,
    input  wire [             MASTERS-1:0] write,
    input  wire [   MASTERS*BANK_BITS-1:0] bank,
    input  wire [MASTERS*ADDRESS_BITS-1:0] address,
    input  wire [       MASTERS*WIDTH-1:0] write_data,
    // In the cycle after an access: the word as it was before, also for a write.
    output wire [       MASTERS*WIDTH-1:0] read_data
);
  localparam BANKS = 1 << BANK_BITS, WORDS = 1 << ADDRESS_BITS;

  wire [BANKS*WIDTH-1:0] bank_data;
  reg [MASTERS*BANK_BITS-1:0] bank_q;

  always @(posedge clk) bank_q <= bank;

  genvar b, m;
  generate
    for (b = 0; b < BANKS; b = b + 1) begin : banks
      reg [WIDTH-1:0] words[0:WORDS-1];
      reg port_write;
      reg [ADDRESS_BITS-1:0] port_address;
      reg [WIDTH-1:0] port_data, word_q;
      integer i;

      initial for (i = 0; i < WORDS; i = i + 1) words[i] = {WIDTH{1'b0}};

      always @* begin : port
        integer j;
        port_write   = 1'b0;
        port_address = {ADDRESS_BITS{1'b0}};
        port_data    = {WIDTH{1'b0}};
        for (j = 0; j < MASTERS; j = j + 1)
          if (access[j] && bank[j*BANK_BITS+:BANK_BITS] == b) begin
            port_write   = port_write | write[j];
            port_address = port_address | address[j*ADDRESS_BITS+:ADDRESS_BITS];
            port_data    = port_data | write_data[j*WIDTH+:WIDTH];
          end
      end

      always @(posedge clk) begin
        if (port_write) words[port_address] <= port_data;
        word_q <= words[port_address];
      end
      assign bank_data[b*WIDTH+:WIDTH] = word_q;
    end

    for (m = 0; m < MASTERS; m = m + 1) begin : masters
      assign read_data[m*WIDTH+:WIDTH] = bank_data[bank_q[m*BANK_BITS+:BANK_BITS]*WIDTH+:WIDTH];
    end
  endgenerate
endmodule

`default_nettype wire
