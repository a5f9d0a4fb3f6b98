// Paths through blocks and past a `-through`, against a list of every path.
import { expect, test } from 'vitest';
import { Delays, NO_ARC } from '../../../engine/arch/delays.ts';
import { AND, BUFFER } from '../../../engine/netlist/logic-function.ts';
import { Netlist } from '../../../engine/netlist/netlist.ts';
import { Kind } from '../../../engine/netlist/types.ts';
import { appendTo } from '../../../engine/support/arrays.ts';
import { Random } from '../../../engine/support/random.ts';
import { NEVER, TimingAnalyser } from '../../../engine/timing/analysis/analyser.ts';
import { cutLoops } from '../../../engine/timing/analysis/order.ts';
import { PathGroups, UNCLOCKED } from '../../../engine/timing/analysis/path-groups.ts';
import { PathWeights } from '../../../engine/timing/analysis/path-weights.ts';

const SEEDS = Array.from({ length: 60 }, (_, seed) => seed);
const EXTRA_GROUPS = 64;

function circuit(seed) {
  const random = new Random(seed);
  const netlist = new Netlist();
  const signals = ['a', 'b', 'c'].map((name) => netlist.addInput(name));
  const arcs = new Map();
  for (let step = 0; step < 12; step++) {
    if (step % 4 !== 2) signals.push(netlist.addGate(AND, [random.pick(signals), random.pick(signals)]));
    else {
      const box = netlist.addBox({ name: `box${step}`, type: 'block', parameters: {}, attributes: {} });
      const inputs = ['A', 'B'].map((pin) => netlist.addBoxInput(box, pin, random.pick(signals)));
      const to = netlist.defineBoxOutput(netlist.declare(), box, 'O');
      for (const arc of inputs.map((from) => ({ from, to, delayPs: random.below(900) })))
        for (const pin of [arc.from, to]) appendTo(arcs, pin, arc);
      signals.push(to);
    }
  }
  for (const signal of signals.slice(-4)) netlist.addOutput('', signal);
  const delays = Object.assign(new Delays(netlist), { blockArcs: arcs });
  for (const array of [delays.wirePs, delays.cellPs, delays.launchPs])
    array.forEach((_, i) => (array[i] = random.below(400)));

  const groups = new PathGroups(netlist);
  const extras = new Set();
  // With as many groups as a design with DDR memory has, several share a bit of a node's mask.
  for (let extra = 0; extra < EXTRA_GROUPS * (seed % 2); extra++) {
    const input = netlist.addInput(`extra${extra}`);
    groups.assignLaunch(input, groups.groupFor(UNCLOCKED, `extra${extra}`));
    const edge = netlist.faninEdge(random.pick(netlist.nodesOfKind(Kind.Gate)), 0);
    if (extra % 8 === 0 || extra < 3) netlist.rewire(edge, input);
    extras.add(input);
  }
  delays.cover(netlist);
  const [captures, ...launches] = ['captures', 'first', 'second', 'third'].map((tag) =>
    groups.groupFor(UNCLOCKED, tag),
  );
  const some = (kind) => netlist.nodesOfKind(kind).filter(() => random.below(2) === 0);
  for (const node of [...netlist.inputs.filter((input) => !extras.has(input)), ...some(Kind.BoxOutput)])
    groups.assignLaunch(node, launches[0]);
  for (const node of [...netlist.outputs, ...some(Kind.BoxInput)])
    groups.assignCapture(node, random.pick([captures, launches[0]]));
  for (let count = 0; count < 2; count++)
    groups.turns.set(random.pick(netlist.nodesOfKind(Kind.Gate)), [
      ...Array(captures).keys(),
      captures,
      launches[1],
      launches[2],
      launches[2],
    ]);
  return { random, netlist, delays, analyser: new TimingAnalyser(netlist, delays, groups) };
}

function allPaths({ netlist, delays, analyser }) {
  const paths = [];
  const walk = (node, launch, delayPs, edges) => {
    const group = analyser.groups.turns.get(node)?.[launch] ?? launch;
    for (const edge of netlist.fanouts(node)) {
      const [sink, taken] = [netlist.sink(edge), [...edges, edge]];
      const capture = analyser.captureGroups[sink];
      const totalPs = delayPs + delays.edgePs(edge);
      if (capture >= 0)
        paths.push({ edges: taken, delayPs: totalPs, pair: group * analyser.groupCount + capture });
      if (netlist.isGate(sink)) walk(sink, group, totalPs, taken);
      for (const arc of delays.blockArcs.get(sink) ?? [])
        walk(arc.to, group, delayPs + delays.wirePs[edge] + arc.delayPs, taken);
    }
  };
  for (const node of analyser.terminals.filter((own) => analyser.launchGroups[own] >= 0))
    walk(node, analyser.launchGroups[node], delays.launchPs[node], []);
  return paths;
}

const edgesOf = ({ edgeCount }) => [...Array(edgeCount).keys()];
const longestOf = (paths, pair) =>
  Math.max(NEVER, ...paths.filter((path) => path.pair === pair).map((path) => path.delayPs));

test('the longest paths, their edges and all slacks are right, also after an update', () => {
  for (const design of SEEDS.map(circuit)) {
    const { analyser, netlist, delays, random } = design;
    expect(analyser.launchCount % EXTRA_GROUPS).toBe(3);
    const changed = random.below(netlist.edgeCount);
    delays.wirePs[changed] += 700;
    analyser.update([netlist.sink(changed)]);
    const paths = allPaths(design);
    const longest = analyser.longestPaths();
    expect(longest).toEqual(longest.map((_, pair) => longestOf(paths, pair)));
    for (const { edges, delayPs, pair } of paths.filter(
      (path) => path.delayPs === longestOf(paths, path.pair),
    )) {
      const found = analyser.pathTo(edges.at(-1), Math.floor(pair / analyser.groupCount));
      expect(paths).toContainEqual({ edges: found, delayPs, pair });
    }
    const deadlineOf = (pair) => 3000 + 170 * pair;
    analyser.require((launch, capture) => deadlineOf(launch * analyser.groupCount + capture));
    for (const edge of edgesOf(netlist)) {
      const slacksPs = paths
        .filter(({ edges }) => edges.includes(edge))
        .map(({ pair, delayPs }) => deadlineOf(pair) - delayPs);
      expect(analyser.edgeSlackPs(edge)).toBe(Math.min(...slacksPs));
    }
  }
});

test('the weight through each edge is the sum over its paths', () => {
  for (const design of SEEDS.map(circuit)) {
    const weights = new PathWeights(design.analyser);
    weights.setTau(2000);
    weights.pairFactors.forEach((_, pair) => (weights.pairFactors[pair] = 1 + pair));
    weights.refresh();
    const sum = (paths) =>
      paths.reduce((total, { pair, delayPs }) => total + (1 + pair) * Math.exp(delayPs / 2000), 0);
    const paths = allPaths(design);
    expect(weights.total).toBeCloseTo(sum(paths), 4);
    for (const edge of edgesOf(design.netlist))
      expect(weights.ofEdge(edge)).toBeCloseTo(sum(paths.filter(({ edges }) => edges.includes(edge))), 4);
  }
});

test('a loop is cut once, and stays cut when its gates get their delays anew', () => {
  const netlist = new Netlist();
  const back = netlist.declare();
  const gate = netlist.addGate(AND, [netlist.addInput('in'), back]);
  netlist.addOutput('out', netlist.defineGate(back, BUFFER, [gate]));
  const delays = new Delays(netlist);
  delays.cellPs.fill(100);
  expect(cutLoops(netlist, delays).map((loop) => loop.toSorted())).toEqual([[back, gate].sort()]);
  expect(delays.cellPs.filter((ps) => ps === NO_ARC)).toHaveLength(1);
  const analyser = new TimingAnalyser(netlist, delays, PathGroups.withPortsAsPads(netlist));
  delays.cellPs.fill(100);
  analyser.analyse();
  analyser.analyse();
  expect(analyser.longestPaths()[0]).toBe(300);
});
