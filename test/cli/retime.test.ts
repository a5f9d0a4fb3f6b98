import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { corpus, lacks, reflop, ROOT, scratchFolder } from '../support/environment.ts';

const EXAMPLE = join(ROOT, 'examples', 'pipeline.blif');

function retime(input, args = [], name = 'out.blif') {
  const output = join(scratchFolder(), name);
  const run = reflop(['retime', input, '-o', output, '--json', ...args]);
  return { ...run, output, report: run.stdout ? JSON.parse(run.stdout) : undefined };
}

function written(name, text) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return path;
}

test('the example reaches its least period, proved, with its curve as JSON and SVG', () => {
  const svg = join(scratchFolder(), 'curve.svg');
  const { status, report } = retime(EXAMPLE, ['--svg', svg], 'out.aig');
  expect(status).toBe(0);
  expect(report.proof.verdict).toBe('equivalent');
  expect(report.curve.map(({ period, moves }) => [period, moves])).toEqual([
    [7, 0],
    [6, 1],
    [5, 2],
    [4, 3],
    [3, 5],
  ]);
  expect(readFileSync(svg, 'utf8').match(/<circle/g)).toHaveLength(10);
});

test('a period out of reach gives status 4, the best result, and the path that forbids it', () => {
  const output = join(scratchFolder(), 'out.blif');
  const { status, stdout } = reflop(['retime', EXAMPLE, '-o', output, '--period', '2', '--curve']);
  expect(status).toBe(4);
  expect(stdout).toMatch(/7 levels → 3 levels {2}\(target 2 levels: missed\)/);
  expect(stdout).toMatch(/takes 7 levels with 2 registers.*\n {2}d[01] → x1 → .* → stage → parity\n/);
  expect(existsSync(output)).toBe(true);
});

test('a placement gives periods in nanoseconds', () => {
  const args = [
    '--placement',
    join(ROOT, 'examples', 'pipeline.csv'),
    '--wire-delay',
    '0.2',
    '--period',
    '4',
    '--no-verify',
  ];
  const { report } = retime(EXAMPLE, args);
  expect(report).toMatchObject({
    unit: 'ns',
    met: true,
    before: { period: 5.7 },
    proof: { verdict: 'skipped' },
  });
});

test('limits choose an earlier point of the curve', () => {
  expect(retime(EXAMPLE, ['--max-moves', '2', '--no-verify']).report).toMatchObject({
    after: { period: 5 },
    limit: { cause: 'options' },
  });
  expect(retime(EXAMPLE, ['--max-added', '0', '--no-verify']).report.moves.total).toBe(0);
});

test('unknown initial values stay unknown in the file, and the result is proved all the same', () => {
  const input = written(
    'in.blif',
    '.model m\n.inputs a\n.outputs y\n.latch a q 3\n.names q g\n0 1\n.names g y\n0 1\n.end\n',
  );
  const { output, report } = retime(input, ['--unknown-init']);
  expect(report.proof).toMatchObject({ verdict: 'equivalent', isForOnePowerUp: true });
  const { stdout } = reflop(['retime', input, '-o', output, '--unknown-init']);
  expect(stdout).toContain('proved for one power-up state only');
  expect(stdout).not.toContain('proved equivalent');
  expect(readFileSync(output, 'utf8')).toMatch(/^\.latch g g_rt [23]$/m);
  expect(readFileSync(retime(input).output, 'utf8')).toMatch(/^\.latch g g_rt 1$/m);
});

test.each([
  [['--keep', 'nothing'], 'out.blif', /pipeline\.blif: no register or gate is named "nothing"/],
  [['--clock', 'slow'], 'out.blif', /Choose from clk/],
  [['--wire-delay', '1'], 'out.blif', /only with --placement/],
  [[], 'out.txt', /which format/],
])('%j into %s is refused, and nothing is written', (args, name, message) => {
  const { status, stderr, output } = retime(EXAMPLE, args, name);
  expect([status, existsSync(output)]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

test.skipIf(lacks('shared', 'berkeley-abc'))('ABC confirms tseng at its least depth', () => {
  const input = corpus('netlists', 'tseng.lut4.blif');
  const { report, output } = retime(input, ['--no-verify']);
  expect(report.after.period).toBe(8);
  expect(report.after.registers).toBeLessThanOrEqual(431);
  const abc = spawnSync('berkeley-abc', ['-c', `dsec ${input} ${output}`], {
    encoding: 'utf8',
    cwd: scratchFolder(),
  });
  expect(abc.stdout).toMatch(/Networks are equivalent/);
});

test.skipIf(lacks('shared'))("a placed design is retimed with the delays of nextpnr's SDF", () => {
  const { report } = retime(corpus('placed', 'tseng.json.gz'), ['--period', '11'], 'out.json');
  expect(report).toMatchObject({ unit: 'ns', met: true, proof: { verdict: 'equivalent' } });
  // The sign-off figure. nextpnr, which does not time its own swaps of LUT pins, says 82.01 MHz.
  expect(report.before.period).toBeCloseTo(1000 / 77.94, 1);
});
