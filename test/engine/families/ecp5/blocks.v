// One of each thing that an ECP5 design may hold, for tests of reading, timing and proving.
module blocks (
    input  wire       clk_in,
    input  wire       rst,
    input  wire       wake,
    input  wire [7:0] din,
    inout  wire       sda,
    output wire       ddr,
    output reg  [7:0] dout,
    output reg        slow_out
);
  wire clk, slow, locked;
  EHXPLLL #(
      .CLKI_DIV(1), .CLKFB_DIV(4), .CLKOP_DIV(6), .CLKOS_DIV(12), .FEEDBK_PATH("CLKOP"),
      .CLKOP_ENABLE("ENABLED"), .CLKOS_ENABLE("ENABLED")
  ) pll (
      .CLKI(clk_in), .CLKFB(clk), .CLKOP(clk), .CLKOS(slow), .LOCK(locked), .RST(1'b0), .STDBY(1'b0)
  );

  reg [7:0] a = 0, b = 8'h5a, c = 0;
  reg [11:0] count = 0;
  always @(posedge clk) begin
    a <= din;
    b <= a ^ {b[6:0], b[7]};
    if (rst) count <= 12'd3;
    else if (locked) count <= count + b;
    if (!count[0]) c <= a - b;
  end

  // Logic with registers on both sides, some with an enable that is active low.
  reg [6:0] mix = 7'h15;
  reg [2:0] folded = 3'b101;
  reg [4:0] sum = 0;
  always @(posedge clk) begin
    if (!a[7]) begin
      mix    <= {mix[5:0], ^(mix & b[6:0])} ^ {7{c[1]}};
      folded <= {mix > 7'd77, &mix[3:0] | ^mix[6:4], mix[mix[1:0]] ^ mix[6]};
    end
    sum <= b[3:0] + b[7:4];
  end

  // Wide multiplexers.
  reg [31:0] history = 0;
  reg picked = 0;
  always @(posedge clk) begin
    history <= {history[30:0], c[0] ^ sda ^ (^folded) ^ (^sum)};
    picked  <= history[count[4:0]];
  end

  // Distributed RAM, block RAM and a multiplier.
  reg [3:0] small_ram[0:15];
  reg [7:0] big_ram[0:1023];
  reg [7:0] word;
  reg [3:0] nibble = 0;
  reg [15:0] product = 0;
  always @(posedge clk) begin
    if (picked) small_ram[count[3:0]] <= c[3:0];
    nibble <= small_ram[b[3:0]] ^ a[3:0];
    if (count[1]) big_ram[count[11:2]] <= c;
    word    <= big_ram[{a, b[1:0]}];
    product <= b * c;
    dout    <= word + product[15:8] + nibble;
  end

  // Another clock, on its falling edge, with an asynchronous set.
  reg [3:0] phase = 4'hf;
  always @(negedge slow or posedge wake)
    if (wake) phase <= 4'hf;
    else phase <= {phase[2:0], phase[3] ^ phase[2]};
  always @(posedge slow) slow_out <= ^phase;

  assign sda = phase[0] ? 1'b0 : 1'bz;
  ODDRX1F serialiser (.SCLK(clk), .RST(1'b0), .D0(product[0]), .D1(product[1]), .Q(ddr));
endmodule
