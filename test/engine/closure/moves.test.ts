import { beforeAll, describe, expect, test } from 'vitest';
import { NO_SITE } from '../../../engine/arch/device.ts';
import { CostFunction } from '../../../engine/closure/anneal/cost-function.ts';
import { Relocator } from '../../../engine/closure/anneal/relocate.ts';
import { Trials } from '../../../engine/closure/anneal/trial.ts';
import { controlsIntoLogic } from '../../../engine/closure/moves/controls.ts';
import { bypassGlobalBuffer, copyDriver, shareDriver } from '../../../engine/closure/moves/copy.ts';
import { plannedRetiming } from '../../../engine/closure/moves/planned-retiming.ts';
import { restore } from '../../../engine/closure/moves/restore.ts';
import { restructure, swapPins } from '../../../engine/closure/moves/restructure.ts';
import { resubstitute } from '../../../engine/closure/moves/resubstitute.ts';
import { retimeBackward, retimeForward } from '../../../engine/closure/moves/retime.ts';
import { Objectives } from '../../../engine/closure/objectives.ts';
import { measurePerturbation } from '../../../engine/closure/state/perturbation.ts';
import { loadSolver } from '../../../engine/logic/sat/solver.ts';
import { LogicFunction } from '../../../engine/netlist/logic-function.ts';
import { gateOrder } from '../../../engine/netlist/order.ts';
import { FALSE, Kind } from '../../../engine/netlist/types.ts';
import { feedsRegister } from '../../../engine/place/delay-model.ts';
import { findIllegalities } from '../../../engine/place/legality.ts';
import { Role } from '../../../engine/place/placement.ts';
import { prove } from '../../../engine/prove/prove.ts';
import { Random } from '../../../engine/support/random.ts';
import { firstDifference } from '../../support/exhaustive.ts';
import { placedCircuit, stateOf } from './placed-circuit.ts';

const SEEDS = Number(process.env.REFLOP_TEST_SEEDS ?? 250);
const KEPT_OUT_COLUMN = 9;
const planned = plannedRetiming(await loadSolver());
const MOVES = [
  retimeForward,
  retimeBackward,
  planned,
  restructure,
  resubstitute,
  swapPins,
  copyDriver,
  shareDriver,
  controlsIntoLogic,
  bypassGlobalBuffer,
  restore,
];

/** Makes every move that can be made, good or bad, and checks the placement after each. */
function scrambled(seed) {
  const state = stateOf(placedCircuit(seed), { takesCells: (x) => x !== KEPT_OUT_COLUMN });
  const { netlist, analyser } = state;
  const objectives = new Objectives(analyser, new Map());
  if (objectives.ranked.length === 0) return state;
  const random = new Random(seed);
  const costFunction = new CostFunction(state, objectives.ranked[0], objectives.limitsPs);
  const trials = new Trials(state, costFunction, state.rules.maxAddedCells);
  const relocator = new Relocator(state, costFunction, random);
  for (let step = 0; step < 150; step++) {
    analyser.analyse();
    costFunction.calibrate({ softness: 0.3, touch: 0.1, cell: 0.1, wire: 0.01 }, analyser.longestPaths());
    const logic = [...netlist.nodesOfKind(Kind.Gate), ...netlist.nodesOfKind(Kind.Register)];
    relocator.tryNear(random.pick(logic), Infinity);
    relocator.tryHome(random.pick(logic), Infinity);
    const move = random.pick(MOVES);
    trials.attempt({ move, pivot: random.pick(logic), seed: random.word() }, Infinity);
    expect(findIllegalities(state.placement), `seed ${seed}, after "${move.name}"`).toEqual([]);
  }
  return state;
}

test('a change is not undone where that would close a loop', () => {
  const state = stateOf(placedCircuit(0));
  const { netlist, analyser } = state;
  const objectives = new Objectives(analyser, new Map());
  const costFunction = new CostFunction(state, objectives.ranked[0], objectives.limitsPs);
  const isFree = (node) => state.isLut(node) && !state.isProtected(node) && !feedsRegister(netlist, node);
  const isPlain = (node) => isFree(node) && /^g\d/.test(netlist.nameOf(node));
  const reader = netlist
    .nodesOfKind(Kind.Gate)
    .find((gate) => isPlain(gate) && netlist.fanins(gate).some(isPlain));
  const driver = netlist.fanins(reader).find(isPlain);
  const register = netlist.nodesOfKind(Kind.Register)[0];
  const and = LogicFunction.of(4, (a, b) => a & b);
  const undoesAfter = (...edits) => {
    for (const [gate, other] of edits) netlist.defineGate(gate, and, [register, other, FALSE, FALSE]);
    analyser.analyse();
    costFunction.calibrate({ softness: 0.3, touch: 0.1, cell: 0.1, wire: 0.01 }, analyser.longestPaths());
    return new Trials(state, costFunction, 8).attempt({ move: restore, pivot: reader, seed: 1 }, Infinity);
  };
  expect(undoesAfter([reader, netlist.inputs[0]])).toBe(true);
  expect(undoesAfter([reader, netlist.inputs[0]], [driver, reader])).toBe(false);
  expect(() => gateOrder(netlist)).not.toThrow();
});

describe('on random placed circuits, any series of moves', () => {
  let drafts;
  beforeAll(() => {
    drafts = Array.from({ length: SEEDS }, (_, seed) => scrambled(seed));
  });

  test('includes every kind, and cuts carry chains', () => {
    for (const { name } of MOVES)
      expect(drafts.filter(({ moves }) => moves.has(name)).length, name).toBeGreaterThan(1);
    const hasNewCarry = ({ netlist, placement, input }) =>
      netlist
        .nodesOfKind(Kind.Gate)
        .some((gate) => gate >= input.netlist.nodeCount && placement.role(gate) === Role.Carry);
    expect(drafts.filter(hasNewCarry).length).toBeGreaterThan(0);
  });

  test('keeps the behaviour, by exhaustive search of the product machine', () => {
    drafts.forEach(({ input, netlist }, seed) =>
      expect(firstDifference(input.netlist, netlist), `seed ${seed}`).toBeUndefined(),
    );
  });

  test('leaves enough in common for signal correspondence alone to prove it', async () => {
    for (const [seed, { input, netlist }] of drafts.entries()) {
      const { verdict } = await prove(input.netlist, netlist, { engine: 'signals', effortLimit: 100 });
      expect(verdict, `seed ${seed}`).toBe('equivalent');
    }
  });

  test('leaves protected registers on their sites, and pinned connections on their registers', () => {
    let checked = 0;
    for (const { netlist, placement, input, rules } of drafts) {
      for (const node of [...rules.protections.nodes.keys()].filter((own) => input.netlist.isRegister(own))) {
        expect(netlist.isRegister(node)).toBe(true);
        expect(placement.siteOf(node)).toBe(input.placement.siteOf(node));
        checked++;
      }
      for (const edge of rules.protections.edges.keys())
        expect(netlist.source(edge)).toBe(input.netlist.source(edge));
    }
    expect(checked).toBeGreaterThan(10);
  });

  test('keeps to the budget of cells, and out of forbidden tiles', () => {
    for (const state of drafts) {
      const { netlist, placement, rules } = state;
      expect(measurePerturbation(state).added).toBeLessThanOrEqual(rules.maxAddedCells);
      const placed = netlist.nodesOfKind(Kind.Gate).filter((gate) => placement.siteOf(gate) !== NO_SITE);
      expect(placed.filter((gate) => placement.x(gate) === KEPT_OUT_COLUMN)).toEqual([]);
    }
  });

  test('is never called equivalent once a fault is planted in it', async () => {
    let faults = 0;
    for (const [seed, { input, netlist }] of drafts.entries()) {
      const random = new Random(seed);
      const faulty = netlist.clone();
      const gate = random.pick(faulty.nodesOfKind(Kind.Gate).filter((own) => faulty.fanoutCount(own) > 0));
      const { arity, table } = faulty.functionOf(gate);
      faulty.defineGate(gate, LogicFunction.fromTable(arity, ~table), faulty.fanins(gate));
      if (firstDifference(input.netlist, faulty) === undefined) continue;
      faults++;
      expect((await prove(input.netlist, faulty, { effortLimit: 200 })).verdict, `seed ${seed}`).toBe(
        'different',
      );
    }
    expect(faults).toBeGreaterThan(SEEDS / 5);
  });
});
