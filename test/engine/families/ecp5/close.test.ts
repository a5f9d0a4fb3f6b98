// `reflop close` on the ECP5, as a user runs it.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { abcVerdict, ECP5_TOOLS, NEXTPNR_ECP5, runTool } from '../../../support/ecp5.ts';
import { lacks, reflop, scratchFolder } from '../../../support/environment.ts';

describe.skipIf(lacks(...ECP5_TOOLS))('closing an ECP5 design', { timeout: 900_000 }, () => {
  const folder = scratchFolder();
  const run = (...args) => reflop(args, { cwd: folder });
  const bytesOf = (...path) => readFileSync(join(folder, ...path));

  test('meets the target of the demo, with a certificate that covers the bitstream', () => {
    const { status, stdout, stderr } = run('demo', '--family', 'ecp5', '-o', 'demo', '--json');
    expect(status, stderr).toBe(0);
    const [{ beforeMhz, routedMhz, targetMhz }] = Object.values(JSON.parse(stdout).clocks);
    expect([beforeMhz < targetMhz, routedMhz >= targetMhz]).toEqual([true, true]);
    expect(run('check', 'demo/certificate', 'demo/placed.json', 'demo/closed.json').stdout).toContain('closed.bit');
    expect(abcVerdict(bytesOf('demo', 'placed.json'), bytesOf('demo', 'closed.json'))).toBe('equivalent');
  });

  test('routes a design that is only placed, and works around what it does not model', () => {
    cpSync(fileURLToPath(new URL('oddities.v', import.meta.url)), join(folder, 'oddities.v'));
    runTool('yosys', ['-q', '-p', 'synth_ecp5 -json synth.json', 'oddities.v'], folder);
    const part = ['--um5g-25k', '--package', 'CABGA381'];
    runTool(NEXTPNR_ECP5, ['-q', ...part, '--json', 'synth.json', '--no-route', '--write', 'odd.json'], folder);
    const { status, stdout, stderr } = run('close', 'odd.json', '-o', 'odd', '--freq', '330', '--jobs', '1', '--json');
    expect(status, stderr).toBe(0);
    const { outcome, notes, protectedRegisters } = JSON.parse(stdout);
    expect(outcome.kind).toBe('target-met');
    expect(notes.filter((note) => note.includes('dropped'))).toEqual([]);
    const reasons = protectedRegisters.map(({ reason }) => reason).join();
    for (const reason of ['global reset spares', 'inverted reset']) expect(reasons).toContain(reason);
  });
});
