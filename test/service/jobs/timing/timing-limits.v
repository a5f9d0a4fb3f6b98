// Each clock is held by another kind of limit.
module timing_limits (
    input loop_clk, ram_clk, kept_clk, enable_clk, pad_clk, free_clk, sync_clk, in,
    output loop_out, ram_out, kept_out, enable_out, pad_out, free_out, sync_out
);
  reg [11:0] sum = 1;
  always @(posedge loop_clk) sum <= sum + {sum[0], sum[11:1]};
  assign loop_out = ^sum;

  (* no_rw_check *) reg [15:0] memory[0:255];
  reg [15:0] word;
  initial memory[0] = 1;
  wire [15:0] scrambled;
  deep #(6) ram_logic (word[7:0], scrambled[0]);
  assign scrambled[15:1] = word[14:0];
  always @(posedge ram_clk) begin
    memory[word[15:8]] <= scrambled;
    word <= memory[word[7:0]];
  end
  assign ram_out = word[15];

  wire [7:0] kept_in;
  wire kept_next;
  (* keep *) reg first = 0, second = 0;
  reg [5:0] tail = 0;
  feed kept_feed (kept_clk, in, kept_in);
  deep #(6) kept_logic ({kept_in[7:1], first}, kept_next);
  always @(posedge kept_clk) {first, second, tail} <= {kept_in[0], kept_next, tail[4:0], second};
  assign kept_out = tail[5];

  wire [7:0] enable_in;
  wire enable;
  reg gated = 0, held = 0;
  reg [5:0] after = 0;
  feed enable_feed (enable_clk, in, enable_in);
  deep #(6) enable_logic ({enable_in[7:1], gated}, enable);
  always @(posedge enable_clk) begin
    if (enable_in[0]) gated <= enable_in[1];
    if (enable) held <= enable_in[2];
    after <= {after[4:0], held};
  end
  assign enable_out = after[5];

  wire pad_next;
  SB_IO #(.PIN_TYPE(6'b010101)) pad (.PACKAGE_PIN(pad_out), .OUTPUT_CLK(pad_clk), .D_OUT_0(pad_next));
  reg sample = 0;
  always @(posedge pad_clk) sample <= in;
  deep #(6) pad_logic ({8{sample}}, pad_next);

  wire [7:0] free_in;
  wire free_next;
  reg [5:0] spare = 0;
  feed free_feed (free_clk, in, free_in);
  deep #(6) free_logic (free_in, free_next);
  always @(posedge free_clk) spare <= {spare[4:0], free_next};
  assign free_out = spare[5];

  wire sync_next;
  reg meta = 0, stable = 0;
  (* keep *) reg result = 0;
  reg [5:0] early = 0;
  deep #(6) sync_logic ({8{stable}}, sync_next);
  always @(posedge sync_clk) {meta, stable, result, early} <= {sum[0], meta, sync_next, early[4:0], result};
  assign sync_out = early[5];
endmodule

// Eight bits with registers to spare behind them.
module feed (input clk, in, output [7:0] out);
  reg [13:0] line = 0;
  always @(posedge clk) line <= {line[12:0], in};
  assign out = line[13:6];
endmodule

// A chain of LUTs that synthesis cannot shorten, from bit 0 to the output.
module deep #(parameter DEPTH = 1) (input [7:0] in, output out);
  wire [DEPTH:0] chain;
  assign chain[0] = in[0];
  genvar i;
  for (i = 0; i < DEPTH; i = i + 1) begin : step
    SB_LUT4 #(.LUT_INIT(16'h6666)) lut (.I0(chain[i]), .I1(in[i+1]), .I2(1'b0), .I3(1'b0), .O(chain[i+1]));
  end
  assign out = chain[DEPTH];
endmodule
