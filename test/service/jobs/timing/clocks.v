// Clocks that are related in every way, and a pad with registers.
module top (input reference, input base, input reset, input d, inout io, output reg [4:0] q);
  wire zero, quarter;
  SB_PLL40_2F_CORE #(.FEEDBACK_PATH("PHASE_AND_DELAY"), .DIVF(1), .DIVQ(2), .FILTER_RANGE(4),
      .PLLOUT_SELECT_PORTA("SHIFTREG_0deg"), .PLLOUT_SELECT_PORTB("SHIFTREG_90deg"))
      pll (.REFERENCECLK(reference), .PLLOUTGLOBALA(zero), .PLLOUTGLOBALB(quarter), .RESETB(1'b1), .BYPASS(1'b0));
  reg [3:0] early = 0;
  reg sampled = 0, returned = 0;
  always @(posedge zero) begin early <= {early[2:0], d}; returned <= sampled; q[0] <= returned; end
  always @(posedge quarter) sampled <= ^early;

  reg [11:0] s = 0;
  reg [1:0] count = 0;
  reg sixth = 0;
  always @(posedge base) begin
    s <= {s[10:0], d};
    count <= reset || count == 2 ? 0 : count + 1;
    if (count == 2) sixth <= ~sixth;
  end
  reg [3:0] slow = 0;
  always @(posedge sixth) begin slow <= s[3:0]; q[1] <= ^slow; end

  // When this one ticks depends on the data.
  reg strobe = 0, strobed = 0;
  always @(posedge base) strobe <= ^{s[11:4], d, reset, io_in, early[3], sampled};
  always @(posedge strobe) begin strobed <= ~strobed; q[2] <= strobed; end

  wire late;
  (* keep *) SB_LUT4 #(.LUT_INIT(16'haaaa)) delay (.I0(base), .O(late));
  reg behind = 0;
  always @(posedge late) behind <= s[11];
  always @(posedge base) q[3] <= behind;

  wire io_in;
  SB_IO #(.PIN_TYPE(6'b110100)) pad (.PACKAGE_PIN(io), .INPUT_CLK(base), .OUTPUT_CLK(base), .D_IN_0(io_in),
      .D_OUT_0(s[0]), .OUTPUT_ENABLE(s[5:0] * s[11:6] > 12'd700));
  always @(posedge base) q[4] <= io_in;
endmodule
