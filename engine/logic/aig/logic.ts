import type { Cover, LogicFunction } from '../../netlist/logic-function.ts';
import { nodeOf, not, ONE, ZERO } from './aig.ts';
import type { Aig, Literal } from './aig.ts';

/** By variable: the rows of a five-input truth table in which it is 1. */
const VARIABLE_ROWS = [0xaaaaaaaa | 0, 0xcccccccc | 0, 0xf0f0f0f0 | 0, 0xff00ff00 | 0, 0xffff0000 | 0];

/**
 * Builds `fn` of `fanins`; the literal on a pin that `fn` ignores is never read. The structure depends on
 * the function and on `pinOrder` alone, so two LUTs that differ by a permutation of their pins hash alike
 * when their pins are listed in the same order.
 */
export function buildFunction(
  aig: Aig,
  fn: LogicFunction,
  fanins: readonly Literal[],
  pinOrder: readonly number[],
): Literal {
  if (fn.table === undefined) return buildCover(aig, fn.cover, fanins);
  const variables: Literal[] = [];
  const pinRows = [0, 0, 0, 0, 0];
  for (const pin of pinOrder) {
    if (!fn.dependsOn(pin)) continue;
    const plain = fanins[pin] & ~1;
    if (nodeOf(plain) !== 0 && !variables.includes(plain)) variables.push(plain);
    const rows = nodeOf(plain) === 0 ? 0 : VARIABLE_ROWS[variables.indexOf(plain)];
    pinRows[pin] = fanins[pin] & 1 ? ~rows : rows;
  }
  return buildTable(aig, compose(fn.table, fn.arity, pinRows), variables);
}

function buildCover(aig: Aig, { cubes, value }: Cover, fanins: readonly Literal[]): Literal {
  const product = (cube: string): Literal =>
    aig.all(fanins.map((fanin, pin) => (cube[pin] === '-' ? ONE : cube[pin] === '1' ? fanin : not(fanin))));
  const sum = aig.any(cubes.map(product));
  return value ? sum : not(sum);
}

/** The truth table of a function whose pins are themselves given by truth tables. */
function compose(table: number, arity: number, pinRows: readonly number[]): number {
  if (arity === 0) return -(table & 1);
  const low = compose(table, arity - 1, pinRows);
  const high = compose(table >>> (1 << (arity - 1)), arity - 1, pinRows);
  return (pinRows[arity - 1] & high) | (~pinRows[arity - 1] & low);
}

/** Shannon's expansion, of the function or its complement, whichever is 0 in the first row. */
function buildTable(aig: Aig, rows: number, variables: readonly Literal[]): Literal {
  if (rows === 0) return ZERO;
  if (rows & 1) return not(buildTable(aig, ~rows, variables));
  const variable = simplestSplit(rows, variables.length);
  const low = buildTable(aig, cofactor(rows, variable, 0), variables);
  const high = buildTable(aig, cofactor(rows, variable, 1), variables);
  return aig.mux(variables[variable], low, high);
}

/** The variable whose two cofactors depend on the fewest others. */
function simplestSplit(rows: number, variableCount: number): number {
  let best = 0;
  let leastCost = Infinity;
  for (let variable = 0; variable < variableCount; variable++) {
    const low = cofactor(rows, variable, 0);
    const high = cofactor(rows, variable, 1);
    if (low === high) continue;
    const cost = supportSize(low, variableCount) + (low === ~high ? 0 : supportSize(high, variableCount));
    if (cost < leastCost) {
      best = variable;
      leastCost = cost;
    }
  }
  return best;
}

function supportSize(rows: number, variableCount: number): number {
  let size = 0;
  for (let variable = 0; variable < variableCount; variable++) {
    if (cofactor(rows, variable, 0) !== rows) size++;
  }
  return size;
}

function cofactor(rows: number, variable: number, value: 0 | 1): number {
  const kept = rows & (value ? VARIABLE_ROWS[variable] : ~VARIABLE_ROWS[variable]);
  return value ? kept | (kept >>> (1 << variable)) : kept | (kept << (1 << variable));
}
