// Synthesis gives the states a one-hot code, so the two agree only after a reset.
module top(input clk, rst, start, ack, input [15:0] length, output reg [15:0] count, output busy, done);
  reg [3:0] state;
  reg [11:0] timer;
  assign busy = state != 0;
  assign done = state == 10;
  always @(posedge clk) begin
    timer <= timer + 1;
    case (state)
      0: if (start) state <= 1;
      1: begin count <= length; state <= 2; end
      2: begin timer <= 0; state <= 3; end
      3: if (ack) state <= 4; else if (&timer) state <= 7;
      4: begin count <= count - 1; state <= 5; end
      5: state <= count == 0 ? 6 : 2;
      6: if (!ack) state <= 10;
      7: begin timer <= 0; state <= 8; end
      8: if (timer == 3000) state <= 9;
      9: if (start) state <= 2; else state <= 12;
      10: state <= 0;
      12: if (ack) state <= 0;
      default: state <= 0;
    endcase
    if (rst) begin state <= 0; timer <= 0; count <= 0; end
  end
endmodule
