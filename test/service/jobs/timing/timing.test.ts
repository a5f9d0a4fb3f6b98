import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readSdf } from '../../../../engine/formats/sdf/reader.ts';
import { protectedRegisters, reportTiming } from '../../../../engine/report/timing/details.ts';
import { constrainDesign } from '../../../../service/io/constrained-design.ts';
import { readInput } from '../../../../service/io/files.ts';
import { readPlacedDesign } from '../../../../service/io/placed-design.ts';
import { runNextpnr } from '../../../../service/tools/ice40/run.ts';
import { ICE40_TOOLCHAIN } from '../../../../service/tools/ice40/toolchain.ts';
import { synthesise } from '../../../../service/tools/yosys-scripts.ts';
import { reflop, ROOT, scratchFolder } from '../../../support/environment.ts';

const BUS = 'bus_clk$SB_IO_IN';
const CLOCKS = 'create_clock -period 80 [get_ports ref_clk]\ncreate_clock -name bus -period 40 bus_clk\n';

let json, sdf, nextpnr;

beforeAll(async () => {
  const file = readInput(join(ROOT, 'test/service/jobs/timing/timing-sampler.v'));
  const { files } = await runNextpnr(
    [
      ...'--up5k --package sg48 --json in.json --pcf in.pcf --pcf-allow-unconstrained --seed 1'.split(' '),
      ...'--no-promote-globals --timing-allow-fail --write out.json --sdf out.sdf --report report.json'.split(
        ' ',
      ),
    ],
    {
      'in.json': (await synthesise({ file, language: 'verilog' }, ICE40_TOOLCHAIN, {})).json,
      'in.pcf': 'set_frequency ref_clk 12.5\n',
    },
  );
  [json, sdf] = ['out.json', 'out.sdf'].map((name) => ({ name, bytes: Buffer.from(files[name]) }));
  nextpnr = JSON.parse(Buffer.from(files['report.json']).toString());
}, 300_000);

const constrained = (sdc = '', options = {}, original = undefined) =>
  constrainDesign(
    readPlacedDesign(json, sdf),
    { sdc: { name: 'test.sdc', bytes: Buffer.from(sdc) }, ...options },
    original,
  );
const timed = (sdc = '', options = {}) => reportTiming(constrained(sdc, options), { paths: 1000 });
const pathTo = (report, signal) => report.paths.find(({ steps }) => steps.at(-1).signal === signal);
const excepted = (design) =>
  protectedRegisters(design).flatMap(({ signal, reason }) => (reason.includes('exception') ? signal : []));

describe('against nextpnr', () => {
  test('every clock has its frequency, with both edges, hard blocks and skew on fabric wires', () => {
    const { clocks } = timed();
    expect(JSON.stringify(nextpnr.critical_paths)).toContain('clk-skew');
    expect(Object.keys(nextpnr.fmax)).toHaveLength(3);
    for (const [name, { achieved }] of Object.entries(nextpnr.fmax))
      expect(clocks[name].nextpnrMhz).toBeCloseTo(achieved, 2);
  });

  test('a clock on the reference port sets the target behind the PLL', () => {
    const { clocks } = timed(CLOCKS);
    expect(clocks.fast.targetMhz).toBe(50);
    expect(nextpnr.fmax.fast.constraint).toBeCloseTo(50, 1);
    expect([clocks[BUS].targetMhz, clocks['gated[3]'].targetMhz]).toEqual([25, 25]);
  });
});

describe('paths', () => {
  test('the steps of every path add up, and end at a line of the source', () => {
    const { paths } = timed(CLOCKS);
    expect(paths.length).toBeGreaterThan(50);
    for (const { steps, delayPs, deadlinePs, slackPs } of paths) {
      expect(steps.reduce((sum, { wirePs, logicPs }) => sum + wirePs + logicPs, 0)).toBe(delayPs);
      expect(deadlinePs - delayPs).toBe(slackPs);
      expect(steps.flatMap(({ sources }) => sources).every(({ file }) => file === 'timing-sampler.v')).toBe(
        true,
      );
    }
    expect(pathTo({ paths }, 'out_fall').steps.at(-1).sources).toEqual([
      { file: 'timing-sampler.v', line: 38 },
    ]);
  });

  test('RAM, DSP and pad registers start and end paths', () => {
    const { paths } = timed();
    const blocks = (end) => paths.map(({ steps }) => steps.at(end)).filter(({ kind }) => kind !== 'register');
    for (const end of [0, -1]) {
      expect(new Set(blocks(end).map(({ site }) => site.slot.replace(/[_\d]+$/, '')))).toEqual(
        new Set(['ram', 'mac', 'io']),
      );
    }
  });

  test('the critical region holds the cells of just those paths that lie in the window', () => {
    const design = constrained(CLOCKS);
    const { region, cells, paths } = reportTiming(design, { paths: 1000, windowPercent: 20 });
    const members = region.cells.map((index) => cells[index].cell);
    const critical = paths.filter(({ slackPs }) => slackPs <= region.worstSlackPs + region.windowPs);
    expect(members).toEqual(
      expect.arrayContaining(critical.flatMap(({ steps }) => steps.map(({ cell }) => cell))),
    );
    expect(members).not.toContain(paths.at(-1).steps.at(-1).cell);
    expect(
      region.connections.every(({ from, to }) => region.cells.includes(from) && region.cells.includes(to)),
    ).toBe(true);
  });
});

describe('hold', () => {
  test("a gated clock's violation equals a walk over the SDF from the clock's pad", () => {
    const { interconnects, instances } = readSdf(sdf.bytes);
    const arcs = [
      ...interconnects.map(({ from, to, minPs }) => [
        `${from.cell}/${from.pin}`,
        `${to.cell}/${to.pin}`,
        minPs,
      ]),
      ...[...instances].flatMap(([cell, { paths }]) =>
        paths.map(({ from, to, minPs }) => [`${cell}/${from}`, `${cell}/${to}`, minPs]),
      ),
    ];
    const earliestPs = (pin) =>
      pin === 'bus_clk$sb_io/D_IN_0'
        ? 0
        : Math.min(...arcs.filter(([, to]) => to === pin).map(([from, , ps]) => earliestPs(from) + ps));

    const { violations, worst } = timed().hold;
    const { cell, signal } = worst[0].to;
    expect([violations, signal]).toEqual([1, 'out_late']);
    expect(worst[0].slackPs).toBe(earliestPs(`${cell}/I0`) - earliestPs(`${cell}/CLK`));
  });

  test('a false path for setup alone leaves hold checked', () => {
    expect(timed('set_false_path -setup -to [get_cells out_late]').hold.violations).toBe(1);
    expect(timed('set_false_path -hold -to [get_cells out_late]').hold.violations).toBe(0);
  });
});

describe('constraints', () => {
  const NET_SKEWS_PS = {};
  beforeAll(() => {
    for (const [signal, windowPs] of Object.entries({ copy: 20_000, out_late: 40_000 })) {
      const { to, deadlinePs } = pathTo(timed(CLOCKS), signal);
      NET_SKEWS_PS[to] = deadlinePs - windowPs;
    }
  });

  test('a path to a gated clock gains what its hold check loses', () => {
    const report = timed(CLOCKS);
    const [{ slackPs, delayPs, skewPs }] = report.hold.worst;
    expect(pathTo(report, 'out_late').skewPs).toBe(skewPs);
    expect(report.hold.paths[0].deadlinePs).toBe(NET_SKEWS_PS['gated[3]']);
    expect(slackPs).toBeLessThan(0);
    expect(delayPs).toBeGreaterThan(0);
  });

  test.each([
    ['', 'out_ram', 20_000],
    ['', 'out_fall', 20_000],
    ['', 'copy', 20_000],
    ['', 'out_late', 40_000],
    ['set_multicycle_path 3 -to [get_pins out_ram/D]', 'out_ram', 60_000],
    ['set_multicycle_path 2 -from [get_cells memory*]', 'out_ram', 40_000],
    ['set_multicycle_path 2 -from bus -to [get_cells out_fall]', 'out_fall', 60_000],
    ['set_multicycle_path 2 -from [get_clocks fast] -to [get_clocks bus]', 'copy', 60_000],
    ['set_multicycle_path 2 -start -from [get_clocks fast] -to [get_clocks bus]', 'copy', 40_000],
    ['set_multicycle_path 3 -to copy\nset_multicycle_path 2 -from fast -to bus', 'copy', 100_000],
    ['set_max_delay 7 -from fast -to bus\nset_multicycle_path 3 -to copy', 'copy', 7000],
    ['set_false_path -from fast -to bus\nset_max_delay 7 -to copy', 'copy', undefined],
    ['set_clock_groups -asynchronous -group fast -group bus', 'copy', undefined],
    ['set_clock_groups -asynchronous -group bus', 'copy', undefined],
    ['set_clock_groups -asynchronous -group bus', 'out_late', 40_000],
    ['set_input_delay -clock bus 30 [get_ports in_b]', 'shift[0]', 10_000],
    ['set_input_delay -clock bus -clock_fall 5 in_b', 'shift[0]', 15_000],
    ['set_input_delay -clock bus 35 in_b\nset_input_delay -clock bus 30 in_b', 'shift[0]', 10_000],
    ['set_input_delay -clock bus 35 in_b\nset_input_delay -clock bus -add_delay 30 in_b', 'shift[0]', 5000],
    ['', 'out_through', undefined],
    ['set_max_delay 9 -from [all_inputs] -to out_through', 'out_through', 9000],
    [
      'create_clock -name v -period 30\nset_input_delay -clock v 4 in_*\nset_output_delay -clock v 6 out_th*',
      'out_through',
      20_000,
    ],
  ])('under %j the path to %s has %s ps', (sdc, signal, deadlinePs) => {
    const report = timed(CLOCKS + sdc);
    expect(report.unapplied).toEqual([]);
    // The skew within one clock net is in the path's two ends, and that between two in its deadline.
    const path = pathTo(report, signal);
    const netSkewPs = path && path.from && path.to && path.from !== path.to ? NET_SKEWS_PS[path.to] : 0;
    expect(path && path.deadlinePs - netSkewPs).toBe(deadlinePs);
  });

  test("a clock is found by its port, by its net and by nextpnr's name", () => {
    for (const source of ['[get_ports bus_clk]', '[get_nets bus_clk]', `{${BUS}}`]) {
      expect(timed(`create_clock -period 50 ${source}`).clocks[BUS].targetMhz).toBe(20);
    }
  });

  test('a frequency fills in for the clocks that the SDC leaves out, and relates no two of them', () => {
    const { clocks, crossings } = timed('create_clock -period 40 bus_clk', { freqMhz: 100 });
    expect([clocks.fast.targetMhz, clocks[BUS].targetMhz]).toEqual([100, 25]);
    expect(clocks.fast.slackPs).toBeCloseTo(10_000 - 1e6 / clocks.fast.mhz, 0);
    expect(crossings.find(({ from }) => from === 'fast').slackPs).toBeNull();
  });

  test('the registers that an exception names stay put, even if it cannot be applied', () => {
    expect(excepted(constrained('set_multicycle_path 2 -from [get_cells {shift[*]}] -to copy'))).toHaveLength(
      7,
    );
    expect(excepted(constrained('set_false_path -through x -to copy'))).toEqual(['copy']);
    expect(excepted(constrained(`${CLOCKS}set_false_path -from bus`))).toEqual([]);
  });

  test('the source of a multicycle path stays too, where the exception names only its end', () => {
    const sources = (sdc) =>
      protectedRegisters(constrained(sdc)).filter(({ reason }) => reason.includes('multicycle'));
    expect(sources('set_multicycle_path 2 -to [get_cells out_fall]')).toHaveLength(6);
    expect(sources('set_multicycle_path 2 -from {shift[1]} -to [get_cells out_fall]')).toEqual([]);
  });

  test('a pattern catches no register that Yosys merely named after the signal', () => {
    const design = constrained('set_false_path -from [get_cells *fall*]');
    expect(Object.keys(design.module.netnames).some((name) => name.startsWith('fall_SB_'))).toBe(true);
    expect(excepted(design)).toEqual(['out_fall']);
  });

  test('in a result, a pattern catches only the registers that it caught in the input', () => {
    const original = constrained('set_false_path -to [get_cells {count[1]}]');
    expect(excepted(constrained('set_false_path -to [get_cells count*]', {}, original))).toEqual([
      'count[1]',
    ]);
  });

  test.each([
    ['create_clock -period 5 [get_ports clock]', '"clock" matches no port'],
    ['create_clock -period 5 [get_ports in_a]', 'reaches no register'],
    ['create_clock -period 5 gate\ncreate_clock -period 6 gate', 'replaces it'],
    ['set_input_delay -clock nope 1 in_a', '"nope" matches no clock'],
    ['set_input_delay -clock bus 1 out_pad', '"out_pad" matches no input'],
    ['set_false_path -from [get_ports out_ram]', '"out_ram" matches no clock, input'],
    ['set_false_path -to [get_pins copy/CEN]', '"copy/CEN" matches no'],
    ['set_false_path -to {}', '-to names nothing'],
    ['set_clock_groups -group {bus usb}', '"usb" matches no clock'],
  ])('%j is reported with its line', (sdc, reason) => {
    expect(timed(CLOCKS + sdc).unapplied).toMatchObject([
      { line: 3, reason: expect.stringContaining(reason) },
    ]);
  });
});

describe('reflop timing', () => {
  function run(sdc, ...args) {
    const folder = scratchFolder();
    const files = { 'my design.json': json.bytes, 'my design.sdf': sdf.bytes, 'a.sdc': sdc };
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    return reflop(['timing', 'my design.json', '--sdc', 'a.sdc', ...args], {
      cwd: folder,
      env: { NO_COLOR: '1' },
    });
  }

  test("--json has each clock's frequency under nextpnr's name", () => {
    const { status, stdout } = run('', '--json');
    expect(status).toBe(0);
    expect(JSON.parse(stdout).clocks[BUS].nextpnrMhz).toBeCloseTo(nextpnr.fmax[BUS].achieved, 2);
  });

  test('the text tells of a missed target, a hold violation and a command that was not applied', () => {
    const { stdout } = run('\nset_load 1 x', '--freq', '100');
    expect(stdout).toMatch(/^my design: /);
    expect(stdout).toMatch(/fast .* 100\.00 +−[\d.]+ +missed at/);
    expect(stdout).toContain('Violated at 1 of');
    expect(stdout).toContain('line 2: set_load: the command is not supported');
  });

  test('a broken SDC gets exit 2 with the file and the line', () => {
    expect(run('\ncreate_clock -period x clk')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('a.sdc: line 2: create_clock has "x" for -period'),
    });
  });
});
