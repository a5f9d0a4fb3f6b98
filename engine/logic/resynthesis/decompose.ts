// Timing-driven decomposition of a small function into LUTs. Early signals are gathered into LUTs of their
// own (Ashenhurst and Curtis), or a late one is taken out as the select of a multiplexer (Shannon), so that
// the late signals pass as few levels as possible.
import { LogicFunction, MUX } from '../../netlist/logic-function.ts';
import type { NodeId } from '../../netlist/types.ts';
import { cofactor, dependsOn, membersOf, rowsOver } from './cone.ts';
import type { Rows } from './cone.ts';
import { extractorOf } from './extractions.ts';
import type { Extraction } from './extractions.ts';

/** Functions are decomposed into LUTs of this many inputs. */
export const LUT_SIZE = 4;

/** A signal that the netlist has, or a LUT to be made. `lateness` is the cost of the paths through it so far. */
export type Signal = ExistingSignal | PlannedLut;

export interface ExistingSignal {
  lateness: number;
  node: NodeId;
  isInverted: boolean;
}

export interface PlannedLut {
  lateness: number;
  inputs: Signal[];
  fn: LogicFunction;
}

export interface Prices {
  /** What one more level multiplies a lateness by. */
  levelFactor: number;
  /** What a new LUT costs, in the unit of lateness. */
  lutPrice: number;
  /** A signal that the netlist already has for this function, and that so costs no LUT. */
  findExisting(inputs: ExistingSignal[], fn: LogicFunction): ExistingSignal | undefined;
}

/** How many ways to go on are followed from each step. */
const BEAM = 3;
/** Beyond this many, cofactors are too large to be worth a LUT tree each. */
const MAX_SHANNON_INPUTS = 7;

/** A function that is left to be decomposed, and the LUTs spent on its inputs. */
interface Remainder {
  inputs: Signal[];
  rows: Rows;
  lutCount: number;
}

/** The cheapest network found whose last LUT computes `rows` of `inputs`, if any is cheaper than `bound`. */
export function decompose(
  inputs: Signal[],
  rows: Rows,
  prices: Prices,
  bound: number,
): PlannedLut | undefined {
  let best: PlannedLut | undefined;
  const offer = (lut: PlannedLut): void => {
    const cost = latenessOf(lut.inputs) + prices.lutPrice * (plannedLuts(lut).length - 1);
    if (cost < bound) [best, bound] = [lut, cost];
  };
  const explore = (remainder: Remainder): void => {
    if (leastCost(remainder, prices) >= bound) return;
    if (remainder.inputs.length <= LUT_SIZE) return offer(planLut(remainder.inputs, remainder.rows, prices));
    for (const next of bestExtractions(remainder, prices)) explore(next);
    const mux = splitOnLatest(remainder, prices, bound);
    if (mux) offer(mux);
  };
  explore(withoutIdleInputs({ inputs, rows, lutCount: 0 }));
  return best;
}

/** The LUTs of a plan, each after those that it reads. */
export function plannedLuts(root: PlannedLut, found: PlannedLut[] = []): PlannedLut[] {
  for (const input of root.inputs) if ('fn' in input && !found.includes(input)) plannedLuts(input, found);
  found.push(root);
  return found;
}

const latenessOf = (signals: readonly Signal[]): number =>
  signals.reduce((sum, { lateness }) => sum + lateness, 0);

function leastCost({ inputs, lutCount }: Remainder, prices: Prices): number {
  const stillNeeded = Math.ceil(Math.max(0, inputs.length - LUT_SIZE) / (LUT_SIZE - 1));
  return latenessOf(inputs) + prices.lutPrice * (lutCount + stillNeeded);
}

function withoutIdleInputs({ inputs, rows, lutCount }: Remainder): Remainder {
  const used = inputs.reduce((set, _, i) => set | (Number(dependsOn(rows, i)) << i), 0);
  return { inputs: membersOf(inputs, used), rows: cofactor(rows, used, 0), lutCount };
}

function planLut(allInputs: Signal[], allRows: Rows, prices: Prices): PlannedLut {
  const { inputs, rows } = withoutIdleInputs({ inputs: allInputs, rows: allRows, lutCount: 0 });
  const fn = LogicFunction.fromTable(
    inputs.length,
    rows.reduce((table, bit, row) => table | (bit << row), 0),
  );
  return { inputs, fn, lateness: prices.levelFactor * latenessOf(inputs) };
}

/** The planned LUT, unless the netlist has it already or it is a mere wire. */
function cheapestFor(lut: PlannedLut, prices: Prices): Signal {
  const existing = lut.inputs.filter((input) => 'node' in input);
  if (existing.length < lut.inputs.length) return lut;
  if (existing.length !== 1) return prices.findExisting(existing, lut.fn) ?? lut;
  return { ...existing[0], isInverted: existing[0].isInverted !== (lut.fn.evaluate([0]) === 1) };
}

/** The cheapest few. Most bound sets are too late to be among them, which is known without looking at the function. */
function bestExtractions(remainder: Remainder, prices: Prices): Remainder[] {
  const { inputs, rows } = remainder;
  const extractionsOf = extractorOf(rows);
  const ranked: { extraction: Extraction; cost: number }[] = [];
  const isAmongBest = (cost: number): boolean => ranked.length < BEAM || cost < ranked[BEAM - 1].cost;
  const costOf = (removed: number, lateness: number, added: number): number => {
    const luts = added + Math.max(0, inputs.length - removed + added - LUT_SIZE) / (LUT_SIZE - 1);
    return added * prices.levelFactor * lateness + prices.lutPrice * luts;
  };
  for (let boundSet = 3; boundSet < rows.length; boundSet++) {
    const size = 31 - Math.clz32(rowsOver(boundSet).length);
    if (size < 2 || size > LUT_SIZE) continue;
    let lateness = 0;
    for (let i = 0; i < inputs.length; i++) if ((boundSet >> i) & 1) lateness += inputs[i].lateness;
    if (!isAmongBest(costOf(size, lateness, 1))) continue;
    for (const extraction of extractionsOf(boundSet)) {
      const cost = costOf(size - Number(extraction.sharedSet !== 0), lateness, extraction.codes.length);
      if (!isAmongBest(cost)) continue;
      ranked.splice(ranked.findLastIndex((other) => other.cost <= cost) + 1, 0, { extraction, cost });
      ranked.length = Math.min(ranked.length, BEAM);
    }
  }
  return ranked.map(({ extraction }) => extract(remainder, extraction, prices));
}

function extract(
  { inputs, rows, lutCount }: Remainder,
  { boundSet, sharedSet, codes }: Extraction,
  prices: Prices,
): Remainder {
  const bound = membersOf(inputs, boundSet);
  const luts = codes.map((code) => cheapestFor(planLut(bound, Uint8Array.from(code), prices), prices));
  const keptSet = (rows.length - 1) & ~(boundSet & ~sharedSet);
  const [boundRows, keptRows] = [rowsOver(boundSet), rowsOver(keptSet)];
  const result = new Uint8Array(keptRows.length << codes.length);
  for (let code = 0; code < 1 << codes.length; code++) {
    // A code that no row of the bound set gives never occurs, so any row will do for it.
    const representatives = [0, sharedSet].map((side) => {
      const hasCode = (i: number): boolean => codes.every((bits, lut) => bits[i] === ((code >> lut) & 1));
      return boundRows.find((row, i) => (row & sharedSet) === side && hasCode(i)) ?? side;
    });
    keptRows.forEach((row, i) => {
      result[code * keptRows.length + i] = rows[row | representatives[Number((row & sharedSet) !== 0)]];
    });
  }
  const newLuts = luts.filter((lut) => 'fn' in lut).length;
  return withoutIdleInputs({
    inputs: [...membersOf(inputs, keptSet), ...luts],
    rows: result,
    lutCount: lutCount + newLuts,
  });
}

function splitOnLatest(
  { inputs, rows, lutCount }: Remainder,
  prices: Prices,
  bound: number,
): PlannedLut | undefined {
  if (inputs.length > MAX_SHANNON_INPUTS || inputs.length <= LUT_SIZE + 1) return undefined;
  const latest = inputs.reduce((best, input, i) => (input.lateness > inputs[best].lateness ? i : best), 0);
  const others = (rows.length - 1) & ~(1 << latest);
  const halfBound = (bound - prices.lutPrice * (lutCount + 2)) / prices.levelFactor;
  const halfPrices = { ...prices, lutPrice: prices.lutPrice / prices.levelFactor };
  const halves: Signal[] = [];
  for (const value of [0, 1 << latest]) {
    const half = decompose(membersOf(inputs, others), cofactor(rows, others, value), halfPrices, halfBound);
    if (!half) return undefined;
    halves.push(cheapestFor(half, prices));
  }
  const muxInputs = [inputs[latest], ...halves];
  return { inputs: muxInputs, fn: MUX, lateness: prices.levelFactor * latenessOf(muxInputs) };
}
