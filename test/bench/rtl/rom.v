module top(input clk, input [7:0] address, output reg [15:0] q);
  reg [15:0] words[0:255];
  integer i;
  initial for (i = 0; i < 256; i = i + 1) words[i] = i * i * 40503 + i;
  always @(posedge clk) q <= words[address];
endmodule
