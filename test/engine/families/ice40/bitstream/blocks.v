// The hard blocks. With ULTRA defined, also those that only an UltraPlus has.
module top(input clk, input [3:0] d, output reg [1:0] q
`ifdef ULTRA
  , output [2:0] rgb
`endif
);
  wire fast, half, locked;
  SB_PLL40_2F_CORE #(.DIVF(63), .DIVQ(4), .FILTER_RANGE(1), .PLLOUT_SELECT_PORTB("GENCLK_HALF"))
    pll(.REFERENCECLK(clk), .RESETB(1'b1), .BYPASS(1'b0), .PLLOUTGLOBALA(fast), .PLLOUTCOREB(half), .LOCK(locked));
  reg [15:0] s;
  wire [15:0] word;
  always @(posedge fast) s <= {s[11:0], d ^ {4{locked}}};
  SB_RAM40_4K #(.READ_MODE(1), .WRITE_MODE(2), .INIT_0(256'h1234_0000_8001), .INIT_F({16'hbeef, 240'h5}))
    ram(.RCLK(fast), .RE(1'b1), .RCLKE(s[0]), .RADDR(s[10:0]), .RDATA(word),
        .WCLK(half), .WE(s[15]), .WCLKE(1'b1), .WADDR(s[14:4]), .WDATA(s), .MASK(16'b0));
  SB_WARMBOOT reboot(.BOOT(&s[7:0]), .S0(s[8]), .S1(1'b0));

`ifdef ULTRA
  wire quick, slow, carry, acknowledged, answered;
  wire [31:0] product;
  wire [15:0] stored;
  reg [1:0] beat;
  SB_HFOSC #(.CLKHF_DIV("0b10")) high(.CLKHFPU(1'b1), .CLKHFEN(1'b1), .CLKHF(quick));
  (* ROUTE_THROUGH_FABRIC *) SB_LFOSC low(.CLKLFPU(1'b1), .CLKLFEN(s[3]), .CLKLF(slow));
  always @(posedge quick) beat[0] <= !beat[0];
  always @(posedge slow) beat[1] <= !beat[1];
  SB_MAC16 #(.A_REG(1), .B_SIGNED(1), .TOPOUTPUT_SELECT(1), .BOTOUTPUT_SELECT(3), .TOPADDSUB_LOWERINPUT(2))
    mac(.CLK(fast), .CE(s[1]), .A(s), .B({4{d}}), .ORSTTOP(s[2]), .O(product));
  SB_SPRAM256KA big(.CLOCK(fast), .ADDRESS(s[13:0]), .DATAIN(s), .MASKWREN(d), .WREN(s[15]), .CHIPSELECT(1'b1),
    .STANDBY(1'b0), .SLEEP(s[14]), .POWEROFF(1'b1), .DATAOUT(stored));
  SB_RGBA_DRV #(.CURRENT_MODE("0b1"), .RGB0_CURRENT("0b000011"), .RGB2_CURRENT("0b001111"))
    leds(.CURREN(1'b1), .RGBLEDEN(1'b1), .RGB0PWM(s[0]), .RGB1PWM(beat[0]), .RGB2PWM(beat[1]),
         .RGB0(rgb[0]), .RGB1(rgb[1]), .RGB2(rgb[2]));
  SB_I2C #(.BUS_ADDR74("0b0001")) i2c(.SBCLKI(fast), .SBSTBI(s[4]), .SBADRI0(s[5]), .SBACKO(acknowledged));
  SB_SPI #(.BUS_ADDR74("0b0010")) spi(.SBCLKI(fast), .SBSTBI(s[6]), .MI(s[7]), .SBACKO(answered));
  always @(posedge fast) q[1] <= ^{product[31:28], product[3:0], stored[3:0], acknowledged, answered};
`else
  always @(posedge half) q[1] <= word[2];
`endif
  always @(posedge fast) q[0] <= ^word;
endmodule
