// Uses the generated arbiter by its clients' names: the CPU and the video reader run together,
// while the DMA engine, which conflicts with both, waits for them.
`include "banks.vh"

module soc_tb;
  localparam [`BANKS_CLIENTS-1:0] CPU = 1 << `BANKS_BIT_cpu;
  localparam [`BANKS_CLIENTS-1:0] DMA = 1 << `BANKS_BIT_dma;
  localparam [`BANKS_CLIENTS-1:0] VIDEO = 1 << `BANKS_BIT_video;

  reg clk = 1'b0, rst_n = 1'b0;
  reg  [`BANKS_CLIENTS-1:0] req = 0;
  wire [`BANKS_CLIENTS-1:0] gnt;

  banks arbiter (.clk(clk), .rst_n(rst_n), .req(req), .gnt(gnt));

  task step(input [`BANKS_CLIENTS-1:0] asking, input [`BANKS_CLIENTS-1:0] expected);
    begin
      req = asking;
      #5 clk = 1'b1;
      #5 clk = 1'b0;
      if (gnt !== expected) $fatal(1, "FAIL: gnt is %b, not %b", gnt, expected);
    end
  endtask

  initial begin
    step(0, 0);
    rst_n = 1'b1;
    step(CPU | VIDEO, CPU | VIDEO);
    step(CPU | VIDEO | DMA, CPU | VIDEO);
    step(VIDEO | DMA, VIDEO);
    step(CPU | DMA, DMA);
    step(CPU, CPU);
    $display("PASS");
    $finish;
  end
endmodule
