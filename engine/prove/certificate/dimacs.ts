import { CnfEncoder } from '../../logic/aig/cnf.ts';
import type { Obligation } from './obligations.ts';

/** The obligation as one formula, which is unsatisfiable exactly if the obligation holds. */
export function toDimacs({ meaning, frames, assumptions, failures }: Obligation): string {
  const clauses: string[] = [];
  let variableCount = 0;
  const addClause = (literals: readonly number[]): void => void clauses.push(`${literals.join(' ')} 0\n`);
  const cnf = new CnfEncoder(frames, { newVariable: () => ++variableCount, addClause });
  if (failures.length > 0) for (const assumption of assumptions) addClause([cnf.encode(assumption)]);
  addClause([cnf.encode(0), ...failures.map((failure) => cnf.encode(failure))]);
  return [
    `c ${meaning}\n`,
    `c The last clause lists the ${failures.length} way(s) to fail that structural hashing has left.\n`,
    'c The obligation holds if this formula is unsatisfiable.\n',
    `p cnf ${variableCount} ${clauses.length}\n`,
    clauses.join(''),
  ].join('');
}
