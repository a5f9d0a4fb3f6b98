import { describe, expect, test } from 'vitest';
import { Delays } from '../../../engine/arch/delays.ts';
import { NOT } from '../../../engine/netlist/logic-function.ts';
import { Kind } from '../../../engine/netlist/types.ts';
import { Random } from '../../../engine/support/random.ts';
import { NEVER, TimingAnalyser } from '../../../engine/timing/analysis/analyser.ts';
import { PathGroups } from '../../../engine/timing/analysis/path-groups.ts';
import { PathWeights } from '../../../engine/timing/analysis/path-weights.ts';
import { randomCircuit } from '../../support/random-circuit.ts';

const SEEDS = Array.from({ length: 40 }, (_, seed) => seed);

function timedCircuit(seed) {
  const random = new Random(seed);
  const netlist = randomCircuit(seed, { controls: true, gates: 14 });
  const delays = new Delays(netlist);
  for (const array of [delays.wirePs, delays.cellPs, delays.launchPs])
    array.forEach((_, i) => (array[i] = random.below(400)));
  return {
    random,
    netlist,
    delays,
    analyser: new TimingAnalyser(netlist, delays, PathGroups.withPortsAsPads(netlist)),
  };
}

/** Every path, one by one. */
function allPaths({ netlist, delays, analyser }) {
  const paths = [];
  const walk = (edges, capture) => {
    const node = netlist.source(edges[0]);
    if (netlist.isGate(node))
      return netlist
        .fanins(node)
        .forEach((_, pin) => walk([netlist.faninEdge(node, pin), ...edges], capture));
    const launch = analyser.launchGroups[node];
    const delayPs = edges.reduce((sum, edge) => sum + delays.edgePs(edge), delays.launchPs[node]);
    if (launch >= 0) paths.push({ edges, delayPs, pair: launch * analyser.groupCount + capture });
  };
  for (const end of analyser.ends) walk([end], analyser.captureGroups[netlist.sink(end)]);
  return paths;
}

describe('the analyser', () => {
  test('finds the longest paths and the slacks that listing every path gives', () => {
    for (const circuit of SEEDS.map(timedCircuit)) {
      const { analyser, netlist } = circuit;
      const paths = allPaths(circuit);
      const longest = analyser.longestPaths();
      longest.forEach((delayPs, pair) =>
        expect(delayPs).toBe(
          Math.max(NEVER, ...paths.filter((path) => path.pair === pair).map((path) => path.delayPs)),
        ),
      );
      const deadlineOf = (pair) => 3000 + 100 * pair;
      analyser.require((launch, capture) => deadlineOf(launch * analyser.groupCount + capture));
      for (const gate of netlist.nodesOfKind(Kind.Gate)) {
        const through = paths.filter(({ edges }) => edges.some((edge) => netlist.source(edge) === gate));
        expect(analyser.slackPs(gate)).toBe(
          Math.min(...through.map(({ pair, delayPs }) => deadlineOf(pair) - delayPs)),
        );
      }
    }
  });

  test('after new delays and new gates, updates to what a fresh analysis gives', () => {
    for (const { random, netlist, delays, analyser } of SEEDS.map(timedCircuit)) {
      const [slowed, cut] = [0, 1].map(() => random.pick(netlist.nodesOfKind(Kind.Gate)));
      delays.wirePs[netlist.faninEdge(slowed, 0)] = random.below(2000);
      const added = netlist.addGate(NOT, [netlist.fanin(cut, 0)]);
      netlist.rewire(netlist.faninEdge(cut, 0), added);
      delays.cover(netlist);
      delays.cellPs[netlist.faninEdge(added, 0)] = 500;
      analyser.update([slowed, added, cut]);
      expect(analyser.longestPaths()).toEqual(
        new TimingAnalyser(netlist, delays, analyser.groups).longestPaths(),
      );
    }
  });
});

describe('path weights', () => {
  const TAU_PS = 300;
  const sumOver = (paths) =>
    paths.reduce((sum, { delayPs, pair }) => sum + (pair + 1) * Math.exp(delayPs / TAU_PS), 0);
  function weighed({ analyser }) {
    const weights = new PathWeights(analyser);
    weights.setTau(TAU_PS);
    weights.pairFactors.forEach((_, pair) => (weights.pairFactors[pair] = pair + 1));
    weights.refresh();
    return weights;
  }

  test('are the sums over all paths, and over those through each edge', () => {
    for (const circuit of SEEDS.map(timedCircuit)) {
      const [weights, paths] = [weighed(circuit), allPaths(circuit)];
      expect(weights.total / sumOver(paths)).toBeCloseTo(1, 9);
      for (const edge of new Set(paths.flatMap(({ edges }) => edges))) {
        expect(weights.ofEdge(edge) / sumOver(paths.filter(({ edges }) => edges.includes(edge)))).toBeCloseTo(
          1,
          9,
        );
      }
    }
  });

  test('tell from one gate alone how its new delays change the total', () => {
    for (const circuit of SEEDS.map(timedCircuit)) {
      const { random, netlist, delays } = circuit;
      const weights = weighed(circuit);
      const gate = random.pick(netlist.nodesOfKind(Kind.Gate));
      const before = weights.ofRegion([gate]);
      for (const edge of [netlist.faninEdge(gate, 0), ...netlist.fanouts(gate)])
        delays.wirePs[edge] = random.below(900);
      expect((weights.total - before + weights.ofRegion([gate])) / sumOver(allPaths(circuit))).toBeCloseTo(
        1,
        6,
      );
    }
  });
});
