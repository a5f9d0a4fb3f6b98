module multiplier (input clk, input [7:0] a_in, b_in, output reg [15:0] product = 0);
  reg [7:0] a = 0, b = 0;
  always @(posedge clk) begin
    {a, b} <= {a_in, b_in};
    product <= a * b;
  end
endmodule
