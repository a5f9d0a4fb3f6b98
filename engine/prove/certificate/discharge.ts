import type { Literal } from '../../logic/aig/aig.ts';
import { isRefutedByBdd } from '../../logic/aig/bdd/refute.ts';
import { CnfEncoder } from '../../logic/aig/cnf.ts';
import type { SatAnswer, SolveLimits, SolverFactory, Workload } from '../../logic/sat/solver.ts';
import { withDefinitions } from './definitions.ts';
import type { Obligation } from './obligations.ts';

interface Pass {
  workload: Workload;
  conflicts?: number;
  /** A model takes a decision for every input that is loaded, and a local pass has no use for one. */
  decisions?: number;
  /** Most failures are impossible in any state. Showing that takes only their own cones, in small solvers. */
  isLocal: boolean;
}

const LOCAL: Pass = { workload: 'many-easy', conflicts: 1000, decisions: 300, isLocal: true };
const EASY: Pass = { workload: 'many-easy', conflicts: 10_000, isLocal: false };
const HARD: Pass = { workload: 'hard', isLocal: false };
// A small BDD costs less than the easy pass, and the largest takes some hundred megabytes.
const SMALL_BDD_STEPS = 5e5;
export const MOST_BDD_STEPS = 1e7;

// A local solver is replaced once it has answered enough queries to pay for the cones that it has loaded.
const LEAST_QUERIES_PER_SOLVER = 256;
const NODES_PER_QUERY = 64;

/** Looks for a way in which the obligation fails, with CaDiCaL and with BDDs. `unsatisfiable` means that it holds. */
export function discharge(given: Obligation, newSolver: SolverFactory, limits: SolveLimits = {}): SatAnswer {
  if (given.failures.length === 0) return 'unsatisfiable';
  const obligation = withDefinitions(given);
  const { frames } = obligation;
  const { conflicts, deadlineMs = Infinity } = limits;
  let open: Literal[] | undefined = obligation.failures;
  for (const pass of [LOCAL, SMALL_BDD_STEPS, EASY, MOST_BDD_STEPS, { ...HARD, conflicts }]) {
    if (typeof pass === 'number')
      open = open.filter(
        (failure) => performance.now() > deadlineMs || !isRefutedByBdd(frames, failure, pass),
      );
    else open = solveEach({ ...obligation, failures: open }, pass, newSolver, deadlineMs);
    if (!open) return 'satisfiable';
  }
  return open.length === 0 ? 'unsatisfiable' : 'unknown';
}

/** Returns the failures that are left open, or undefined if one is possible. */
function solveEach(
  { frames, assumptions, failures }: Obligation,
  { workload, conflicts, decisions, isLocal }: Pass,
  newSolver: SolverFactory,
  deadlineMs: number,
): Literal[] | undefined {
  const open: Literal[] = [];
  for (let next = 0; next < failures.length;) {
    const solver = newSolver(workload);
    try {
      const cnf = new CnfEncoder(frames, solver);
      if (!isLocal) for (const assumption of assumptions) solver.addClause([cnf.encode(assumption)]);
      const first = next;
      const isFull = (): boolean =>
        isLocal && next - first > Math.max(LEAST_QUERIES_PER_SOLVER, cnf.size / NODES_PER_QUERY);
      for (; next < failures.length && !isFull(); next++) {
        if (performance.now() > deadlineMs) return failures;
        const failure = cnf.encode(failures[next]);
        const answer = solver.solve([failure], { conflicts, decisions, deadlineMs });
        if (answer === 'unsatisfiable') solver.addClause([-failure]);
        else if (answer === 'satisfiable' && !isLocal) return undefined;
        else open.push(failures[next]);
      }
    } finally {
      solver.dispose();
    }
  }
  return open;
}
