// One of everything that timing must handle: PLL, both edges, RAM, DSP, pad registers, clocks on fabric wires.
module sampler (
    input ref_clk, bus_clk, gate, in_a, in_b, in_pad,
    output out_count, out_ram, out_product, out_pad, out_through, out_slow, out_late, out_fall
);
  wire fast;
  SB_PLL40_CORE #(.FEEDBACK_PATH("SIMPLE"), .DIVR(0), .DIVF(63), .DIVQ(4), .FILTER_RANGE(1))
      pll (.REFERENCECLK(ref_clk), .PLLOUTGLOBAL(fast), .RESETB(1'b1), .BYPASS(1'b0));

  wire sampled;
  reg [7:0] count = 0;
  SB_IO #(.PIN_TYPE(6'b000000)) pad_in (.PACKAGE_PIN(in_pad), .INPUT_CLK(fast), .D_IN_0(sampled));
  SB_IO #(.PIN_TYPE(6'b010101)) pad_out (.PACKAGE_PIN(out_pad), .OUTPUT_CLK(fast), .D_OUT_0(^count[5:0]));
  always @(posedge fast) count <= count + (sampled ^ in_a);
  assign out_count = count[7];

  reg [3:0] memory[0:255];
  reg [3:0] word;
  reg parity = 0;
  always @(posedge fast) begin
    if (count[0]) memory[count] <= count[4:1];
    word <= memory[~count];
    parity <= ^word;
  end
  assign out_ram = parity;

  wire [31:0] product;
  reg folded = 0;
  SB_MAC16 #(.A_REG(1), .B_REG(1), .TOPOUTPUT_SELECT(3), .BOTOUTPUT_SELECT(3), .PIPELINE_16x16_MULT_REG2(1))
      dsp (.CLK(fast), .CE(1'b1), .A({2{count}}), .B({2{~count}}), .O(product));
  always @(posedge fast) folded <= ^product[19:4];
  assign out_product = folded;

  reg [5:0] shift = 0;
  reg fall = 0, copy = 0;
  always @(posedge bus_clk) shift <= {shift[4:0], in_b ^ copy};
  always @(posedge bus_clk) copy <= count[6];
  always @(negedge bus_clk) fall <= ^shift;
  assign out_fall = fall;
  assign out_through = in_a & in_b;

  // A gated copy of bus_clk, late enough to break hold.
  wire [3:0] gated;
  assign gated[0] = bus_clk;
  genvar i;
  for (i = 0; i < 3; i = i + 1) begin : delay
    (* keep *) SB_LUT4 #(.LUT_INIT(16'h8888)) lut (.I0(gated[i]), .I1(gate), .I2(1'b0), .I3(1'b0), .O(gated[i+1]));
  end
  reg late = 0;
  always @(posedge gated[3]) late <= shift[5];
  assign out_late = late;

  // A divided clock that gets no global network.
  reg [19:0] slow = 0;
  always @(posedge count[7]) slow <= {slow[18:0], ~^slow[19:12]};
  assign out_slow = slow[19];
endmodule
