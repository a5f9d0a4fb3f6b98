// Keeps reset sequences working by letting the logic see, for an invalid state, the nearest valid one.
// The paper patches each next-state function. One gate behind each register patches them all, and the outputs too.
import { LogicFunction } from '../../netlist/logic-function.ts';
import { declareDerived } from '../../netlist/naming.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import type { Crossings } from '../graph/crossings.ts';
import type { Retiming } from '../graph/retiming.ts';
import { ROUNDING_PS } from '../solve/path-timer.ts';
import { itemsOn } from './invalid-states.ts';
import type { StateGroup } from './invalid-states.ts';

/** A patch is at most one small LUT for each register. */
const MAX_PATCHED_REGISTERS = 4;

/** By state of a group: the valid state that stands for it. */
export type Patch = number[];

/** For each group, a patch that fits the period, if there is one. `retiming` holds the lags of `forward`. */
export function findPatches(
  retiming: Retiming,
  forward: Crossings,
  groups: StateGroup[],
  periodPs: number,
  gatePs: number,
): (Patch | undefined)[] {
  const { graph, weights } = retiming;
  const [{ timer }] = retiming.pathLimits(graph.forward, periodPs);
  timer.update();
  const lateItems = new Set<number | undefined>();
  for (let edge = 0; edge < graph.edgeCount; edge++) {
    if (weights[edge] === 0) continue;
    const isPinned = graph.problem.protections?.edges.has(graph.connections[edge] as EdgeId);
    if (isPinned || timer.endOfPs(edge) + gatePs > periodPs + ROUNDING_PS)
      lateItems.add(itemsOn(forward, edge).at(0));
  }
  return groups.map(({ items, validStates, readsKnownValues }) => {
    // Known values hold only at power-up, and a patch acts in every cycle.
    if (!validStates || readsKnownValues || items.length > MAX_PATCHED_REGISTERS) return undefined;
    const untouchable = items.reduce((mask, item, i) => mask | (Number(lateItems.has(item)) << i), 0);
    const patch = Array.from({ length: 2 ** items.length }, (_, state) =>
      nearest(state, validStates, untouchable),
    );
    return patch.every((state) => state !== undefined) ? patch : undefined;
  });
}

function nearest(state: number, validStates: Set<number>, untouchable: number): number | undefined {
  const distance = (other: number): number => (state ^ other).toString(2).replaceAll('0', '').length;
  return [...validStates]
    .filter((other) => ((state ^ other) & untouchable) === 0)
    .sort((a, b) => distance(a) - distance(b) || a - b)[0];
}

/** Puts a gate behind each of the group's registers that the patch changes. Returns the gates. */
export function applyPatch(netlist: Netlist, registers: NodeId[], patch: Patch): NodeId[] {
  const changed = [...registers.keys()].filter((i) =>
    patch.some((valid, state) => ((valid ^ state) >> i) & 1),
  );
  const gates = changed.map((i) => declareDerived(netlist, registers[i], 'valid'));
  changed.forEach((i, k) => netlist.redirect(registers[i], gates[k]));
  return changed.map((i, k) => {
    const table = patch.reduce((rows, valid, state) => rows | (((valid >> i) & 1) << state), 0);
    return netlist.defineGate(gates[k], LogicFunction.fromTable(registers.length, table), registers);
  });
}
