// Each example misses its clock with nextpnr alone, and meets it after the one change that it describes.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { lacks, ROOT, scratchFolder } from '../support/environment.ts';
import { icetimeMhz } from '../support/icetime.ts';

const STAND_INS = join(ROOT, 'dist', 'stand-ins');
const STAND_IN = join(STAND_INS, 'nextpnr-ice40');

const FLOWS = [
  {
    flow: 'Amaranth',
    needs: 'amaranth-rpc',
    command: ['python3', 'amaranth/popcount.py'],
    output: 'build/top',
    plain: {},
    change: { NEXTPNR_ICE40: STAND_IN },
  },
  {
    flow: 'LiteX',
    needs: 'litex_term',
    command: ['python3', 'litex/popcount.py'],
    output: 'build/top',
    plain: {},
    change: { PATH: [STAND_INS, process.env.PATH].join(delimiter) },
  },
  {
    flow: 'the Makefile',
    needs: 'make',
    command: ['make'],
    output: 'frame_sync',
    plain: { NEXTPNR: 'nextpnr-ice40' },
    change: { NEXTPNR: STAND_IN },
  },
];

for (const { flow, needs, command, output, plain, change } of FLOWS) {
  test.skipIf(lacks(needs, 'yosys', 'nextpnr-ice40', 'icepack'))(
    `${flow} meets its clock with one variable set`,
    () => {
      const cwd = scratchFolder();
      cpSync(join(ROOT, 'examples'), cwd, { recursive: true, filter: (path) => !/\.(asc|bin)$/.test(path) });
      const run = (env) =>
        spawnSync(command[0], command.slice(1), { cwd, encoding: 'utf8', env: { ...process.env, ...env } });

      const missed = run(plain);
      expect(missed.status).not.toBe(0);
      expect(missed.stderr).toContain('ERROR: Max frequency');
      const targetMhz = Number(/ERROR: .*FAIL at ([\d.]+) MHz/.exec(missed.stderr)[1]);

      const met = run(change);
      expect(met.status, met.stderr).toBe(0);
      const { outcome, clocks } = JSON.parse(
        readFileSync(join(cwd, `${output}.reflop.d`, 'report.json'), 'utf8'),
      );
      expect([outcome.kind, Object.values(clocks)[0].targetMhz]).toEqual([
        'target-met',
        expect.closeTo(targetMhz, 1),
      ]);

      // IceStorm times what the flow itself has packed. Its model differs from nextpnr's by a few percent.
      const evidence = join(cwd, `${output}.reflop.d`);
      rmSync(join(evidence, 'closed.asc'));
      spawnSync('iceunpack', [`${output}.bin`, join(evidence, 'closed.asc')], { cwd });
      expect(icetimeMhz(evidence)).toBeGreaterThan(0.95 * targetMhz);
    },
  );
}
