import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { summariseTiming } from '../../../../engine/report/timing/summary.ts';
import { constrainDesign } from '../../../../service/io/constrained-design.ts';
import { findSdf } from '../../../../service/io/design-files.ts';
import { readInput } from '../../../../service/io/files.ts';
import { readPlacedDesign } from '../../../../service/io/placed-design.ts';
import { corpus, lacks } from '../../../support/environment.ts';

function summary(path, sdc = '') {
  const placed = readPlacedDesign(readInput(path), findSdf(path));
  return summariseTiming(constrainDesign(placed, { sdc: { name: 'a.sdc', bytes: Buffer.from(sdc) } }));
}

const PADS_ON_THE_CHIP = {
  // The path runs through a global buffer, and ends at a RAM.
  'cpu16.report.json': { inputPs: 9751 },
  // nextpnr's ends at the warm boot, which is no pad.
  'j4a.report.json': { outputPs: 3298 },
};

/** Where the router's swaps of LUT pins are counted, they move the paths at the pads too. */
const SLOWER_PINS_SHARE = 0.1;

const longestPs = (paths) =>
  paths.length > 0
    ? Math.round(1000 * Math.max(...paths.map(({ path }) => path.reduce((sum, { delay }) => sum + delay, 0))))
    : null;

test.skipIf(lacks('shared'))(
  "every clock and pad delay of the corpus is nextpnr's, or says why not",
  () => {
    const reports = readdirSync(corpus('placed')).filter((file) => file.endsWith('.report.json'));
    expect(reports).toHaveLength(12);
    for (const file of reports) {
      const { fmax, critical_paths: paths } = JSON.parse(readFileSync(corpus('placed', file), 'utf8'));
      const { clocks, pads } = summary(corpus('placed', file.replace('.report.json', '.json.gz')));
      expect(Object.keys(clocks).sort(), file).toEqual(Object.keys(fmax).sort());
      for (const [name, { achieved }] of Object.entries(fmax)) {
        const { mhz, nextpnrMhz, whyDifferent } = clocks[name];
        expect(nextpnrMhz, name).toBeCloseTo(achieved, 2);
        expect(mhz).toBeLessThanOrEqual(nextpnrMhz);
        expect(whyDifferent === undefined).toBe(mhz === nextpnrMhz);
      }
      const between = (fromPad, toPad) =>
        longestPs(
          paths.filter(({ from, to }) => (from === '<async>') === fromPad && (to === '<async>') === toPad),
        );
      const expected = {
        inputPs: between(true, false),
        outputPs: between(false, true),
        throughPs: between(true, true),
        ...PADS_ON_THE_CHIP[file],
      };
      const hasSlowerPins = Object.values(clocks).some(({ whyDifferent }) =>
        /slower pins/.test(whyDifferent),
      );
      if (!hasSlowerPins) expect(pads, file).toEqual(expected);
      for (const [kind, delayPs] of Object.entries(expected)) {
        expect(pads[kind] === null, `${file} ${kind}`).toBe(delayPs === null);
        expect(Math.abs(pads[kind] - delayPs), `${file} ${kind}`).toBeLessThanOrEqual(
          SLOWER_PINS_SHARE * delayPs,
        );
      }
    }
  },
  120_000,
);

test.skipIf(lacks('shared')).each([
  [
    'a pad PLL, bypassed and multiplied',
    'cpu16',
    'clk12m_in',
    { out1$SB_IO_OUT: 10, out2$SB_IO_OUT: (10 * 67) / 32 },
  ],
  [
    "a pad's own global buffer, and a PLL behind it",
    'hx8kbb',
    'BCLK',
    { fclk: 10, clk_$glb_clk: 10 / 4 / 32 },
  ],
])('a clock is followed through %s', (_, design, port, targetsMhz) => {
  const { clocks } = summary(corpus('placed', `${design}.json.gz`), `create_clock -period 100 ${port}`);
  for (const [name, mhz] of Object.entries(targetsMhz)) expect(clocks[name].targetMhz).toBeCloseTo(mhz, 2);
});
