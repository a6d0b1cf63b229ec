// An arbiter for N clients that all conflict, with a fault of your choice. It shows that the checks
// of arbiter_faults.v can fail: -DFAULT='"idle_memory"' builds in the fault that this check is
// after, and any other word builds a sound arbiter, without preemption. Define N as well.
`default_nettype none

module arbiter (
    input  wire          clk,
    input  wire          rst_n,
    input  wire [`N-1:0] req,
    output reg  [`N-1:0] gnt
);
  localparam N = `N;
  localparam [8*20-1:0] FAULT = `FAULT;

  reg [N*N-1:0] ahead;  // bit N*j + k: j goes before k
  reg [N-1:0] req_before, first;
  integer j, k;

  // The faults, one to a line.
  wire favours_client_0 = FAULT == "even_shares";
  wire forgets = FAULT == "idle_memory" && req == 0;
  wire yields = FAULT == "steady_grant" && (req & ~req_before) != 0;
  wire [N-1:0] asking = FAULT == "request_gap" ? req | req_before : req;
  wire needs_a_rival = FAULT == "single_client" && N == 1;
  wire resets_gnt = FAULT != "known_outputs";
  wire clear_n = FAULT == "clockless_reset" || rst_n;

  always @* begin
    first = needs_a_rival ? 0 : asking;
    for (j = 0; j < N; j = j + 1)
      for (k = 0; k < N; k = k + 1) if (asking[k] && ahead[N*k+j]) first[j] = 1'b0;
    if (favours_client_0 && asking[0]) first = 1;
  end

  always @(posedge clk or negedge clear_n) begin
    for (j = 0; j < N; j = j + 1)
      for (k = 0; k < N; k = k + 1)
        if (!rst_n || forgets) ahead[N*j+k] <= j > k;
        else if (asking[j] != asking[k]) ahead[N*j+k] <= asking[j];
    req_before <= rst_n ? req : 0;
    if (!rst_n) gnt <= resets_gnt ? 0 : gnt;
    else if (yields) gnt <= req & ~req_before;
    else if ((gnt & asking) == 0) gnt <= first;
  end
endmodule

`default_nettype wire
