// Gives each stream of the switch a scope of its own, as axis_switch_bench.py needs.
`default_nettype none

module axis_switch_tb (
    input wire clk,
    input wire rst
);
  localparam INPUTS = 3, OUTPUTS = 4;

  wire [INPUTS-1:0] s_tvalid, s_tready, s_tlast;
  wire [INPUTS*32-1:0] s_tdata;
  wire [INPUTS*4-1:0] s_tkeep;
  wire [INPUTS*OUTPUTS-1:0] s_tdest;
  wire [OUTPUTS-1:0] m_tvalid, m_tready, m_tlast;
  wire [OUTPUTS*32-1:0] m_tdata;
  wire [OUTPUTS*4-1:0] m_tkeep;
  wire [OUTPUTS*2-1:0] m_tid;

  axis_switch switch (.*);

  for (genvar i = 0; i < INPUTS; i++) begin : inputs
    reg tvalid, tlast;
    reg [31:0] tdata;
    reg [3:0] tkeep;
    reg [OUTPUTS-1:0] tdest;
    wire tready = s_tready[i];
    assign s_tvalid[i] = tvalid;
    assign s_tdata[i*32+:32] = tdata;
    assign s_tkeep[i*4+:4] = tkeep;
    // Without TVALID these mean nothing, so they are the opposite of what the source left there.
    assign s_tlast[i] = tvalid ? tlast : ~tlast;
    assign s_tdest[i*OUTPUTS+:OUTPUTS] = tvalid ? tdest : ~tdest;
  end

  for (genvar o = 0; o < OUTPUTS; o++) begin : outputs
    reg tready;
    wire tvalid = m_tvalid[o], tlast = m_tlast[o];
    wire [31:0] tdata = m_tdata[o*32+:32];
    wire [3:0] tkeep = m_tkeep[o*4+:4];
    wire [1:0] tid = m_tid[o*2+:2];
    assign m_tready[o] = tready;
  end
endmodule

`default_nettype wire
