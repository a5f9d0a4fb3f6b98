module divider (input clk, input [7:0] a_in, input [3:0] b_in, output reg [7:0] quotient = 0);
  reg [7:0] a = 0;
  reg [3:0] b = 1;
  always @(posedge clk) begin
    {a, b} <= {a_in, b_in};
    quotient <= a / b;
  end
endmodule
