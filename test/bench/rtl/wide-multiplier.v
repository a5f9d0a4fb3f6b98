// Too wide for one DSP block.
module top(input clk, input [23:0] a, input [19:0] b, output reg [43:0] p);
  always @(posedge clk) p <= a * b;
endmodule
