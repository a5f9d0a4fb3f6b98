// A forward move across a fanout turns one register into several. If they power up at random, they may
// disagree as the original never could, and a reset sequence that worked may then fail (Mneimneh, Sakallah
// and Moondanos). Such states are called invalid.
import type { Bit } from '../../netlist/logic-function.ts';
import type { NodeId } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import { UnionFind } from '../../support/union-find.ts';
import { forwardValues, gateInputs, valuesOf } from '../apply/values/register-values.ts';
import type { Crossings } from '../graph/crossings.ts';

/** Registers of the retimed netlist that stem from the same unknown ones, and may not be free to take any values. */
export interface StateGroup {
  /** As items of the forward crossings: old registers that stay, and crossings that leave a new one. */
  items: number[];
  /** The valid states, with item i in bit i. Undefined if there are too many to list; some may be invalid then. */
  validStates: Set<number> | undefined;
  /** The crossings that take a register which something else needs too. Without them no state is invalid. */
  fanningCrossings: number[];
  /** Whether the gates read known initial values as well. */
  readsKnownValues: boolean;
}

/** Gate evaluations that the listing of one group may take. */
const MAX_EVALUATIONS = 2 ** 16;
const MAX_LISTED_REGISTERS = 30;

/** The groups that have invalid states, or may have. Call it before the netlist is rewritten. */
export function findInvalidStates(forward: Crossings): StateGroup[] {
  const values = forwardValues(forward);
  const valuesOfItem = (item: number) =>
    forward.crossingOf(item) < 0
      ? valuesOf(forward.graph.problem, item as NodeId)
      : values[forward.crossingOf(item)];
  const isUnknown = (item: number): boolean => valuesOfItem(item).isUnknown;
  const isLeft = new Uint8Array(forward.itemCount);
  for (let edge = 0; edge < forward.graph.edgeCount; edge++)
    for (const item of itemsOn(forward, edge)) isLeft[item] = 1;
  const uses = Int32Array.from(isLeft);
  const sets = new UnionFind(forward.itemCount);
  const crossings = [...values.keys()].filter((crossing) => values[crossing].isUnknown);
  for (const crossing of crossings) {
    for (const item of forward.itemsTaken(crossing).filter(isUnknown)) {
      uses[item]++;
      sets.join(item, forward.itemOf(crossing));
    }
  }
  const members = new Map<number, number[]>();
  for (const crossing of crossings) appendTo(members, sets.find(forward.itemOf(crossing)), crossing);

  return [...members.values()].flatMap((group): StateGroup[] => {
    const fanningCrossings = group.filter((crossing) =>
      forward.itemsTaken(crossing).some((item) => uses[item] > 1),
    );
    if (fanningCrossings.length === 0) return [];
    const sources = forward.registersTaken(group).filter(isUnknown);
    const items = [...sources, ...group.map((crossing) => forward.itemOf(crossing))].filter(
      (item) => isLeft[item],
    );
    const canList =
      2 ** sources.length * group.length <= MAX_EVALUATIONS && items.length <= MAX_LISTED_REGISTERS;
    const validStates = canList
      ? listValidStates(forward, group, sources, items, (item) => valuesOfItem(item).initial)
      : undefined;
    if (validStates?.size === 2 ** items.length) return [];
    const readsKnownValues = !group.every((crossing) => forward.itemsTaken(crossing).every(isUnknown));
    return [{ items, validStates, fanningCrossings, readsKnownValues }];
  });
}

/** The old or forward register at a depth on an edge. */
function itemAt(forward: Crossings, edge: number, depth: number): number {
  const { graph } = forward;
  return depth > 0
    ? graph.chains.at(graph.signalOf(edge), depth)
    : forward.itemOf(forward.at(graph.tails[edge], 1 - depth));
}

/** The items that are registers on an edge after the retiming, the last first. Those of backward moves are left out. */
export function itemsOn(forward: Crossings, edge: number): number[] {
  const { graph, lags } = forward;
  const items: number[] = [];
  const lastDepth = graph.weights[edge] + Math.min(0, lags[graph.heads[edge]]);
  for (let depth = lastDepth; depth > lags[graph.tails[edge]]; depth--)
    items.push(itemAt(forward, edge, depth));
  return items;
}

function listValidStates(
  forward: Crossings,
  group: number[],
  sources: NodeId[],
  items: number[],
  knownValue: (item: number) => Bit,
): Set<number> {
  const { graph } = forward;
  const bits = new Map<number, Bit>();
  const valueOf = (item: number): Bit => bits.get(item) ?? knownValue(item);
  const states = new Set<number>();
  for (let row = 0; row < 2 ** sources.length; row++) {
    sources.forEach((source, i) => bits.set(source, ((row >> i) & 1) as Bit));
    for (const crossing of group) {
      const gate = forward.gates[crossing];
      const inputs = gateInputs(
        graph,
        gate,
        (edge) => valueOf(forward.itemTaken(edge, forward.steps[crossing])),
        (value) => value,
      );
      bits.set(forward.itemOf(crossing), graph.netlist.functionOf(gate).evaluate(inputs));
    }
    states.add(items.reduce((state, item, i) => state | (valueOf(item) << i), 0));
  }
  return states;
}
