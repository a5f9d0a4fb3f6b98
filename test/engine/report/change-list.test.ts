import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Project } from '../../../db/project.ts';
import { LogicFunction } from '../../../engine/netlist/logic-function.ts';
import { listChanges } from '../../../engine/report/changes/change-list.ts';
import { paretoFront } from '../../../engine/report/changes/curve.ts';
import { formula } from '../../../engine/report/changes/signals.ts';
import { DesignIndex } from '../../../engine/report/design-index.ts';
import { netLines, pathLines, readRouting } from '../../../engine/report/net-routes.ts';
import { summariseTiming } from '../../../engine/report/timing/summary.ts';
import { shortened } from '../../../engine/report/wording.ts';
import { constrainDesign } from '../../../service/io/constrained-design.ts';
import { readPlacedDesign } from '../../../service/io/placed-design.ts';
import { routedFiles } from '../../../service/workbench/stored.ts';
import { exampleProject } from '../../support/projects.ts';

const project = Project.open(exampleProject());
const [input, result] = [1, 2].map((id) => {
  const { design, sdf } = routedFiles(project, id);
  return constrainDesign(readPlacedDesign(design, sdf));
});

describe('the list of changes', () => {
  const changes = listChanges(input, result);

  test('holds each net whose switches differ in the two files, once', () => {
    const switches = ({ attributes }) =>
      String(attributes.ROUTING)
        .split(';')
        .filter((field) => field.includes('->'))
        .sort()
        .join();
    const [old, now] = [input.module.netnames, result.module.netnames];
    const rerouted = Object.keys(old).filter((net) => now[net] && switches(old[net]) !== switches(now[net]));
    expect(rerouted.length).toBeGreaterThan(5);
    expect(changes.flatMap(({ nets }) => nets.map(({ net }) => net)).sort()).toEqual(rerouted.sort());
  });

  test('holds each cell whose site, function or nets differ in the two files, once', () => {
    const described = ({ cells, netnames }, name) => {
      const { parameters, attributes, connections } = cells[name] ?? {
        parameters: {},
        attributes: {},
        connections: {},
      };
      const netOf = (bit) => Object.keys(netnames).find((net) => netnames[net].bits[0] === bit);
      const pins = Object.entries(connections).flatMap(([pin, bits]) =>
        bits.map((bit) => `${pin} ${netOf(bit)}`),
      );
      return [parameters.LUT_INIT, attributes.NEXTPNR_BEL, ...pins.sort()].join();
    };
    const names = new Set([input, result].flatMap(({ module }) => Object.keys(module.cells)));
    const differing = [...names].filter(
      (name) => described(input.module, name) !== described(result.module, name),
    );
    expect(differing.length).toBeGreaterThan(5);
    expect(changes.flatMap(({ cells }) => cells.map(({ cell }) => cell)).sort()).toEqual(differing.sort());
  });

  test("speaks in the author's terms, and starts on the worst path", () => {
    expect(changes.map(({ summary }) => summary).join('\n')).toMatch(
      /`distance\[6\]`: the logic at frame_sync\.v:34 was restructured/,
    );
    expect(JSON.stringify(changes.map(({ summary, logic }) => [summary, logic]))).not.toMatch(/\$|_SB_/);
    const [before, after] = [input, result].map((design) => summariseTiming(design).paths[0].delayPs);
    expect(changes[0].slackPs.before).toBe(after - before);
  });

  test('is empty for a design and itself', () => expect(listChanges(input, input)).toEqual([]));
});

test('a formula computes its function', () => {
  const terms = ['a', 'b', 'c', 'd'];
  const tables = fc.oneof(
    fc.nat(0xffff),
    fc.nat(0xff).map((low) => low | ((~low & 0xff) << 8)),
    fc.constantFrom(0, 0xffff, 0x6996, 0x9669),
  );
  fc.assert(
    fc.property(tables, (table) => {
      const compute = new Function(...terms, `return ${formula(LogicFunction.fromTable(4, table), terms)}`);
      for (let row = 0; row < 16; row++)
        expect(Number(compute(...terms.map((_, input) => (row >> input) & 1)))).toBe((table >> row) & 1);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('every cell has a readable name of its own', () => {
  const index = DesignIndex.of(result);
  const labels = [...index.cells.values()]
    .filter(([node]) => index.kind(node) !== 'pad' && index.kind(node) !== 'buffer')
    .map(([node]) => index.cellLandmark(node).label);
  expect(labels.filter((label) => /\$|_SB_/.test(label) && !label.startsWith('$PACKER'))).toEqual([]);
  expect(new Set(labels).size).toBe(labels.length);
});

test('a long name keeps its last part', () => {
  expect(shortened('soc.cpu.execute.alu.shifter.amount_next[3]', 20)).toBe('soc.….amount_next[3]');
});

test("a path's routes run from each cell's tile to the next", () => {
  const { steps } = summariseTiming(input).paths[0];
  const lines = pathLines(
    readRouting(input.module),
    steps.map(({ cell }) => cell),
  );
  expect(lines.map((line) => [line[0], line.at(-1)])).toEqual(
    steps.slice(1).map(({ site }, at) => [steps[at].site, site].map(({ x, y }) => [x, y])),
  );
});

test('a switch may name its source by an offset', () => {
  const route =
    'X2/Y2/Q0;;1;X4/Y2/H;X2/Y2/0_0_Q0->2_0_H;1;X5/Y3/V;X5/Y2/-1_0_H->0_1_V;1;X5/Y4/A0;X5/Y4/0_-1_V->0_0_A0;1';
  expect(netLines({ routes: new Map([['n', route]]) }, 'n')).toEqual([
    [
      [2, 2],
      [5, 2],
      [5, 4],
    ],
  ]);
});

test('a curve keeps the points that nothing beats, and always the fastest', () => {
  const points = [
    [0, 100],
    [5, 110],
    [3, 111],
    [9, 111.1],
  ].map(([touchedCells, mhz]) => ({ touchedCells, mhz }));
  expect(paretoFront(points).map(({ touchedCells }) => touchedCells)).toEqual([0, 3, 9]);
});
