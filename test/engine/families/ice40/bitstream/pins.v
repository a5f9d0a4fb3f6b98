// What only certain pins can do: a PLL on its pad, a differential input, and a falling edge in a pad.
module top(input clk, input pair, input d, output q);
  wire clock, through, level, sampled;
  SB_PLL40_2_PAD #(.DIVF(63), .DIVQ(4), .FILTER_RANGE(1))
    pll(.PACKAGEPIN(clk), .RESETB(1'b1), .BYPASS(1'b0), .PLLOUTCOREA(through), .PLLOUTGLOBALB(clock));
  SB_IO #(.PIN_TYPE(6'b000001), .IO_STANDARD("SB_LVDS_INPUT")) lvds(.PACKAGE_PIN(pair), .D_IN_0(level));
  (* PULLUP_RESISTOR = "6P8K" *) SB_IO #(.PIN_TYPE(6'b000000), .PULLUP(1), .NEG_TRIGGER(1))
    in(.PACKAGE_PIN(d), .INPUT_CLK(clock), .D_IN_0(sampled));
  reg [1:0] r;
  always @(posedge clock) r[0] <= level ^ sampled;
  always @(posedge through) r[1] <= r[0];
  wire [15:0] word;
  SB_RAM40_4KNR ram(.RCLKN(clock), .RE(1'b1), .RCLKE(1'b1), .RADDR({9'b0, r}), .RDATA(word),
    .WCLK(clock), .WE(level), .WCLKE(1'b1), .WADDR({9'b0, r}), .WDATA({15'b0, sampled}), .MASK(16'b0));
  assign q = word[0];
endmodule
