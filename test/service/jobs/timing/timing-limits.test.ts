import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { findSdf } from '../../../../service/io/design-files.ts';
import { readInput } from '../../../../service/io/files.ts';
import { routed, timeDesign } from '../../../../service/jobs/timing/job.ts';
import { corpus, lacks, ROOT } from '../../../support/environment.ts';

let request, limits;

const limitOf = (all, name) => all.find(({ clock }) => clock.startsWith(`${name}_clk`));

beforeAll(async () => {
  const design = readInput(join(ROOT, 'test/service/timing-limits.v'));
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
])('the limit of %s_clk is of the kind "%s", with a what-if that gains', (name, kind, explanation) => {
  const limit = limitOf(limits, name);
  expect(limit).toMatchObject({ kind, explanation: expect.stringMatching(explanation) });
  expect(limit.boundMhz).toBeGreaterThanOrEqual(limit.mhz);
  expect(limit.landmarks.every(({ sources }) => sources.length > 0)).toBe(true);
  expect(limit.whatIfs[0].mhz).toBeGreaterThan(limit.mhz);
});

test('a protected register is offered to be freed, and a register that the user pins becomes a limit', async () => {
  expect(limitOf(limits, 'kept').whatIfs[0]).toMatchObject({
    kind: 'free-register',
    change: 'Let first move',
  });
  const pinned = await timeDesign({ ...request, pinned: ['spare', 'free_in', 'free_feed.line'] });
  expect(limitOf(pinned.limits, 'free').kind).toBe('protected');
});

test('no what-if suggests moving a synchroniser', () => {
  const { explanation, whatIfs } = limitOf(limits, 'sync');
  expect(explanation).toContain('stable stays because it is the second stage of a synchroniser');
  expect(whatIfs.filter(({ kind }) => kind === 'free-register')).toMatchObject([
    { change: 'Let result move' },
  ]);
});

test('a clock that meets its target and could go further says so', async () => {
  const met = await timeDesign({ ...request, freqMhz: 10 });
  expect(limitOf(met.limits, 'free').explanation).toContain('meets its target');
});

async function slowestLimit(name) {
  const path = corpus('placed', `${name}.json.gz`);
  return (await timeDesign({ design: readInput(path), sdf: findSdf(path), explain: true })).limits[0];
}

test.skipIf(lacks('shared')).each([
  ['diffeq', 1.41],
  ['issue127', 1.73],
  ['hx8kbb', 1.6],
])("the bound of %s is the corpus's own figure, %d times its frequency", async (name, ratio) => {
  const { mhz, boundMhz } = await slowestLimit(name);
  expect(boundMhz / mhz).toBeCloseTo(ratio, 2);
});

test.skipIf(lacks('shared'))('a path among tiles with no free cell is held by a full region', async () => {
  expect(await slowestLimit('j4a')).toMatchObject({
    kind: 'congestion',
    explanation: expect.stringContaining('250 of 256'),
  });
});
