import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { Objectives } from '../../../../engine/closure/objectives.ts';
import { findRegressions } from '../../../../engine/report/timing/regressions.ts';
import { summariseTiming } from '../../../../engine/report/timing/summary.ts';
import { findSlacks } from '../../../../engine/timing/analysis/slacks.ts';
import { constrainDesign } from '../../../../service/io/constrained-design.ts';
import { readInput } from '../../../../service/io/files.ts';
import { readPlacedDesign } from '../../../../service/io/placed-design.ts';
import { place } from '../../../support/chip/against-icetime.ts';
import { lacks, ROOT } from '../../../support/environment.ts';

describe.skipIf(lacks('yosys', 'nextpnr-ice40'))('the pins that nextpnr leaves untimed', () => {
  let design, summary;
  beforeAll(() => {
    const verilog = readFileSync(join(ROOT, 'test/service/jobs/timing/untimed-pins.v'), 'utf8');
    const folder = place({ verilog, device: 'up5k', packageName: 'sg48' });
    design = constrainDesign(
      readPlacedDesign(...['json', 'sdf'].map((type) => readInput(join(folder, `placed.${type}`)))),
      { freqMhz: 20 },
    );
    summary = summariseTiming(design, 1000);
  }, 300_000);

  test('are named in the report where nothing is known of them', () => {
    const named = summary.untimed.flatMap(({ block, pins }) => pins.map((pin) => `${block}/${pin}`));
    expect(named).toEqual(
      expect.arrayContaining([
        ...['LOCK', 'RESETB', 'BYPASS', 'DYNAMICDELAY_3'].map((pin) => `pll/${pin}`),
        ...['low_oscillator/CLKLFPU', 'high_oscillator/CLKHFEN', 'memory/SLEEP', 'spi/SBSTBI', 'spi/MO'],
      ]),
    );
    expect(named.filter((pin) => /^(leds|product|pad)\//.test(pin))).toEqual([]);
  });

  test('may then have no longer path, in the search or in a result', () => {
    const { analyser } = findSlacks(design);
    const longest = analyser.longestPaths();
    const { limitsPs } = new Objectives(analyser, new Map());
    const groups = design.groups.groups;
    const pairsAt = (port) =>
      [...longest.keys()].filter(
        (pair) =>
          longest[pair] > 0 &&
          [Math.floor(pair / groups.length), pair % groups.length].some(
            (group) => groups[group].untimed === port,
          ),
      );
    const ports = groups.flatMap(({ untimed }) => untimed ?? []);
    expect(ports.length).toBeGreaterThan(10);
    for (const pairs of ports.map(pairsAt))
      expect(Math.max(...pairs.map((pair) => limitsPs[pair]))).toBeLessThanOrEqual(
        Math.max(...pairs.map((pair) => longest[pair])),
      );

    const grown = structuredClone(summary);
    grown.untimed.find(({ pins }) => pins[0] === 'SLEEP').delayPs++;
    expect(findRegressions(summary, grown)).toEqual(['the untimed path to memory/SLEEP grew']);
  });

  test("have IceStorm's figures where there are any, and no skew that is not there", () => {
    const to = (pin) => summary.paths.find(({ steps }) => steps.at(-1).pin === pin);
    expect(to('LEDDCS')).toMatchObject({ skewPs: 0 });
    expect(to('LEDDCS').steps.at(-1).logicPs).toBe(1524);
    expect(to('WREN')).toMatchObject({ skewPs: 0 });
    expect(to('WREN').steps.at(-1).logicPs).toBe(289);
  });

  test('carry a path through a DSP, whose clock is none if it is tied off', () => {
    const [{ steps }] = summary.paths;
    expect(steps.slice(1, -1).filter(({ kind }) => kind === 'block')).toMatchObject([
      { cell: 'product_DSP' },
    ]);
    expect(Object.keys(summary.clocks).sort()).toEqual(['clk', 'high', 'low']);
    expect(summary.clocks.clk.whyDifferent).toContain('runs through product');
  });

  test("leave the oscillators' clocks their targets", () => {
    expect(summary.clocks.high).toMatchObject({
      targetMhz: 12,
      targetSource: { text: 'oscillator high_oscillator' },
    });
    expect(summary.clocks.low.targetMhz).toBe(0.01);
  });
});
