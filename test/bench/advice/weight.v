// How many bits of a word are set.
module weight (input clk, input [47:0] in, output reg [5:0] ones = 0);
  reg [47:0] word = 0;
  reg [5:0] count;
  integer i;
  always @* begin
    count = 0;
    for (i = 0; i < 48; i = i + 1) count = count + word[i];
  end
  always @(posedge clk) begin
    word <= in;
    ones <= count;
  end
endmodule
