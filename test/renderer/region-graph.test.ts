import { expect, test } from 'vitest';
import { groupBy } from '../../renderer/collections.ts';
import { arrangeRows, fold, foldChains, regionGraph } from '../../renderer/views/region/region-graph.ts';

/** Connections are `[from, to, slackPs]`; a cell whose name starts with r is a register. The whole window is 1 ns. */
function timingOf(connections) {
  const names = [...new Set(connections.flatMap(([from, to]) => [from, to]))];
  const indices = new Map(names.map((name, index) => [name, index]));
  return {
    cells: names.map((cell) => ({ cell, kind: cell.startsWith('r') ? 'register' : 'lut' })),
    region: {
      windowPercent: 50,
      windowPs: 1000,
      worstSlackPs: 0,
      connections: connections.map(([from, to, slackPs]) => ({
        from: indices.get(from),
        to: indices.get(to),
        startsPaths: from.startsWith('r'),
        slackPs,
      })),
    },
  };
}

const layout = ({ nodes }) => nodes.map(({ cells, column }) => `${cells[0].cell}@${column}`).sort();

test('a register in a loop is drawn at both ends, and all end points line up', () => {
  const timing = timingOf([
    ['r0', 'a', 0],
    ['a', 'b', 0],
    ['b', 'r0', 0],
    ['a', 'r1', 500],
  ]);
  expect(layout(regionGraph(timing, 25))).toEqual(['a@1', 'b@2', 'r0@0', 'r0@3', 'r1@3']);
  expect(layout(regionGraph(timing, 24))).toEqual(['a@1', 'b@2', 'r0@0', 'r0@3']);
});

test('folding keeps the most critical cells and the selected path, and loses no cell', () => {
  const luts = Array.from({ length: 5000 }, (_, index) => `g${index}`);
  const whole = regionGraph(
    timingOf(
      luts.flatMap((lut, index) => [
        ['r0', lut, index / 5],
        [lut, 'r1', index / 5],
      ]),
    ),
    50,
  );
  const folded = fold(whole, () => 4, new Set(['g4000']));

  const middle = groupBy(folded.nodes, (node) => node.column).get(1);
  expect(middle.map(({ role, cells }) => (role === 'fold' ? cells.length : cells[0].cell))).toEqual([
    'g4000',
    'g0',
    'g1',
    4997,
  ]);
  expect(folded.edges).toHaveLength(8);
  expect(folded.edges.find(({ target }) => target === 'fold1').slackPs).toBe(2 / 5);
});

test('rows are arranged so that parallel paths do not cross', () => {
  const graph = regionGraph(
    timingOf([
      ['r0', 'a', 0],
      ['r1', 'b', 0],
      ['b', 'r2', 0],
      ['a', 'r3', 0],
    ]),
    10,
  );
  const heights = arrangeRows(graph);
  for (const { source, target } of graph.edges) expect(heights.get(source)).toBe(heights.get(target));
});

test("a register's cell that paths pass by its carry gate is drawn as a carry", () => {
  const timing = timingOf([
    ['r0', 'r1', 0],
    ['r1', 'r2', 0],
  ]);
  timing.region.connections[1].startsPaths = false;
  expect(regionGraph(timing, 10).nodes.map(({ role }) => role)).toEqual(['start', 'carry', 'end']);
});

test('a carry chain folds into one node, unless its own sum leads back into it', () => {
  const chain = [
    ['r0', 'c0', 0],
    ['c0', 'c1', 0],
    ['c1', 'c2', 0],
    ['c2', 'r1', 0],
  ];
  const graphOf = (connections) => {
    const timing = timingOf(connections);
    for (const link of timing.region.connections.slice(1, 3)) link.pin = 'CIN';
    return foldChains(regionGraph(timing, 10));
  };
  expect(graphOf(chain).nodes.map(({ role, cells, column }) => [role, cells.length, column])).toEqual([
    ['start', 1, 0],
    ['chain', 3, 1],
    ['end', 1, 2],
  ]);
  expect(graphOf([...chain, ['c0', 'a', 0], ['a', 'c2', 0]]).nodes).toHaveLength(6);
});

test('a RAM whose output leads back to it is one block', () => {
  const timing = timingOf([
    ['ram', 'a', 0],
    ['a', 'ram', 0],
  ]);
  timing.cells[0].kind = 'block';
  expect(regionGraph(timing, 10).nodes.map(({ role }) => role)).toEqual(['start', 'logic', 'return']);
});
