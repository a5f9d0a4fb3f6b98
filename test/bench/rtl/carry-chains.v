// Wide sums, differences and comparisons.
module top(input clk, rst, input [1:0] op, input [31:0] a, b, c, output reg [31:0] y, output reg less, output wrap);
  reg [47:0] phase;
  assign wrap = phase[47];
  always @(posedge clk) begin
    phase <= rst ? 0 : phase + {a, b[15:0]};
    less <= $signed(a) < $signed(b);
    case (op)
      0: y <= a + b + c;
      1: y <= a - b - c + 1;
      2: y <= y + a + (b >> 1) - c;
      3: y <= -a;
    endcase
  end
endmodule
