import { expect, test } from 'vitest';
import { edgeSeparationPs } from '../../../engine/timing/constraints/clocks.ts';

const edge = (periodPs, isFalling = false) => ({
  clock: { names: [], periodPs, isDeclared: true },
  isFalling,
});

test('the time between two edges equals a search over all edges', () => {
  const edges = [2000, 3000, 4000, 5000, 6000, 10_000].flatMap((periodPs) => [
    edge(periodPs),
    edge(periodPs, true),
  ]);
  const times = ({ clock, isFalling }) =>
    Array.from({ length: 40 }, (_, n) => (n + isFalling / 2) * clock.periodPs);
  for (const launch of edges) {
    for (const capture of edges) {
      const gaps = times(launch).flatMap((start) => times(capture).map((end) => end - start));
      expect(edgeSeparationPs(launch, capture)).toBe(Math.min(...gaps.filter((gap) => gap > 0)));
    }
  }
});

test('rounded periods count as the ratio that they stand for, and unrelated ones as none', () => {
  expect(edgeSeparationPs(edge(83_333), edge(20_833))).toBe(20_833);
  expect(edgeSeparationPs(edge(10_000), edge(10_100))).toBeUndefined();
});
