// The greatest of eight 6-bit readings.
module maximum (input clk, input [47:0] in, output reg [5:0] greatest = 0);
  function [5:0] max(input [5:0] a, b);
    max = a > b ? a : b;
  endfunction
  reg [47:0] r = 0;
  wire [5:0] left = max(max(r[5:0], r[11:6]), max(r[17:12], r[23:18]));
  wire [5:0] right = max(max(r[29:24], r[35:30]), max(r[41:36], r[47:42]));
  reg [5:0] left_held = 0, right_held = 0;
  always @(posedge clk) begin
    r <= in;
`ifdef EDITED
    {left_held, right_held} <= {left, right};
    greatest <= max(left_held, right_held);
`else
    greatest <= max(left, right);
`endif
  end
endmodule
