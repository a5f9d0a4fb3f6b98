import { describe, expect, test } from 'vitest';
import { solveRoute } from '../../../engine/buffering/solve.ts';
import { paperProblem, randomProblem } from './problems.ts';
import { exhaustive, measure, takesBuffer } from './reference.ts';

/** Set ROUTE_SEEDS for a longer hunt. */
const SEEDS = Number(process.env.ROUTE_SEEDS ?? 60);
const seeds = Array.from({ length: SEEDS }, (_, seed) => seed);

const expectSameDelay = (actualPs, expectedPs, what) => expect(actualPs / expectedPs, what).toBeCloseTo(1, 8);

function expectTrueToItself(problem, route, what) {
  const measured = measure(problem, route);
  expectSameDelay(route.delayPs, measured.delayPs, what);
  expect(route.lengthUm, what).toBeCloseTo(measured.lengthUm, 6);
  expect(route.congestion, what).toBe(measured.congestion);
}

describe('against exhaustive search', () => {
  test.each([
    ['no buffers', { width: 4, height: 3, buffers: 0 }],
    ['one buffer', { width: 4, height: 3 }],
    ['a long strip', { width: 40, height: 1, buffers: 2 }],
    ['a library', { width: 4, height: 3, buffers: 3 }],
    ['cascades', { width: 3, height: 3, buffers: 4, cascades: true }],
    ['layers', { width: 3, height: 2, layers: 3, buffers: 2 }],
    ['layers on a strip', { width: 8, height: 1, layers: 2, buffers: 2, cascades: true }],
    ['any graph', { width: 3, height: 3, buffers: 2, listed: true }],
  ])('the least delay is found with %s', (_, shape) => {
    for (const seed of seeds) {
      const problem = randomProblem(seed, shape);
      const best = exhaustive(problem);
      for (const useBound of [true, false]) {
        const result = solveRoute(problem, { useBound });
        expect(result.status, `seed ${seed}`).toBe(best ? 'routed' : 'walled-in');
        if (!best) continue;
        expectSameDelay(result.delayPs, best.delayPs, `seed ${seed}`);
        expectTrueToItself(problem, result, `seed ${seed}`);
      }
    }
  });

  test.each([
    ['a grid', { width: 3, height: 3, buffers: 2 }],
    ['layers and cascades', { width: 3, height: 2, layers: 2, buffers: 2, cascades: true }],
    ['any graph', { width: 4, height: 2, listed: true }],
  ])('the least congestion within a delay is found on %s', (_, shape) => {
    let trades = 0;
    for (const seed of seeds) {
      const free = randomProblem(seed, { ...shape, congested: true });
      const fastest = solveRoute(free);
      if (fastest.status === 'walled-in') continue;
      for (const share of [0.99, 1.1, 1.6]) {
        const problem = { ...free, maxDelayPs: share * fastest.delayPs };
        const [best, result] = [exhaustive(problem), solveRoute(problem)];
        expect(result.status, `seed ${seed}`).toBe(best ? 'routed' : 'too-slow');
        expectTrueToItself(problem, result, `seed ${seed}`);
        if (!best) continue;
        expect(result.congestion, `seed ${seed}`).toBe(best.congestion);
        expectSameDelay(result.delayPs, best.delayPs, `seed ${seed}`);
        if (result.congestion < fastest.congestion) trades++;
      }
    }
    expect(trades).toBeGreaterThan(0);
  });

  test('each baseline has the best buffers for its path', () => {
    for (const seed of seeds) {
      const problem = randomProblem(seed, { width: 5, height: 4, layers: 2, buffers: 2 });
      for (const route of Object.values(solveRoute(problem).baselines ?? {})) {
        const steps = route.path.slice(1).map((to, step) => `${route.path[step]} ${to}`);
        const best = exhaustive(problem, (from, to) => steps.includes(`${from} ${to}`));
        expectSameDelay(route.delayPs, best.delayPs, `seed ${seed}`);
        expectTrueToItself(problem, route, `seed ${seed}`);
      }
    }
  });
});

test('the bound never changes the delay, on grids with deep blocks too', () => {
  for (const seed of seeds) {
    const shape = {
      width: 30,
      height: 24,
      layers: 1 + (seed % 2),
      buffers: 1 + (seed % 3),
      cascades: seed % 5 === 0,
    };
    const problem = randomProblem(seed, shape);
    const [steered, plain] = [solveRoute(problem), solveRoute(problem, { useBound: false })];
    if (plain.status === 'routed') expectSameDelay(steered.delayPs, plain.delayPs, `seed ${seed}`);
  }
});

test('a bare wire has the delay of the textbook', () => {
  const { delayPs } = solveRoute(paperProblem(11, 1, [0, 0], [10, 0], { buffers: [] }));
  expect(delayPs).toBeCloseTo((1000 * (210 + 1) + 290 * (210 / 2 + 1)) / 1000, 9);
});

test('the optimum crosses the narrow part of a block, which neither baseline does', () => {
  const noBuffer = [
    [10, 0, 70, 7],
    [36, 8, 44, 38],
  ];
  const problem = paperProblem(81, 40, [0, 2], [80, 2], { noBuffer });
  const { delayPs, baselines } = solveRoute(problem);
  expect(baselines.shortest.lengthUm).toBe(8000);
  expect(baselines.avoiding.lengthUm).toBe(8000 + 2 * 3700);
  expect(baselines.avoiding.path.every((at) => takesBuffer(problem, at))).toBe(true);
  expect(delayPs).toBeLessThan(0.9 * Math.min(baselines.shortest.delayPs, baselines.avoiding.delayPs));
});

test('a route that goes out of its way to a buffer and back is flagged', () => {
  const alcove = {
    noBuffer: [[0, 0, 100, 0]],
    noWire: [
      [0, 1, 49, 1],
      [51, 1, 100, 1],
    ],
  };
  const result = solveRoute(paperProblem(101, 2, [0, 0], [100, 0], alcove));
  expect(result).toMatchObject({ doublesBack: true, buffers: [{ at: [50, 1], type: 'b1', step: 51 }] });
  expect(result.baselines.shortest.doublesBack).toBe(false);
});

test('a cascade grows toward its load, and is used only if allowed', () => {
  const buffers = [1, 10, 100].map((size) => ({ name: `x${size}`, ohms: 5000 / size, fF: size, ps: 10 }));
  const problem = paperProblem(2, 1, [0, 0], [1, 0], {
    buffers,
    source: { at: [0, 0], ohms: 50000 },
    pitchUm: 5000,
  });
  expect(solveRoute({ ...problem, cascades: true }).buffers.map(({ type }) => type)).toEqual([
    'x1',
    'x10',
    'x100',
  ]);
  expect(solveRoute(problem).buffers.filter(({ step }) => step === 0)).toHaveLength(1);
});

test('the fastest delay is a limit that can be met', () => {
  const problem = paperProblem(60, 60, [1, 2], [55, 50], { noBuffer: [[0, 20, 59, 45]] });
  expect(solveRoute({ ...problem, maxDelayPs: solveRoute(problem).delayPs }).status).toBe('routed');
});

test.each([
  [
    'The sink at (8, 8) is walled in: no route',
    [
      [7, 7, 9, 7],
      [7, 7, 7, 9],
    ],
  ],
  [
    'The source at (1, 1) is walled in: no route',
    [
      [0, 2, 2, 2],
      [2, 0, 2, 2],
    ],
  ],
  [
    'it lies inside noWire[1]',
    [
      [4, 4, 4, 4],
      [8, 8, 9, 9],
    ],
  ],
])('a wall is explained: %s', (message, noWire) => {
  expect(solveRoute(paperProblem(10, 10, [1, 1], [8, 8], { noWire })).message).toContain(message);
});
