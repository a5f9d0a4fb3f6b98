// An activity meter: it counts the bits that change, and tells a second clock of peaks.
module top (
    input            clk,
    input            slow_clk,
    input      [7:0] sample,
    output reg [4:0] level = 0,
    output           alarm
);
  reg [7:0] captured = 0;
  always @(posedge clk) captured <= sample;

  wire [4:0] sum;
  filter filter (.clk(clk), .in(captured), .out(sum));

  reg peak = 0;
  always @(posedge clk) {level, peak} <= {sum, sum[4]};

  watchdog watchdog (.clk(slow_clk), .peak(peak), .alarm(alarm));
endmodule
