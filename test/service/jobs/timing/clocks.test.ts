import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { findRegressions } from '../../../../engine/report/timing/regressions.ts';
import { summariseTiming } from '../../../../engine/report/timing/summary.ts';
import { judgeTiming } from '../../../../engine/report/timing/verdict.ts';
import { clockLabel } from '../../../../engine/report/wording.ts';
import { constrainDesign } from '../../../../service/io/constrained-design.ts';
import { readInput } from '../../../../service/io/files.ts';
import { readPlacedDesign } from '../../../../service/io/placed-design.ts';
import { place } from '../../../support/chip/against-icetime.ts';
import { lacks, reflop, ROOT } from '../../../support/environment.ts';

const CLOCKS = `create_clock -name base -period 40 [get_ports base]
create_clock -period 80 [get_ports reference]
create_clock -period 200 [get_nets strobe]
set_false_path -from [get_clocks {zero quarter}] -to base
`;
const NO_HOLD = 'set_false_path -hold -from base\n';

describe.skipIf(lacks('yosys', 'nextpnr-ice40'))('a design with related clocks', () => {
  let folder;
  beforeAll(() => {
    const verilog = readFileSync(join(ROOT, 'test/service/jobs/timing/clocks.v'), 'utf8');
    folder = place({ verilog, device: 'hx1k', packageName: 'tq144' });
  }, 300_000);

  const file = (name, text) => (text === undefined ? undefined : { name, bytes: Buffer.from(text) });
  function timed(sdc, { pcf, ...options } = {}) {
    const placed = readPlacedDesign(
      ...['json', 'sdf'].map((type) => readInput(join(folder, `placed.${type}`))),
    );
    return summariseTiming(
      constrainDesign(placed, { sdc: file('a.sdc', sdc), pcf: file('a.pcf', pcf), ...options }),
      1000,
    );
  }
  const clockOf = ({ clocks }, name) => Object.entries(clocks).find(([net]) => clockLabel(net) === name)[1];
  const crossing = ({ crossings }, from, to) =>
    crossings.find((own) => clockLabel(own.from) === from && clockLabel(own.to) === to);
  /** The time between the two clock edges. */
  const windowPs = ({ path }) => path.deadlinePs - path.skewPs;
  const endingAt = ({ paths }, pin) => paths.filter(({ steps }) => steps.at(-1).pin === pin);

  describe('targets', () => {
    test('follow from the PCF through the PLL and the divider, and say so', () => {
      const report = timed(undefined, {
        pcf: 'set_io d 1\nset_frequency reference 20 # MHz\nset_frequency base 60',
      });
      const targets = ['quarter', 'late', 'sixth', 'strobe'].map((name) => clockOf(report, name));
      expect(targets.map(({ targetMhz, targetSource }) => [targetMhz, targetSource?.text])).toEqual([
        [40, 'PCF line 2, through PLL pll'],
        [60, 'PCF line 3'],
        [10, 'PCF line 3, divided by 6'],
        [null, undefined],
      ]);
    });

    test("rank as SDC, flow, PCF, --freq, and a flow's default does not slow a divider", () => {
      const nets = Object.keys(timed().clocks);
      const clockTargets = Object.fromEntries(
        [...nets.filter((net) => clockLabel(net) !== 'strobe'), 'unknown'].map((net) => [
          net,
          { mhz: 2, source: 'the flow' },
        ]),
      );
      const report = timed('create_clock -period 80 reference', {
        pcf: 'set_frequency reference 5',
        clockTargets,
        freqMhz: 7,
      });
      expect(['zero', 'base', 'strobe'].map((name) => clockOf(report, name).targetMhz)).toEqual([25, 2, 7]);
      const divided = timed('', { pcf: 'set_frequency base 60\nset_frequency sixth 1' });
      expect(clockOf(divided, 'sixth').targetMhz).toBe(10);
    });

    test("can be set for any clock by its net, which keeps the PLL's phases", () => {
      const nets = Object.keys(timed().clocks);
      const report = timed(nets.map((net) => `create_clock -period 16 [get_nets {${net}}]`).join('\n'));
      expect(Object.values(report.clocks).map(({ targetMhz }) => targetMhz)).toEqual(nets.map(() => 62.5));
      expect(windowPs(crossing(report, 'zero', 'quarter'))).toBe(4000);
    });

    test('in a PCF that match nothing, or make no sense, are reported with their line', () => {
      expect(timed('', { pcf: '\nset_frequency clock 5' }).unapplied).toMatchObject([
        { file: 'PCF', line: 2 },
      ]);
      expect(() => timed('', { pcf: '\nset_frequency base fast' })).toThrow(
        'a.pcf: line 2: set_frequency needs',
      );
    });
  });

  describe('crossings', () => {
    test.each([
      ['zero', 'quarter', 10_000],
      ['quarter', 'zero', 30_000],
      ['base', 'sixth', 40_000],
      ['late', 'base', 40_000],
    ])('from %s to %s the edges are %d ps apart', (from, to, ps) => {
      expect(windowPs(crossing(timed(CLOCKS), from, to))).toBe(ps);
    });

    test('limit the frequency even with no target', () => {
      const report = timed();
      const { delayPs, path } = crossing(report, 'zero', 'quarter');
      expect(clockOf(report, 'quarter')).toMatchObject({
        nextpnrMhz: null,
        whyDifferent: expect.stringContaining('related'),
      });
      expect(clockOf(report, 'quarter').mhz).toBeCloseTo(1e6 / (4 * (delayPs - path.skewPs)), 2);
      expect(crossing(report, 'zero', 'base').isRelated).toBe(false);
    });

    test('from a late clock lose what those to it gain', () => {
      const [back, forth] = [crossing(timed(), 'late', 'base'), crossing(timed(), 'base', 'late')];
      expect(forth.path.skewPs).toBeGreaterThan(0);
      expect(back.path.skewPs).toBe(-forth.path.skewPs);
    });
  });

  describe("a pad's registers", () => {
    test('end the path to its enable, which nextpnr leaves out', () => {
      const { mhz, nextpnrMhz, whyDifferent } = clockOf(timed(), 'base');
      expect(mhz).toBeLessThan(0.8 * nextpnrMhz);
      expect(whyDifferent).toContain('OUTPUT_ENABLE of pad');
    });

    test('keep their paths in the fabric under a false path at the port', () => {
      const report = timed(`${CLOCKS}set_false_path -to [get_ports io]\nset_false_path -from [get_ports io]`);
      expect(report.unapplied).toEqual([]);
      expect(endingAt(report, 'OUTPUT_ENABLE')).toHaveLength(1);
      expect(report.paths.some(({ steps }) => steps[0].pin === 'D_IN_0')).toBe(true);
    });

    test("are timed against the port's delays", () => {
      const report = timed(`${CLOCKS}set_input_delay -clock base 30 io\nset_output_delay -clock base 25 io`);
      expect(endingAt(report, 'PACKAGE_PIN')).toMatchObject([{ slackPs: 10_000 - 1645 }]);
      expect(endingAt(report, 'pin')).toMatchObject([{ slackPs: 15_000 - 140 }]);
    });
  });

  describe('constraints', () => {
    test('a question mark is one character', () => {
      const { netnames } = JSON.parse(readFileSync(join(folder, 'placed.json'), 'utf8')).modules.top;
      const count = Object.keys(netnames).filter((name) => /^s\[\d\]$/.test(name)).length;
      const [{ matched }] = timed(
        'set_false_path -from [get_cells {s[?]}] -to [get_cells {s[*]}]',
      ).constraints;
      expect(matched).toMatch(new RegExp(`^from ${count} registers? to 12 registers$`));
    });

    test("a clock's group may take in the clocks that derive from it", () => {
      const { constraints } = timed(
        `${CLOCKS}set_clock_groups -group [get_clocks -include_generated_clocks reference]`,
      );
      expect(constraints.at(-1).matched.split(/[ ,]+/).sort()).toEqual([
        'clocks',
        'group',
        'quarter',
        'reference',
        'zero',
      ]);
    });

    test('an added clock stands beside the first, and a clock of the same name replaces it', () => {
      expect(clockOf(timed(`${CLOCKS}create_clock -name slow -period 400 -add base`), 'base').targetMhz).toBe(
        25,
      );
      const virtual =
        'create_clock -name v -period 40\ncreate_clock -name v -period 2\nset_output_delay -clock v 1 q';
      expect(timed(CLOCKS + virtual).worstSlackPs).toBeLessThan(0);
    });
  });

  describe('the verdict', () => {
    test.each([
      ['no-target', ''],
      ['missed', CLOCKS],
      ['met', CLOCKS + NO_HOLD],
      ['missed', `${CLOCKS + NO_HOLD}set_clock_uncertainty -setup 39 base`],
      ['incomplete', `create_clock -name base -period 40 base\n${NO_HOLD}`],
      ['incomplete', `${CLOCKS + NO_HOLD}set_load 1 q`],
      ['incomplete', `${CLOCKS + NO_HOLD}set_multicycle_path 2 -from zero -to zero`],
      [
        'met',
        `${CLOCKS + NO_HOLD}set_multicycle_path 2 -from zero -to zero\nset_multicycle_path 1 -hold -from zero -to zero`,
      ],
    ])('is %s in case %#', (status, sdc) => {
      expect(judgeTiming(timed(sdc)).status).toBe(status);
    });

    test('a result is worse if it has more hold violations, or misses what its input met', () => {
      const [good, violated] = [timed(CLOCKS + NO_HOLD), timed(CLOCKS)];
      expect(findRegressions(violated, good)).toEqual([]);
      expect(findRegressions(good, violated)).toEqual(['it has a new hold violation']);
      expect(findRegressions(good, timed(`${CLOCKS + NO_HOLD}set_max_delay 0.1 -to q`))).toEqual([
        'it misses a target that the input met',
      ]);
    });
  });

  describe('the command line', () => {
    function run(command, sdc, ...args) {
      writeFileSync(join(folder, 'a.sdc'), sdc);
      return reflop([command, 'placed.json', '--sdc', 'a.sdc', ...args], {
        cwd: folder,
        env: { NO_COLOR: '1' },
      });
    }

    test('what was not judged stands in the first lines, and --strict refuses it', () => {
      const sdc = `create_clock -name base -period 40 base\n${NO_HOLD}set_load 1 q`;
      const { status, stdout } = run('timing', sdc, '--fail-on-miss');
      expect(status).toBe(0);
      expect(stdout.split('\n').slice(1, 4).join('\n')).toMatch(
        /only in part.*\n.*strobe.* no target.\n.*SDC line 3: set_load/,
      );
      expect(run('timing', sdc, '--strict')).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('no target'),
      });
    });

    test('--fail-on-miss exits with 4, after the Markdown', () => {
      const { status, stdout } = run('timing', CLOCKS, '--markdown', '--fail-on-miss', '--strict');
      expect(status).toBe(4);
      expect(stdout).toMatch(/^### Timing of placed on hx1k\n\n\*\*Hold is violated/);
      expect(stdout).toMatch(/^\| sixth \| [\d.]+ \| [\d.]+ \| 4\.17 \|/m);
    });

    test('close mends the hold violations by routes alone', () => {
      const { status, stdout } = run('close', CLOCKS, '-o', 'out', '--json');
      const { timing, changes } = JSON.parse(stdout);
      expect(timing.before.hold.violations).toBeGreaterThan(3);
      expect([status, timing.after.hold.violations, changes.length]).toEqual([0, 0, 0]);
    }, 300_000);
  });
});
