module top(input clk, clear, input signed [11:0] a, input signed [13:0] b, output reg signed [31:0] total);
  reg signed [11:0] x;
  reg signed [13:0] y;
  always @(posedge clk) begin
    x <= a;
    y <= b;
    total <= clear ? 0 : total + x * y;
  end
endmodule
