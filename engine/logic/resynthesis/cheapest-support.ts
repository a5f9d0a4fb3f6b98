// Resubstitution as a hitting set: for any two rows in which the target differs, some chosen divisor must differ too.
// Such pairs are found only as they are needed, each by a choice that fails.
import { LogicFunction } from '../../netlist/logic-function.ts';
import { lowestBit } from '../../support/bits.ts';
import { membersOf } from './cone.ts';
import { LUT_SIZE } from './decompose.ts';
import { rowsOfMinterm } from './window.ts';
import type { Words } from './window.ts';

export interface Divisor {
  table: Words;
  cost: number;
}

/** A set of divisors is one word. */
const MAX_DIVISORS = 30;

/** The cheapest divisors of which one LUT computes `target`, if any cost less than `bound`. */
export function cheapestSupport<D extends Divisor>(
  target: Words,
  candidates: readonly D[],
  bound: number,
): { inputs: D[]; fn: LogicFunction } | undefined {
  const divisors = candidates
    .filter(({ cost }) => cost < bound)
    .sort((a, b) => a.cost - b.cost)
    .slice(0, MAX_DIVISORS);
  /** For each pair of rows found so far: the divisors that tell them apart. */
  const separators: number[] = [];
  let best: { inputs: D[]; fn: LogicFunction } | undefined;

  const extend = (chosen: number, room: number, open: number, cost: number): void => {
    let next = nextChoices(separators, chosen, room, open);
    if (next === undefined) {
      const inputs = membersOf(divisors, chosen);
      const outcome = express(target, inputs);
      if (outcome instanceof LogicFunction) {
        [best, bound] = [{ inputs, fn: outcome }, cost];
        return;
      }
      separators.push((next = separatorsOf(divisors, outcome)));
    }
    for (let left = room > 0 ? next & open : 0; left !== 0; left &= left - 1) {
      const bit = left & -left;
      const total = cost + divisors[lowestBit(left)].cost;
      if (total >= bound) return;
      open &= ~bit;
      extend(chosen | bit, room - 1, open, total);
    }
  };
  if (bound > 0) extend(0, LUT_SIZE, -1, 0);
  return best;
}

/** Divisors of which one must be chosen. Undefined if those chosen tell all known pairs apart. */
function nextChoices(separators: number[], chosen: number, room: number, open: number): number | undefined {
  let choices: number | undefined;
  for (const set of separators) {
    if (set & chosen) continue;
    // The last choice must serve all pairs. Before that, the pair whose cheapest divisor is dearest prunes most.
    if (choices === undefined) choices = set & open;
    else if (room <= 1) choices &= set;
    else if (!(set & open) || lowestBit(set & open) > lowestBit(choices)) choices = set & open;
    if (choices === 0) break;
  }
  return choices;
}

/** The target as a function of `inputs`, or two rows that show that it is none. What cannot occur gives 0. */
function express(target: Words, inputs: readonly Divisor[]): LogicFunction | [number, number] {
  const tables = inputs.map(({ table }) => table);
  let table = 0;
  for (let minterm = 0; minterm < 1 << inputs.length; minterm++) {
    let [one, zero] = [-1, -1];
    for (let at = 0; at < target.length; at++) {
      const rows = rowsOfMinterm(tables, minterm, at);
      if (rows & target[at]) one = 32 * at + lowestBit(rows & target[at]);
      if (rows & ~target[at]) zero = 32 * at + lowestBit(rows & ~target[at]);
      if (one >= 0 && zero >= 0) return [one, zero];
    }
    if (one >= 0) table |= 1 << minterm;
  }
  return LogicFunction.fromTable(inputs.length, table);
}

function separatorsOf(divisors: readonly Divisor[], [a, b]: [number, number]): number {
  return divisors.reduce(
    (set, { table }, i) => set | ((((table[a >> 5] >> a) ^ (table[b >> 5] >> b)) & 1) << i),
    0,
  );
}
