// Raises the alarm at every sixteenth cycle that has seen a peak.
module watchdog (
    input      clk,
    input      peak,
    output reg alarm = 0
);
  reg       meta = 0, stable = 0;
  reg [3:0] count = 0;
  always @(posedge clk) begin
    {meta, stable} <= {peak, meta};
    count <= count + stable;
    alarm <= &count;
  end
endmodule
