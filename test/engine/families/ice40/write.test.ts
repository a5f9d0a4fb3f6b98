// Reflop's own delays and bitstreams, against those that nextpnr and icepack write for the same design.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { writeSdf } from '../../../../engine/formats/sdf/writer.ts';
import { readPlacedDesign } from '../../../../service/io/placed-design.ts';
import { runIcepack, runNextpnr } from '../../../../service/tools/ice40/run.ts';
import { lacks, ROOT, scratchFolder } from '../../../support/environment.ts';
import { expectSameDelays } from '../../../support/sdf.ts';

const COUNTER = `module top(input clk, input a, output reg [3:0] q);
  always @(negedge clk) q <= a ? q + 4'd3 : q ^ (q >> 1);
endmodule`;

const rams = (count) => `module top(input clk, input [7:0] at, input w, output [15:0] q);
  wire [15:0] x [0:${count}];
  assign x[0] = {at, ~at}, q = x[${count}];
  genvar i;
  generate for (i = 0; i < ${count}; i = i + 1) begin : ram
    SB_RAM40_4KNR #(.READ_MODE(i % 4), .WRITE_MODE(i / 4 % 4), .INIT_0(256'h1234_5678_9abc * (i + 1)), .INIT_F({8{32'h8000_0100 + i}}))
      r (.RCLKN(clk), .WCLK(clk), .RE(1'b1), .WE(w), .RADDR({3'b0, at}), .WADDR({3'b0, at}), .WDATA(x[i]), .RDATA(x[i + 1]));
  end endgenerate
endmodule`;

const PINS = 'set_io pll_pin 35\nset_io global_pin 20\nset_io -pullup yes -pullup_resistor 10K select 2\n';
const source = (...path) => readFileSync(join(ROOT, 'test', ...path), 'utf8');
const DESIGNS = [
  ['a falling-edge counter', COUNTER, '--lp384 --package qn32'],
  ['two clocks, RAM and resets', source('cli', 'hazards.v'), '--hx1k --package tq144'],
  ['most RAMs of a die', rams(26), '--hx8k --package ct256'],
  [
    'hard blocks of every kind',
    source('fixtures', 'hard_blocks.v'),
    '--up5k --package sg48 --pcf pins --pcf-allow-unconstrained',
  ],
  ['most RAMs of a die', rams(26), '--up5k --package sg48'],
  ['most RAMs of a die', rams(17), '--u4k --package sg48'],
];

async function place(verilog, part) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'top.v'), verilog);
  execFileSync('yosys', ['-q', '-p', 'synth_ice40 -json in.json', 'top.v'], { cwd, stdio: 'pipe' });
  const args = `${part} --json in.json --timing-allow-fail --write design --sdf sdf --asc asc`;
  const { files } = await runNextpnr(args.split(' '), {
    'in.json': readFileSync(join(cwd, 'in.json')),
    pins: PINS,
  });
  const [design, sdf] = ['design', 'sdf'].map((name) => ({ name, bytes: files[name] }));
  return { design, sdf, asc: files.asc };
}

/** In no order, and without the comment that names the tool. */
const sections = (asc) => Buffer.from(asc).toString().trim().split(/\n+\./).slice(1).sort();

describe.skipIf(lacks('yosys')).each(DESIGNS)('%s, %#', (_, verilog, part) => {
  let placed, design, writer;
  beforeAll(async () => {
    placed = await place(verilog, part);
    design = readPlacedDesign(placed.design, placed.sdf);
    writer = design.writerOf(design.module);
  });

  test("gets nextpnr's configuration and icepack's bitstream", async () => {
    const bitstreams = await writer.bitstreams();
    expect(sections(bitstreams.get('asc'))).toEqual(sections(placed.asc));
    expect(Buffer.compare(bitstreams.get('bin'), await runIcepack(placed.asc))).toBe(0);
  });

  test("gets nextpnr's delays", () => {
    const delays = writer.delays(design.sdf, design.edit(design.delays).wiring);
    expectSameDelays(writeSdf(delays), placed.sdf.bytes);
  });
});
