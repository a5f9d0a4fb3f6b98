// Counts the bits that differ between samples. All the work stands in one stage, and the stage behind it is empty.
module filter (
    input            clk,
    input      [7:0] in,
    output reg [4:0] out = 0
);
  reg [7:0] a = 0, b = 0, c = 0, d = 0;
  always @(posedge clk) {a, b, c, d} <= {in, a, b, c};

  wire [23:0] flips = {a, b, c} ^ {b, d, a};
  reg  [ 4:0] ones;
  integer i;
  always @* begin
    ones = 0;
    for (i = 0; i < 24; i = i + 1) ones = ones + flips[i];
  end

  reg [4:0] total = 0;
  always @(posedge clk) total <= ones;
  always @(posedge clk) out <= total;
endmodule
