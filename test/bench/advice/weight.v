// How many bits of a word are set.
module weight (input clk, input [47:0] in, output reg [5:0] ones = 0);
  function [5:0] count(input [47:0] bits);
    integer i;
    begin
      count = 0;
      for (i = 0; i < 48; i = i + 1) count = count + bits[i];
    end
  endfunction
  reg [47:0] word = 0;
  reg [3:0] a = 0, b = 0, c = 0, d = 0;
  always @(posedge clk) begin
    word <= in;
`ifdef EDITED
    a <= count(word[11:0]);
    b <= count(word[23:12]);
    c <= count(word[35:24]);
    d <= count(word[47:36]);
    ones <= a + b + c + d;
`else
    ones <= count(word);
`endif
  end
endmodule
