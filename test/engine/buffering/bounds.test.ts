import { expect, test } from 'vitest';
import { blockBound } from '../../../engine/buffering/block-bound.ts';
import { distancesFrom } from '../../../engine/buffering/distances.ts';
import { netOf, nodeAt } from '../../../engine/buffering/grid.ts';
import { ringBound } from '../../../engine/buffering/ring-bound.ts';
import { solveRoute } from '../../../engine/buffering/solve.ts';
import { blockedProblem, paperProblem, randomProblem } from './problems.ts';
import { measure } from './reference.ts';

function boundsOf(problem) {
  const net = netOf(problem);
  const distanceUm = distancesFrom(net.graph, net.source, net.graph.lengthUm);
  return { byBlocks: blockBound(net, distanceUm), byRings: ringBound(net, distanceUm) };
}

const atSink = (problem, bound) => bound(nodeAt(problem, problem.sink.at), problem.sink.fF);

test('neither bound exceeds what the best route really takes up to any of its nodes', () => {
  let checks = 0;
  for (let seed = 0; seed < 120; seed++) {
    const [width, height] = seed % 4 === 0 ? [8, 8] : [28, 20];
    const shape = {
      width,
      height,
      layers: 1 + (seed % 5 === 0),
      buffers: 1 + (seed % 3),
      listed: seed % 4 === 0,
    };
    const problem = randomProblem(seed, shape);
    const route = solveRoute(problem, { useBound: false });
    if (route.status !== 'routed') continue;
    const bounds = Object.values(boundsOf(problem)).filter(Boolean);
    let loadFf = problem.sink.fF;
    for (let step = route.path.length - 1; step > 0; step--) {
      const path = route.path.slice(0, step + 1);
      const buffers = route.buffers.filter((buffer) => buffer.step <= step);
      const upToHere = { ...problem, sink: { at: path[step], fF: loadFf } };
      const { delayPs } = measure(upToHere, { ...route, path, buffers });
      for (const bound of bounds)
        expect(atSink(upToHere, bound), `seed ${seed}`).toBeLessThan(delayPs + 1e-6);
      checks++;

      const here = problem.buffers.find(
        ({ name }) => buffers.at(-1)?.step === step && buffers.at(-1).type === name,
      );
      const lastEdge = { ...upToHere, source: { at: path[step - 1], ohms: 0 } };
      const { lengthUm } = measure(lastEdge, { path: path.slice(-2), layers: [0], buffers: [] });
      loadFf = (here?.fF ?? loadFf) + lengthUm * problem.layers[route.layers[step - 1]].fFPerUm;
    }
  }
  expect(checks).toBeGreaterThan(1000);
});

test('the ring bound is exact in the open', () => {
  const problem = paperProblem(60, 50, [3, 4], [55, 41]);
  expect(atSink(problem, boundsOf(problem).byRings)).toBeCloseTo(solveRoute(problem).delayPs, 6);
});

test('the block bound knows the cost of crossing a wide block', () => {
  const problem = paperProblem(150, 150, [5, 5], [140, 140], { noBuffer: [[0, 50, 149, 100]] });
  const { byBlocks, byRings } = boundsOf(problem);
  const { delayPs } = solveRoute(problem);
  expect(delayPs - atSink(problem, byBlocks)).toBeLessThan(5);
  expect(delayPs - atSink(problem, byRings)).toBeGreaterThan(400);
});

test("the bound saves most of the labels in the paper's setting", () => {
  const labels = (useBound) =>
    [1, 2, 3].reduce((sum, seed) => sum + solveRoute(blockedProblem(seed, 100), { useBound }).labels, 0);
  expect(labels(true)).toBeLessThan(labels(false) / 5);
});
