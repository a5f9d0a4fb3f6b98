// All the arithmetic stands in one stage, and the stage behind it is empty.
module filter (
    input            clk,
    input      [7:0] in,
    output reg [9:0] out = 0
);
  reg [7:0] a = 0, b = 0, c = 0, d = 0, e = 0;
  always @(posedge clk) {a, b, c, d, e} <= {in, a, b, c, d};

  wire [7:0] rise = b > c ? b - c : c - b;
  wire [7:0] fall = d ^ e;
  reg [9:0] total = 0;
  always @(posedge clk) begin
    total <= rise + fall + {c, 1'b0};
    out   <= total;
  end
endmodule
