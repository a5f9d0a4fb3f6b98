import type { SatSolver } from '../../../logic/sat/solver.ts';
import type { LogicFunction } from '../../../netlist/logic-function.ts';

/** Where the inputs in `mask` equal those of `row`, the function is `value`. */
interface Implicant {
  mask: number;
  row: number;
  value: number;
}

const implicantsByFunction = new WeakMap<LogicFunction, Implicant[]>();

/** Clauses that say `output = fn(inputs)`, each with the literals of `unless` added. */
export function encodeGate(
  solver: SatSolver,
  fn: LogicFunction,
  inputs: number[],
  output: number,
  unless: number[],
): void {
  if (fn.table === undefined) return encodeCover(solver, fn, inputs, output, unless);
  let implicants = implicantsByFunction.get(fn);
  if (!implicants) implicantsByFunction.set(fn, (implicants = primeImplicants(fn.arity, fn.table)));
  for (const { mask, row, value } of implicants) {
    const clause = [value ? output : -output, ...unless];
    for (let pin = 0; pin < fn.arity; pin++)
      if ((mask >> pin) & 1) clause.push((row >> pin) & 1 ? -inputs[pin] : inputs[pin]);
    solver.addClause(clause);
  }
}

/** Enough of them to cover every row of the table, its zeros and its ones. */
function primeImplicants(arity: number, table: number): Implicant[] {
  const rows = Array.from({ length: 1 << arity }, (_, row) => row);
  const implicants: Implicant[] = [];
  for (const row of rows) {
    if (implicants.some((known) => ((known.row ^ row) & known.mask) === 0)) continue;
    const value = (table >>> row) & 1;
    let mask = rows.length - 1;
    for (let pin = 0; pin < arity; pin++) {
      const wider = mask & ~(1 << pin);
      if (rows.every((other) => (other ^ row) & wider || ((table >>> other) & 1) === value)) mask = wider;
    }
    implicants.push({ mask, row, value });
  }
  return implicants;
}

/** Each cube implies the cover's value, and that value implies some cube. */
function encodeCover(
  solver: SatSolver,
  fn: LogicFunction,
  inputs: number[],
  output: number,
  unless: number[],
): void {
  const { cubes, value } = fn.cover;
  const covered = value ? output : -output;
  const terms = cubes.map((cube) => {
    const literals = inputs.flatMap((input, pin) =>
      cube[pin] === '-' ? [] : cube[pin] === '1' ? input : -input,
    );
    solver.addClause([...unless, covered, ...literals.map((literal) => -literal)]);
    const term = -solver.newVariable();
    for (const literal of literals) solver.addClause([-term, literal]);
    return term;
  });
  solver.addClause([...unless, -covered, ...terms]);
}
