import { cheapestSupport } from '../../logic/resynthesis/cheapest-support.ts';
import { gateTerm, sameTerm, termOf } from '../../logic/resynthesis/term.ts';
import { Window } from '../../logic/resynthesis/window.ts';
import { NO_EDGE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { feedsRegister } from '../../place/delay-model.ts';
import type { DesignState } from '../state/design-state.ts';
import { latenessAt } from './lateness.ts';
import type { Move, MoveContext } from './move.ts';
import { editableLut } from './restructure.ts';

const MAX_LEAVES = 10;
const MAX_CONE_GATES = 16;
const MAX_WINDOW_NODES = 48;
/** Of a signal with more readers, only so many are looked at. */
const MAX_READERS = 32;

/** Computes a LUT's signal from other signals that the design has, which come earlier or let a cell go. */
export const resubstitute: Move = {
  name: 'signals reused',
  edit(context, pivot) {
    const { state, costFunction } = context;
    const { netlist } = state;
    const root = editableLut(state, pivot);
    if (root === undefined) return false;
    const given = gateTerm(netlist, root);
    const window = new Window(netlist, cutBefore(context, root));
    const target = window.tableOf(root);
    window.tables.delete(root);
    addSideGates(state, window, root);

    const { cell, wire } = costFunction.prices;
    const divisors = Array.from(window.tables, ([node, table]) => ({
      node,
      table,
      cost: wire + latenessAt(context, node, root) + cell * cellsServingOnly(state, node, root),
    })).filter(({ node }) => !state.isCarry(node) || given.inputs.includes(node));
    const present = divisors.reduce(
      (sum, { node, cost }) => sum + (given.inputs.includes(node) ? cost : 0),
      0,
    );
    const support = cheapestSupport(target, divisors, present * (1 - 1e-9));
    if (!support) return false;
    const term = termOf(
      support.fn,
      support.inputs.map(({ node }) => node),
    );
    if (sameTerm(term, given)) return false;
    netlist.defineGate(root, term.fn, term.inputs);
    return true;
  },
};

/** Grows by gates that bring few new leaves, so that the window holds paths that meet again. */
function cutBefore({ state, random }: MoveContext, root: NodeId): NodeId[] {
  const { netlist } = state;
  const leaves = [...gateTerm(netlist, root).inputs];
  const seen = new Set(leaves);
  const newLeavesOf = (gate: NodeId) => gateTerm(netlist, gate).inputs.filter((input) => !seen.has(input));
  for (let gates = 0; gates < MAX_CONE_GATES; gates++) {
    let best: { at: number; added: NodeId[]; rank: number } | undefined;
    for (const [at, leaf] of leaves.entries()) {
      if (!(state.isLut(leaf) || state.isCarry(leaf)) || state.isProtected(leaf)) continue;
      const added = newLeavesOf(leaf);
      const rank = added.length + 2 * random.fraction();
      if (leaves.length + added.length - 1 <= MAX_LEAVES && rank < (best?.rank ?? Infinity))
        best = { at, added, rank };
    }
    if (!best) break;
    leaves.splice(best.at, 1, ...best.added);
    for (const leaf of best.added) seen.add(leaf);
  }
  return leaves;
}

/** The LUTs that read only what the window has. It lacks the root, and so gets nothing that depends on it. */
function addSideGates(state: DesignState, window: Window, root: NodeId): void {
  const { netlist } = state;
  for (const node of window.tables.keys()) {
    let edge = netlist.firstFanout(node);
    for (let left = MAX_READERS; edge !== NO_EDGE && left > 0; edge = netlist.nextFanout(edge), left--) {
      const lut = netlist.sink(edge);
      if (lut === root || !state.isLut(lut) || feedsRegister(netlist, lut) || !window.covers(lut)) continue;
      if (!state.isProtected(lut)) window.tableOf(lut);
      if (window.tables.size >= MAX_WINDOW_NODES) return;
    }
  }
}

/** 1 for a LUT that would go if the root did, as far as a chain of single readers shows. */
function cellsServingOnly(state: DesignState, node: NodeId, root: NodeId): number {
  const { netlist } = state;
  while (node !== root) {
    if (!state.isLut(node) || state.isProtected(node) || netlist.fanoutCount(node) !== 1) return 0;
    node = netlist.sink(netlist.firstFanout(node));
  }
  return 1;
}
