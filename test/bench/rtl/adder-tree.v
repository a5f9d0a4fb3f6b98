// Eight samples summed in one expression, which synthesis turns into a carry-save tree.
module top(input clk, input [11:0] sample, output reg [14:0] sum);
  reg [11:0] a, b, c, d, e, f, g, h;
  always @(posedge clk) begin
    {h, g, f, e, d, c, b, a} <= {g, f, e, d, c, b, a, sample};
    sum <= ((a + b) + (c + d)) + ((e + f) + (g + h));
  end
endmodule
