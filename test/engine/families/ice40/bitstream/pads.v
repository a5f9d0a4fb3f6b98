// Every mode of a pad, every kind of register, and a carry chain over three tiles. It fits the smallest die.
module top(input clk, input rst, input hold, input [3:0] d, inout io, output [4:0] q);
  wire clock, sampled, rising, falling, latched, plain, back;
  SB_GB_IO #(.PIN_TYPE(6'b000001)) clock_pad(.PACKAGE_PIN(clk), .GLOBAL_BUFFER_OUTPUT(clock));
  SB_IO #(.PIN_TYPE(6'b000000), .PULLUP(1)) in0(.PACKAGE_PIN(d[0]), .INPUT_CLK(clock), .D_IN_0(sampled));
  SB_IO #(.PIN_TYPE(6'b000000)) in1(.PACKAGE_PIN(d[1]), .INPUT_CLK(clock), .D_IN_0(rising), .D_IN_1(falling));
  SB_IO #(.PIN_TYPE(6'b000011)) in2(.PACKAGE_PIN(d[2]), .LATCH_INPUT_VALUE(hold), .D_IN_0(latched));
  assign plain = d[3];

  reg [17:0] sum = 0;
  reg cleared = 0, set = 0, late = 0, gated = 0;
  always @(posedge clock) sum <= sum + {sum[3:0], sum[13:4], sampled, rising, falling, latched};
  always @(posedge clock or posedge rst) if (rst) cleared <= 0; else cleared <= sum[17] ^ back;
  always @(posedge clock) if (plain) set <= rst | (sum[9] ^ cleared);
  always @(negedge clock) late <= set ^ sum[5];
  always @(posedge clock) if (sum[2]) gated <= rst ? 0 : late ^ sum[12];

  SB_IO #(.PIN_TYPE(6'b101001)) both(.PACKAGE_PIN(io), .OUTPUT_ENABLE(sum[1]), .D_OUT_0(gated), .D_IN_0(back));
  SB_IO #(.PIN_TYPE(6'b010101)) out0(.PACKAGE_PIN(q[0]), .OUTPUT_CLK(clock), .D_OUT_0(set));
  SB_IO #(.PIN_TYPE(6'b010001)) out1(.PACKAGE_PIN(q[1]), .OUTPUT_CLK(clock), .D_OUT_0(sum[16]), .D_OUT_1(late));
  SB_IO #(.PIN_TYPE(6'b111101)) out2(.PACKAGE_PIN(q[2]), .OUTPUT_CLK(clock), .OUTPUT_ENABLE(sum[3]), .D_OUT_0(cleared));
  assign q[3] = gated;

`ifdef FULL
  // Enough logic to use most of the smallest die, stirred so that a wrong bit anywhere soon shows.
  reg [111:0] pool = 0;
  reg [23:0] total = 0;
  always @(posedge clock) begin
    pool <= {pool[110:0], plain} ^ ({pool[104:0], pool[111:105]} & ~{pool[92:0], pool[111:93]}) ^ sum;
    total <= total + (pool[23:0] ^ pool[87:64]);
  end
  wire stirred = ^{total[23:20], pool[111:108]};
`elsif RAM
  reg [15:0] words[0:255];
  reg [15:0] word = 0;
  integer i;
  initial for (i = 0; i < 256; i = i + 1) words[i] = i * 40503;
  always @(posedge clock) begin
    if (&sum[11:9]) words[sum[15:8]] <= sum[17:2];
    word <= words[sum[7:0]];
  end
  wire stirred = ^word;
`else
  wire stirred = 0;
`endif
  assign q[4] = sum[7] ^ sum[15] ^ plain ^ stirred;
endmodule
