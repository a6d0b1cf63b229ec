  localparam PREEMPTS = @PREEMPTS@;

  reg  [N-1:0] req = 0, next_req = 0;
  reg  [N-1:0] contested = 0;  // a neighbour's req is high
  wire [N-1:0] served;
  wire [N-1:0] outputs = served;

  @NAME@ dut (.clk(clk), @RESET@, .req(req), .gnt(served));

  // Under random load, a waiting client sometimes gives up.
  task drive;
    begin
      for (i = 0; i < N; i = i + 1) begin
        if (!req[i]) next_req[i] = asks(i);
        else if (served[i]) next_req[i] = !chance(3);
        else if (cycle < PHASE) next_req[i] = !chance(32);
      end
      req = next_req;
      contested = 0;
      for (i = 0; i < edges; i = i + 1) begin
        if (req[end_j[i]]) contested[end_k[i]] = 1'b1;
        if (req[end_k[i]]) contested[end_j[i]] = 1'b1;
      end
    end
  endtask

  // Here req is still that of the cycle before.
  task check_protocol;
    begin
      for (i = 0; i < N; i = i + 1) begin
        if (served[i] && !req[i]) begin
          $display("Bit %0d is granted unasked.", i);
          fail;
        end
        if (!served[i] && req[i] && !contested[i]) begin
          $display("Bit %0d is not granted, though no neighbour asked.", i);
          fail;
        end
        if (!served[i] && req[i] && was_served[i] && !PREEMPTS) begin
          $display("Bit %0d lost its grant.", i);
          fail;
        end
      end
    end
  endtask
