module top(input clk, write, input [8:0] to, from, input [7:0] data, output reg [7:0] q);
  reg [7:0] words[0:511];
  always @(posedge clk) begin
    if (write) words[to] <= data;
    q <= words[from];
  end
endmodule
