// An activity meter: it counts the bits that change, keeps the counts in a RAM, and tells a second clock of peaks.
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

  (* no_rw_check *) reg [4:0] history[0:31];
  reg [4:0] recalled, address = 0;
  reg       peak = 0;
  always @(posedge clk) begin
    address          <= address + 1;
    history[address] <= sum;
    recalled         <= history[captured[4:0]];
    level            <= recalled;
    peak             <= sum[4];
  end

  watchdog watchdog (.clk(slow_clk), .peak(peak), .alarm(alarm));
endmodule
