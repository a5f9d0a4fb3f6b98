// A filter with constant coefficients, in logic.
module top(input clk, input signed [7:0] x, output reg signed [15:0] y);
  reg signed [7:0] a, b, c, d;
  always @(posedge clk) begin
    {d, c, b, a} <= {c, b, a, x};
    y <= a * 3 + b * 10 + c * 10 - d * 5;
  end
endmodule
