// `reflop close` on the ECP5, as a user runs it.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { abcVerdict, ECP5_TOOLS, NEXTPNR_ECP5, placeAndRoute, runTool } from '../../../support/ecp5.ts';
import { lacks, reflop, scratchFolder } from '../../../support/environment.ts';

test.skipIf(lacks(...ECP5_TOOLS))(
  'closes a design that is only placed, around what it does not model, and proves the bitstream',
  { timeout: 900_000 },
  () => {
    const folder = scratchFolder();
    const run = (...args) => reflop(args, { cwd: folder });
    cpSync(fileURLToPath(new URL('oddities.v', import.meta.url)), join(folder, 'oddities.v'));
    runTool('yosys', ['-q', '-p', 'synth_ecp5 -json synth.json', 'oddities.v'], folder);
    const part = ['--um5g-25k', '--package', 'CABGA381'];
    runTool(
      NEXTPNR_ECP5,
      ['-q', ...part, '--json', 'synth.json', '--no-route', '--write', 'odd.json'],
      folder,
    );

    const { status, stdout, stderr } = run(
      'close',
      'odd.json',
      '-o',
      'out',
      '--freq',
      '440',
      '--jobs',
      '1',
      '--json',
    );
    expect(status, stderr).toBe(0);
    const { clocks, notes, protectedRegisters } = JSON.parse(stdout);
    expect(Math.min(...Object.values(clocks).map(({ beforeMhz }) => beforeMhz))).toBeLessThan(440);
    expect(Math.min(...Object.values(clocks).map(({ routedMhz }) => routedMhz))).toBeGreaterThanOrEqual(440);
    expect(notes.filter((note) => note.includes('dropped'))).toEqual([]);
    const reasons = protectedRegisters.map(({ reason }) => reason).join();
    for (const reason of ['global reset spares', 'inverted reset']) expect(reasons).toContain(reason);

    const designs = ['odd.json', 'out/closed.json'];
    expect(run('check', 'out/certificate', ...designs).stdout).toContain('closed.bit');
    expect(abcVerdict(...designs.map((name) => readFileSync(join(folder, name))))).toBe('equivalent');
  },
);

test.skipIf(lacks(...ECP5_TOOLS))(
  'proves a LUT RAM that uses one bit of its four',
  { timeout: 300_000 },
  () => {
    const folder = scratchFolder();
    const verilog = `module narrow(input clk, write, d, input [3:0] to, from, output q);
    wire [3:0] word;
    TRELLIS_DPR16X4 ram(.WCK(clk), .WRE(write), .WAD(to), .RAD(from), .DI({3'bx, d}), .DO(word));
    assign q = word[0];
  endmodule`;
    writeFileSync(join(folder, 'narrow.v'), verilog);
    runTool('yosys', ['-q', '-p', 'synth_ecp5 -json narrow.synth.json', 'narrow.v'], folder);
    placeAndRoute(folder, 'narrow', ['--12k', '--package', 'CABGA381']);
    const [{ cells }] = Object.values(JSON.parse(readFileSync(join(folder, 'narrow.json'), 'utf8')).modules);
    const { connections } = Object.values(cells).find(({ type }) => type === 'TRELLIS_RAMW');
    expect(['A1', 'B1', 'C1', 'D1'].filter((pin) => connections[pin]?.length > 0)).toHaveLength(1);
    const { status, stdout } = reflop(['verify', 'narrow.json', 'narrow.config'], { cwd: folder });
    expect(status, stdout).toBe(0);
  },
);
