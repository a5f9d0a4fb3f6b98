// Three rounds of an add, rotate and xor hash.
module mixer (input clk, input [31:0] in, output reg [15:0] digest = 0);
  function [31:0] round(input [31:0] x);
    reg [15:0] sum;
    begin
      sum   = x[31:16] + x[15:0];
      round = {{x[8:0], x[15:9]} ^ sum, {sum[10:0], sum[15:11]}};
    end
  endfunction
  reg  [31:0] word = 0;
`ifdef EDITED
  reg  [31:0] twice = 0;
  always @(posedge clk) twice <= round(round(word));
`else
  wire [31:0] twice = round(round(word));
`endif
  wire [31:0] mixed = round(twice);
  always @(posedge clk) begin
    word <= in;
    digest <= mixed[31:16] ^ mixed[15:0];
  end
endmodule
