module multiplier (input clk, input [7:0] a_in, b_in, output reg [15:0] product = 0);
  reg [7:0] a = 0, b = 0;
  reg [11:0] low = 0, high = 0;
  always @(posedge clk) begin
    {a, b} <= {a_in, b_in};
`ifdef EDITED
    low <= a * b[3:0];
    high <= a * b[7:4];
    product <= low + {high, 4'b0};
`else
    product <= a * b;
`endif
  end
endmodule
