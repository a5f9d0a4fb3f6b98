// Long division, a bit to a step.
module divider (input clk, input [7:0] a_in, input [3:0] b_in, output reg [7:0] quotient = 0);
  // The remainder, and below it the dividend as it turns into the quotient.
  function [11:0] step(input [11:0] x, input [3:0] divisor);
    reg [5:0] trial;
    begin
      trial = {1'b0, x[11:7]} - divisor;
      step  = {trial[5] ? x[10:7] : trial[3:0], x[6:0], !trial[5]};
    end
  endfunction
  reg [7:0] a = 0;
  reg [3:0] b = 0;
`ifdef EDITED
  reg [11:0] half = 0;
  reg [3:0] d = 0;
  always @(posedge clk) {half, d} <= {step(step(step(step(a, b), b), b), b), b};
`else
  wire [11:0] half = step(step(step(step(a, b), b), b), b);
  wire [3:0] d = b;
`endif
  always @(posedge clk) begin
    {a, b} <= {a_in, b_in};
    quotient <= step(step(step(step(half, d), d), d), d);
  end
endmodule
