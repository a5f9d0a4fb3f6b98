module top(input clk, push, pop, input [15:0] data, output reg [15:0] q, output full, empty);
  reg [15:0] words[0:127];
  reg [7:0] head = 0, tail = 0;
  assign empty = head == tail;
  assign full = head == {~tail[7], tail[6:0]};
  always @(posedge clk) begin
    if (push && !full) begin
      words[head[6:0]] <= data;
      head <= head + 1;
    end
    if (pop && !empty) begin
      q <= words[tail[6:0]];
      tail <= tail + 1;
    end
  end
endmodule
