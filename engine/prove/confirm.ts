import type { Literal } from '../logic/aig/aig.ts';
import { DerivationChecker } from '../logic/sat/derivation.ts';
import type { SatAnswer, SolverFactory } from '../logic/sat/solver.ts';
import { Budget } from './budget.ts';
import { discharge } from './certificate/discharge.ts';
import type { Obligation } from './certificate/obligations.ts';
import { Queries } from './correspondence/queries.ts';
import type { Effort } from './correspondence/queries.ts';

const EFFORT: Effort = { solver: 'circuit', conflicts: 2000 };

/**
 * Like `discharge`, and several times as fast. The circuit solver tries each failure first. It is trusted no more than
 * any engine: a refutation counts only if the checker has followed every step of it. The rest go to CaDiCaL.
 */
export function confirm(obligation: Obligation, newSolver: SolverFactory, deadlineMs = Infinity): SatAnswer {
  const { frames, assumptions, failures } = obligation;
  if (failures.length === 0) return 'unsatisfiable';
  const checker = new DerivationChecker(frames);
  const queries = new Queries(frames, { budget: new Budget(deadlineMs), newSolver }, checker);
  queries.assume(assumptions);
  queries.valuation.focus([assumptions, failures]);
  const given = new Set(assumptions);
  const isRefuted = (failure: Literal): boolean =>
    queries.decide(failure, [], EFFORT) === 'unsatisfiable' &&
    checker.refutes((literal) => literal === failure || given.has(literal));
  const open = failures.filter((failure) => !isRefuted(failure));
  return discharge({ ...obligation, failures: open }, newSolver, deadlineMs);
}
