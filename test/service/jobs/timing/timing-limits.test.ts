import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { explainLimits } from '../../../../engine/report/explain/limits.ts';
import { constrainDesign } from '../../../../service/io/constrained-design.ts';
import { findSdf } from '../../../../service/io/design-files.ts';
import { readInput } from '../../../../service/io/files.ts';
import { readPlacedDesign } from '../../../../service/io/placed-design.ts';
import { routed, timeDesign } from '../../../../service/jobs/timing/job.ts';
import { corpus, lacks, ROOT } from '../../../support/environment.ts';

let request, limits;

const limitOf = (all, name) => all.find(({ clock }) => clock.startsWith(`${name}_clk`));

beforeAll(async () => {
  const design = readInput(join(ROOT, 'test/service/jobs/timing/timing-limits.v'));
  request = await routed({ design, device: 'hx1k', packageName: 'tq144', explain: true }, {});
  ({ limits } = await timeDesign(request));
}, 300_000);

test.each([
  ['loop', 'loop', /loop through .*timing-limits.v:7/],
  ['ram', 'block', /from memory \(timing-limits.v:\d+\) back to it has 1 cycle for 6 LUTs/],
  ['kept', 'protected', /first stays because it is marked keep/],
  ['enable', 'controls', /ends at the enable of held \(timing-limits.v:37\)/],
  ['pad', 'pad', /to pad_out .* has 1 cycle for 6 LUTs/],
  ['free', 'effort', /No loop or boundary holds it/],
])(
  'the limit of %s_clk is of the kind "%s", and no edit is advised before a closure',
  (name, kind, explanation) => {
    const limit = limitOf(limits, name);
    expect(limit).toMatchObject({ kind, explanation: expect.stringMatching(explanation) });
    expect(limit.retimingMhz).toBeGreaterThanOrEqual(limit.mhz);
    expect(limit.boundMhz).toBeGreaterThan(limit.retimingMhz);
    expect(limit.landmarks.every(({ sources }) => sources.length > 0)).toBe(true);
    expect(limit).toMatchObject({ whatIfs: [], advice: expect.stringMatching(/^Let closure go as far/) });
  },
);

test('a register that the user names becomes a limit', async () => {
  const pinned = await timeDesign({ ...request, pinned: ['spare', 'free_in', 'free_feed.line'] });
  expect(limitOf(pinned.limits, 'free').kind).toBe('protected');
});

test('a synchroniser is named as one', () => {
  expect(limitOf(limits, 'sync').explanation).toContain(
    'stable stays because it is the second stage of a synchroniser',
  );
});

test('after a closure that gained nothing, a pipeline stage is advised, but never within a loop', () => {
  const design = constrainDesign(readPlacedDesign(request.design, request.sdf));
  const exhausted = explainLimits(design, design);
  const {
    whatIfs: [first],
    mhz,
  } = limitOf(exhausted, 'kept');
  expect(first.change).toMatch(/pipeline stage .* second \(\S+.v:\d+\)/);
  expect(first.mhz / mhz).toSatisfy((gain) => gain > 1.05 && gain < 2);
  for (const name of ['loop', 'ram'])
    expect(limitOf(exhausted, name)).toMatchObject({
      whatIfs: [],
      advice: expect.stringContaining('feeds back into itself'),
    });
});

test('a clock that meets its target and could go further says so', async () => {
  const met = await timeDesign({ ...request, freqMhz: 10 });
  expect(limitOf(met.limits, 'free').advice).toContain('meets its target');
});

async function slowestLimit(name) {
  const path = corpus('placed', `${name}.json.gz`);
  const { clocks, limits } = await timeDesign({ design: readInput(path), sdf: findSdf(path), explain: true });
  return { ...limits[0], nextpnrMhz: clocks[limits[0].clock].nextpnrMhz };
}

// The corpus reckons with nextpnr's delays, so it can speak only for designs whose bound sign-off timing leaves alone.
test.skipIf(lacks('shared')).each([
  ['issue127', 1.73],
  // The corpus has 1.60, by nextpnr's setup times for the RAM.
  ['hx8kbb', 1.59],
])(
  "what retiming alone could reach on %s is the corpus's own figure, %d times nextpnr's frequency",
  async (name, ratio) => {
    const { nextpnrMhz, retimingMhz } = await slowestLimit(name);
    expect(retimingMhz / nextpnrMhz).toBeCloseTo(ratio, 2);
  },
);

test.skipIf(lacks('shared'))('a path among tiles with no free cell is held by a full region', async () => {
  expect(await slowestLimit('j4a')).toMatchObject({
    kind: 'congestion',
    explanation: expect.stringContaining('250 of 256'),
  });
});
