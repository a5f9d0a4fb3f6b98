import { expect, test } from 'vitest';
import { uniformDelays } from '../../../engine/arch/generic/unit-delays.ts';
import { loadSolver } from '../../../engine/logic/sat/solver.ts';
import { AND, BUFFER, NOT } from '../../../engine/netlist/logic-function.ts';
import { Netlist } from '../../../engine/netlist/netlist.ts';
import { gateOrder } from '../../../engine/netlist/order.ts';
import { Kind } from '../../../engine/netlist/types.ts';
import { applyLags } from '../../../engine/retime/apply/apply-lags.ts';
import { Retiming } from '../../../engine/retime/graph/retiming.ts';
import { findProtections } from '../../../engine/retime/protected.ts';
import { traceCurve } from '../../../engine/retime/solve/curve.ts';
import { optimiseLags } from '../../../engine/retime/solve/optimise.ts';
import { Random } from '../../../engine/support/random.ts';
import { firstDifference } from '../../support/exhaustive.ts';
import { randomCircuit } from '../../support/random-circuit.ts';
import { controlledGraph, delayed, gateChain, registerCount } from './circuits.ts';

const newSolver = await loadSolver();
const SEEDS = Number(process.env.SEEDS ?? 200);
const structure = (netlist) =>
  Array.from({ length: netlist.nodeCount }, (_, node) => [netlist.kind(node), netlist.fanins(node)]);

/** Any lags that the bounds allow, whether they help or not. */
function wander(retiming, random) {
  for (let step = 0; step < 12 && retiming.graph.gates.length > 0; step++) {
    const gate = random.pick(retiming.graph.gates);
    const direction = random.below(2) ? retiming.graph.forward : retiming.graph.backward;
    if (!retiming.mayMove(gate, direction)) continue;
    retiming.shift(gate, direction.sign);
    if (retiming.weights.some((weight) => weight < 0) || retiming.registerCount() > 9)
      retiming.shift(gate, -direction.sign);
  }
}

test('random lags on every kind of register keep the behaviour and all that is protected, and can be undone', () => {
  const seen = { moved: 0, lowered: 0, blocked: 0 };
  for (let seed = 0; seed < SEEDS; seed++) {
    const original =
      seed % 5 > 1
        ? controlledGraph(seed)
        : randomCircuit(seed, {
            controls: seed % 4 > 0,
            gates: 5,
            registers: 6,
            inputs: 1 + (seed % 2),
          });
    const netlist = original.clone();
    const protections = findProtections(netlist, seed % 3 ? {} : { pads: netlist.outputs });
    const retiming = new Retiming({ netlist, protections, lowersControls: seed % 4 > 1 });
    wander(retiming, new Random(seed));
    netlist.journal.attempt(() => {
      const outcome = applyLags(retiming.graph, retiming.lags, newSolver);
      if (!outcome.applied) {
        seen.blocked++;
        expect(structure(netlist)).toEqual(structure(original));
        for (const { gate, lag } of outcome.conflicts.flatMap(({ crossings }) => crossings))
          expect(retiming.lags[gate] / lag).toBeGreaterThanOrEqual(1);
        return false;
      }
      seen.moved += outcome.added.length > 0;
      seen.lowered += outcome.lowered.size > 0;
      gateOrder(netlist);
      expect(firstDifference(original, netlist), `seed ${seed}`).toBeUndefined();
      for (const node of protections.nodes.keys()) expect(netlist.kind(node)).toBe(original.kind(node));
      for (const edge of protections.edges.keys())
        if (netlist.source(edge) >= 0) expect(netlist.source(edge)).toBe(original.source(edge));
      return false;
    });
    expect(structure(netlist)).toEqual(structure(original));
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(2);
});

test('deadlines keep logic from being pushed toward the pads', () => {
  const netlist = new Netlist();
  const input = netlist.addInput('a');
  const middle = gateChain(netlist, delayed(netlist, gateChain(netlist, input, 1), 1), 7);
  const output = netlist.addOutput('y', gateChain(netlist, delayed(netlist, middle, 1), 1));
  const least = (startPs, endPs) => {
    const deadlines = {
      startDeadlinesPs: new Map([[input, startPs]]),
      endDeadlinesPs: new Map([[output, endPs]]),
    };
    return traceCurve(new Retiming({ netlist, delays: uniformDelays(netlist), ...deadlines })).points.at(-1)
      .periodPs;
  };
  expect([least(1, 1), least(3, 1), least(1, 2), least(3, 2), least(Infinity, 1)]).toEqual([7, 5, 6, 4, 1]);
});

test('one clock is retimed with the others fixed', () => {
  const netlist = new Netlist();
  const [a, fast, slow] = ['a', 'fast', 'slow'].map((name) => netlist.addInput(name));
  netlist.addOutput('y', gateChain(netlist, delayed(netlist, a, 1, { clock: fast }), 4));
  netlist.addOutput('z', gateChain(netlist, delayed(netlist, a, 1, { clock: slow }), 8));
  const { points } = traceCurve(new Retiming({ netlist, delays: uniformDelays(netlist), clock: fast }));
  expect(points.map(({ periodPs, moves }) => [periodPs, moves])).toEqual([
    [4, 0],
    [3, 1],
    [2, 2],
  ]);
});

test('registers are won back only inside the region', () => {
  const netlist = new Netlist();
  const gates = ['y', 'z'].map((name) => {
    const gate = netlist.addGate(
      AND,
      [0, 1].map((i) => delayed(netlist, netlist.addInput(name + i), 1)),
    );
    netlist.addOutput(name, gate);
    return gate;
  });
  const retiming = new Retiming({ netlist, region: (gate) => gate === gates[1] });
  optimiseLags(retiming, 'registers');
  applyLags(retiming.graph, retiming.lags, newSolver);
  expect(registerCount(netlist)).toBe(3);
  expect(netlist.outputs.map((port) => netlist.kind(netlist.fanin(port, 0)))).toEqual([
    Kind.Gate,
    Kind.Register,
  ]);
});

test('readers that need different initial values get registers of their own', () => {
  const netlist = new Netlist();
  const a = netlist.addInput('a');
  const gates = [BUFFER, NOT].map((fn) => netlist.addGate(fn, [a]));
  gates.forEach((gate, i) => netlist.addOutput(`y${i}`, delayed(netlist, gate, 1, { initial: 1 })));
  const original = netlist.clone();
  const { graph, lags } = new Retiming({ netlist });
  for (const gate of gates) lags[gate] = 1;
  expect(applyLags(graph, lags, newSolver).added.map((node) => netlist.register(node).initial)).toEqual([
    1, 0,
  ]);
  expect(firstDifference(original, netlist)).toBeUndefined();
});

test('forbidding a gate forbids the moves that need it, and illegal lags are refused', () => {
  const netlist = new Netlist();
  const first = gateChain(netlist, delayed(netlist, netlist.addInput('a'), 1), 1);
  const last = gateChain(netlist, first, 3);
  netlist.addOutput('y', last);
  const retiming = new Retiming({ netlist, delays: uniformDelays(netlist) });
  retiming.bounds.forbid({ gate: first, lag: -1 });
  expect(traceCurve(retiming).points).toHaveLength(1);
  retiming.lags[last] = -1;
  expect(() => applyLags(retiming.graph, retiming.lags, newSolver)).toThrow(/an edge that has none/);
});

test('the limits end the curve', () => {
  const netlist = new Netlist();
  netlist.addOutput('y', gateChain(netlist, delayed(netlist, netlist.addInput('a'), 3), 12));
  const end = (limits) =>
    traceCurve(new Retiming({ netlist, delays: uniformDelays(netlist) }), ['forward'], limits).points.at(-1);
  expect(end({})).toEqual({ periodPs: 3, moves: 18, registers: 3 });
  expect(end({ targetPs: 7.5 }).periodPs).toBe(7);
  expect(end({ maxGain: 0.25 }).periodPs).toBe(9);
  expect(end({ minGain: 0.8 }).moves).toBe(0);
  expect(end({ maxMoves: 6 }).periodPs).toBe(6);
  const oneLayer = new Retiming({ netlist, delays: uniformDelays(netlist), maxLag: 1 });
  expect(traceCurve(oneLayer).points.at(-1).periodPs).toBe(6);
  expect(end({ maxMovesWithoutGain: 3 }).periodPs).toBe(4);
});
