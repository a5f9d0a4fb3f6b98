// The ECP5's models, against the sources that Yosys maps to those blocks. Nothing public simulates its block RAM.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readInput } from '../../../../service/io/files.ts';
import { verifyOnThisThread } from '../../../../service/jobs/verify/verify.ts';
import { lacks, scratchFolder } from '../../../support/environment.ts';

const memory = (name, width, style, behaviour) => `
  (* ram_style = "${style}" *) reg [${width - 1}:0] ${name}[0:31];
  initial for (i = 0; i < 32; i = i + 1) ${name}[i] = 40'h9e3779b97f * (i + 1) >> 3;
  ${behaviour}`;
const SOURCE = `
  module top(input clk, we, en, input [1:0] lanes, input [4:0] to, from, input [35:0] d, input signed [17:0] a, b,
             output reg [3:0] q1, output reg [17:0] q2, output reg [35:0] q3, output reg [8:0] q4, output [2:0] q5, output [35:0] p);
    integer i;
    ${memory('m1', 4, 'block', 'always @(posedge clk) if (en) begin if (we) m1[to] <= d; else q1 <= m1[to]; end')}
    ${memory(
      'm2',
      18,
      'block',
      `always @(posedge clk) begin q2 <= m2[to];
      if (lanes[0]) m2[to][8:0] <= d[8:0]; if (lanes[1]) m2[to][17:9] <= d[17:9]; end`,
    )}
    ${memory('m3', 36, 'block', 'always @(posedge clk) if (we) m3[to] <= d; else if (en) q3 <= m3[from];')}
    ${memory('m4', 9, 'block', 'always @(posedge clk) if (we) begin m4[to] <= d; q4 <= d; end else q4 <= m4[to];')}
    ${memory('m5', 3, 'distributed', 'always @(negedge clk) if (we) m5[to] <= d; assign q5 = m5[from];')}
    assign p = a * b;
  endmodule`;

test.skipIf(lacks('yosys'))(
  'memories of several shapes and a product are proved against synth_ecp5',
  { timeout: 240_000 },
  async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'top.v'), SOURCE);
    execFileSync('yosys', ['-q', '-p', 'synth_ecp5 -json top.json', 'top.v'], { cwd });
    const [first, second] = ['top.v', 'top.json'].map((name) => readInput(join(cwd, name)));
    const { report } = await verifyOnThisThread({ first, second, effortLimit: 200, skipCertificate: true });
    expect(report.verdict, JSON.stringify(report.reason ?? report.trace?.differences)).toBe('equivalent');
    for (const type of ['DP16KD', 'TRELLIS_DPR16X4', 'MULT18X18D'])
      expect(report.files[1].notes.join()).toContain(type);
  },
);
