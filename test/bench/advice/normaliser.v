// Shifts a difference left until its top bit is set, as a floating-point adder does.
module normaliser (input clk, input [15:0] a_in, b_in, output reg [15:0] mantissa = 0);
  reg [15:0] a = 0, b = 0;
  wire [15:0] s0 = a - b;
`ifdef EDITED
  reg [15:0] s1 = 0;
  always @(posedge clk) s1 <= s0[15:8] ? s0 : s0 << 8;
`else
  wire [15:0] s1 = s0[15:8] ? s0 : s0 << 8;
`endif
  wire [15:0] s2 = s1[15:12] ? s1 : s1 << 4;
  wire [15:0] s3 = s2[15:14] ? s2 : s2 << 2;
  always @(posedge clk) begin
    {a, b} <= {a_in, b_in};
    mantissa <= s3[15] ? s3 : s3 << 1;
  end
endmodule
