import type { Literal } from '../logic/aig/aig.ts';
import { DerivationChecker } from '../logic/sat/derivation.ts';
import type { SatAnswer, SolveLimits, SolverFactory } from '../logic/sat/solver.ts';
import { Budget } from './budget.ts';
import { withDefinitions } from './certificate/definitions.ts';
import { discharge } from './certificate/discharge.ts';
import type { Obligation } from './certificate/obligations.ts';
import { QUICK_EFFORTS, Queries } from './correspondence/queries.ts';
import type { Effort } from './correspondence/queries.ts';

/**
 * Like `discharge`, and several times as fast. The circuit solver tries each failure first. It is trusted no more than
 * any engine: a refutation counts only if the checker has followed every step of it. BDDs are the checker's own.
 */
export function confirm(given: Obligation, newSolver: SolverFactory, limits: SolveLimits): SatAnswer {
  if (given.failures.length === 0) return 'unsatisfiable';
  const obligation = withDefinitions(given);
  const { frames, assumptions, failures } = obligation;
  const checker = new DerivationChecker(frames);
  const queries = new Queries(frames, { budget: new Budget(limits.deadlineMs), newSolver }, checker);
  queries.assume(assumptions);
  queries.valuation.focus([assumptions, failures]);
  const assumed = new Set(assumptions);
  const isRefuted = (failure: Literal, effort: Effort): boolean =>
    queries.decide(failure, [], effort) === 'unsatisfiable' &&
    (effort.solver === 'bdd' || checker.refutes((literal) => literal === failure || assumed.has(literal)));
  const open = failures.filter((failure) => !QUICK_EFFORTS.some((effort) => isRefuted(failure, effort)));
  return discharge({ ...obligation, failures: open }, newSolver, limits);
}
