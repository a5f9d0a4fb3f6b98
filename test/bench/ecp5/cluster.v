// A ring of CORES processors, each with a memory of its own and a mailbox to the next.
module node (
    input  wire        clk,
    input  wire        rst,
    input  wire [31:0] inbox,
    output reg  [31:0] outbox = 0
);
  wire valid;
  wire [31:0] address, written;
  wire [3:0] strobes;
  reg ready = 0, running = 0, from_inbox = 0;
  reg [31:0] memory[0:511];
  reg [31:0] word;
  integer lane;
  always @(posedge clk) begin
    running <= !rst;
    ready <= valid && !ready;
    from_inbox <= address[31];
    word <= memory[address[10:2]];
    for (lane = 0; lane < 4; lane = lane + 1)
      if (valid && strobes[lane] && !address[31]) memory[address[10:2]][8*lane+:8] <= written[8*lane+:8];
    if (valid && strobes[0] && address[31]) outbox <= written;
  end
  picorv32 #(.BARREL_SHIFTER(1)) core (
      .clk(clk), .resetn(running), .mem_valid(valid), .mem_ready(ready), .mem_addr(address),
      .mem_wdata(written), .mem_wstrb(strobes), .mem_rdata(from_inbox ? inbox : word),
      .pcpi_wr(1'b0), .pcpi_rd(32'b0), .pcpi_wait(1'b0), .pcpi_ready(1'b0), .irq(32'b0)
  );
endmodule

module cluster #(parameter CORES = 1) (
    input  wire clk,
    input  wire rst_in,
    input  wire rx,
    output reg  tx = 0
);
  wire [31:0] mail[0:CORES];
  reg [31:0] received = 0;
  reg [1:0] rst = 3;
  always @(posedge clk) begin
    rst <= {rst[0], rst_in};
    received <= {received[30:0], rx};
    tx <= ^mail[CORES];
  end
  assign mail[0] = received;
  genvar i;
  for (i = 0; i < CORES; i = i + 1) begin : ring
    node core (.clk(clk), .rst(rst[1]), .inbox(mail[i]), .outbox(mail[i+1]));
  end
endmodule
