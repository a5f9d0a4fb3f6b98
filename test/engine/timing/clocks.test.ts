import { expect, test } from 'vitest';
import { edgeGaps } from '../../../engine/timing/clocks/clock.ts';

test('the time between two edges equals a search over all edges', () => {
  const beats = [2000, 3000, 4000, 5000, 6000, 7500].flatMap((period) =>
    [0, 0.25, 0.5].map((share) => ({ period, share })),
  );
  const times = ({ period, share }) => Array.from({ length: 40 }, (_, n) => (n + share) * period);
  for (const launch of beats) {
    for (const capture of beats) {
      const gaps = times(launch).flatMap((start) => times(capture).map((end) => end - start));
      const { setup, hold } = edgeGaps(launch, capture);
      expect(setup).toBeCloseTo(Math.min(...gaps.filter((gap) => gap > 0)), 6);
      expect(hold).toBeCloseTo(Math.max(...gaps.filter((gap) => gap <= 0)), 6);
    }
  }
});

test('rounded periods count as the ratio that they stand for, and odd ones by their closest edges', () => {
  const setupOf = (...periods) => edgeGaps(...periods.map((period) => ({ period, share: 0 }))).setup;
  expect(setupOf(83_333, 20_833)).toBe(20_833);
  expect(setupOf(10_000, 10_100)).toBeCloseTo(100, 6);
  expect(setupOf(10_000, 10_007)).toBeLessThan(1);
});
