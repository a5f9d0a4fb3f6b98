// Logic on the pins of hard blocks that nextpnr leaves out of its timing.
module top (input reference, input sample, output pwm, output reg [7:0] count, output reg slow, output reg fast);
  wire clk, locked, low, high, on, latched;
  SB_PLL40_CORE #(.FEEDBACK_PATH("SIMPLE"), .DIVR(0), .DIVF(63), .DIVQ(4), .FILTER_RANGE(1))
      pll (.REFERENCECLK(reference), .PLLOUTGLOBAL(clk), .LOCK(locked), .RESETB(count[0]), .BYPASS(count[1]),
           .DYNAMICDELAY(count));
  SB_LFOSC low_oscillator (.CLKLFPU(count[2]), .CLKLFEN(count[3]), .CLKLF(low));
  SB_HFOSC #(.CLKHF_DIV("0b10")) high_oscillator (.CLKHFPU(count[4]), .CLKHFEN(count[5]), .CLKHF(high));
  SB_LEDDA_IP leds (.LEDDCLK(clk), .LEDDCS(^count), .LEDDDAT0(count[6]), .LEDDDEN(count[7]), .PWMOUT0(pwm), .LEDDON(on));
  SB_IO #(.PIN_TYPE(6'b000011)) pad (.PACKAGE_PIN(sample), .LATCH_INPUT_VALUE(&count), .D_IN_0(latched));
  wire [31:0] result;
  wire [15:0] word;
  wire serial;
  SB_MAC16 #(.TOPOUTPUT_SELECT(3), .BOTOUTPUT_SELECT(3)) product (.CLK(1'b0), .A({2{count}}), .B({2{~count}}), .O(result));
  SB_SPRAM256KA memory (.CLOCK(clk), .ADDRESS({6'b0, count}), .WREN(count[1]), .CHIPSELECT(1'b1), .SLEEP(count[2]),
                        .POWEROFF(1'b1), .DATAOUT(word));
  SB_SPI #(.BUS_ADDR74("0b0000")) spi (.SBCLKI(clk), .SBSTBI(count[3]), .MO(serial));

  always @(posedge clk) count <= locked ? count + (on ^ latched ^ result[30] ^ word[0] ^ serial) : 0;
  always @(posedge low) slow <= ~slow;
  always @(posedge high) fast <= ~fast;
endmodule
