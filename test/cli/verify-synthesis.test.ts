// A source against its own synthesis, as a user runs it.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lacks, reflop, scratchFolder } from '../support/environment.ts';

const SOURCE = `
  module store(input clk, write, input [5:0] to, from, input [3:0] data, output reg [3:0] q);
    (* ram_style = "block" *) reg [3:0] words[0:63];
    always @(posedge clk) begin
      if (write) words[to] <= data;
      q <= words[from];
    end
  endmodule
  module top(input clk, write, input [1:0] op, input [5:0] to, from, input signed [12:0] a, b,
             input [11:0] c, d, e, f, output [3:0] q, output reg [25:0] p, output reg [11:0] sum, output reg [3:0] y);
    store memory(clk, write, to, from, c[3:0], q);
    always @(posedge clk) begin
      p <= a * b;
      sum <= (c + d) + (e + f) + a;
      case (op) 0: y <= c & d; 1: y <= c | d; 2: y <= c - d; default: y <= 4'bx; endcase
    end
  endmodule`;

describe.skipIf(lacks('yosys'))(
  'a design with a memory, a product, a sum and an x',
  { timeout: 180_000 },
  () => {
    const cwd = scratchFolder();
    const run = (...args) => reflop(args, { cwd });
    function synthesise(name, text) {
      writeFileSync(join(cwd, `${name}.v`), text);
      execFileSync('yosys', ['-q', '-p', `synth_ice40 -dsp -top top -json ${name}.json`, `${name}.v`], {
        cwd,
      });
    }

    test('is proved against its synthesis, with a certificate that checks', () => {
      synthesise('design', SOURCE);
      const { status, stdout } = run('verify', 'design.v', 'design.json', '--dont-care', '-o', 'proof');
      expect(stdout).toMatch(/model of the ICESTORM_RAM.*old data/);
      expect(stdout).toMatch(/model of the ICESTORM_DSP/);
      expect(status).toBe(0);
      expect(run('check', 'proof', 'design.v', 'design.json')).toMatchObject({
        status: 0,
        stdout: expect.stringContaining('an x'),
      });
    });

    test('differs from the synthesis of a source whose product is unsigned', () => {
      synthesise('faulty', SOURCE.replace('a * b', '$unsigned(a) * b'));
      writeFileSync(join(cwd, 'design.v'), SOURCE);
      const { trace } = JSON.parse(run('verify', 'design.v', 'faulty.json', '--dont-care', '--json').stdout);
      expect(trace.differences.every(({ name }) => name.startsWith('p['))).toBe(true);
    });
  },
);
