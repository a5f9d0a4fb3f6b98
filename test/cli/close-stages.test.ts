import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { reflop, scratchFolder } from '../support/environment.ts';
import { exampleFiles } from '../support/projects.ts';

function close(...options) {
  const folder = scratchFolder();
  const { status, stdout, stderr } = reflop(['close', exampleFiles(), '-o', folder, '--json', ...options]);
  const report = stdout && JSON.parse(stdout);
  const bytes = (name) => readFileSync(join(folder, name));
  return { status, stderr, report, bytes, clock: report && Object.values(report.clocks)[0] };
}

function sdc(text) {
  const path = join(scratchFolder(), 'top.sdc');
  writeFileSync(path, text);
  return path;
}

test('nextpnr makes the same bits and frequency of a result as Reflop does', () => {
  const [own, checked] = [close('--freq', '100'), close('--freq', '100', '--cross-check')];
  expect(own.report.changes.length).toBeGreaterThan(0);
  expect(checked.report.clocks).toEqual(own.report.clocks);
  expect(Buffer.compare(checked.bytes('closed.bin'), own.bytes('closed.bin'))).toBe(0);
});

test('a maximum delay that is out of reach is a miss, though the clock meets its target', () => {
  const constraints = sdc('create_clock -period 50 [get_ports clk]\nset_max_delay 0.1 -to [all_outputs]\n');
  const { status, report } = close('--sdc', constraints, '--time-limit', '4', '--jobs', '1');
  expect([status, report.outcome.kind]).toEqual([4, 'target-missed']);
});

test('a constraint that is not applied keeps "met" from being said, and --strict refuses it', () => {
  const constraints = sdc(
    'create_clock -period 11 [get_ports clk]\nset_false_path -from [get_cells nothing]\n',
  );
  expect(close('--sdc', constraints).report.outcome.kind).toBe('improved');
  const { status, stderr } = close('--sdc', constraints, '--strict');
  expect([status, stderr]).toEqual([2, expect.stringContaining('line 2')]);
});
