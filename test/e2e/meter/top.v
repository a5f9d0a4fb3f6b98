// A level meter: it weighs the last five samples, looks the sum up in a table, and tells a second clock of peaks.
module top (
    input            clk,
    input            slow_clk,
    input      [7:0] sample,
    output reg [7:0] level = 0,
    output           alarm
);
  reg [7:0] captured = 0;
  always @(posedge clk) captured <= sample;

  wire [9:0] sum;
  filter filter (.clk(clk), .in(captured), .out(sum));

  (* no_rw_check *) reg [7:0] curve[0:511];
  reg [7:0] shaped;
  reg [8:0] address = 0;
  reg       peak = 0;
  always @(posedge clk) begin
    address        <= address + 1;
    curve[address] <= captured ^ address[7:0];
    shaped         <= curve[sum[9:1]];
    level          <= shaped;
    peak           <= &sum[9:7];
  end

  watchdog watchdog (.clk(slow_clk), .peak(peak), .alarm(alarm));
endmodule
