// What closure must leave alone or take along: a global reset and a register that it spares, an inverted reset,
// an asynchronous load, a gated clock buffer, a clock made in the fabric, and a LUT of seven inputs.
module oddities (
    input  wire       clk,
    input  wire       reset_n,
    input  wire       load,
    input  wire [3:0] din,
    output wire [4:0] dout
);
  wire released;
  TRELLIS_FF #(.GSR("DISABLED"), .REGSET("RESET")) spared (.CLK(clk), .DI(reset_n), .LSR(1'b0), .Q(released));
  GSR global_reset (.GSR(released));

  reg [3:0] taken = 0;
  reg [11:0] state = 12'h9c3;
  reg [2:0] mixed = 0, piped = 3'b010;
  always @(posedge clk) begin
    taken <= din;
    state <= {state[10:0], ^(state & 12'he08)} ^ {3{taken}};
    mixed <= (state[2:0] << state[4:3]) ^ (state[11:9] >> state[6:5]) ^ {3{^state}};
    piped <= taken[0] ? 3'b010 : mixed;
  end

  TRELLIS_FF #(.LSRMUX("INV")) inverted (.CLK(clk), .DI(piped[0] ^ piped[1]), .LSR(taken[1]), .Q(dout[0]));
  TRELLIS_FF #(.LSRMODE("PRLD"), .SRMODE("ASYNC")) loaded (
      .CLK(clk), .DI(piped[1] & piped[2]), .M(taken[2]), .LSR(load), .Q(dout[1])
  );

  wire gated;
  DCCA gate (.CLKI(clk), .CE(taken[3]), .CLKO(gated));
  reg halved = 0, on_gated = 0, on_halved = 0, widest = 0;
  always @(posedge clk) halved <= !halved;
  always @(posedge gated) on_gated <= on_gated ^ piped[2];
  always @(posedge halved) on_halved <= on_halved ^ piped[0];

  wire [7:0] luts;
  wire [3:0] fives;
  wire [1:0] sixes;
  wire seven;
  genvar i;
  for (i = 0; i < 8; i = i + 1) begin : tree
    LUT4 #(.INIT(16'h6b35 * (i + 1))) lut (.A(state[0]), .B(state[1]), .C(state[2]), .D(state[3]), .Z(luts[i]));
    if (i < 4) PFUMX five (.ALUT(luts[2*i]), .BLUT(luts[2*i+1]), .C0(state[4]), .Z(fives[i]));
    if (i < 2) L6MUX21 six (.D0(fives[2*i]), .D1(fives[2*i+1]), .SD(state[5]), .Z(sixes[i]));
  end
  L6MUX21 root (.D0(sixes[0]), .D1(sixes[1]), .SD(state[6]), .Z(seven));
  always @(posedge clk) widest <= seven;
  assign dout[4:2] = {widest, on_halved, on_gated};
endmodule
