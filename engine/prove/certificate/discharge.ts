import type { Literal } from '../../logic/aig/aig.ts';
import { CnfEncoder } from '../../logic/aig/cnf.ts';
import type { SatAnswer, SolverFactory, Workload } from '../../logic/sat/solver.ts';
import type { Obligation } from './obligations.ts';

interface Pass {
  workload: Workload;
  conflicts?: number;
  /** A model takes a decision for every input that is loaded, and a local pass has no use for one. */
  decisions?: number;
  /** Most failures are impossible in any state. Showing that takes only their own cones, in small solvers. */
  isLocal: boolean;
}

const PASSES: readonly Pass[] = [
  { workload: 'many-easy', conflicts: 1000, decisions: 300, isLocal: true },
  { workload: 'many-easy', conflicts: 10_000, isLocal: false },
  { workload: 'hard', isLocal: false },
];

// A local solver is replaced once it has answered enough queries to pay for the cones that it has loaded.
const LEAST_QUERIES_PER_SOLVER = 256;
const NODES_PER_QUERY = 64;

/** Asks CaDiCaL for a way in which the obligation fails. `unsatisfiable` means that it holds. */
export function discharge(
  obligation: Obligation,
  newSolver: SolverFactory,
  deadlineMs = Infinity,
): SatAnswer {
  let { failures } = obligation;
  for (const { workload, conflicts, decisions, isLocal } of PASSES) {
    const open: Literal[] = [];
    for (let next = 0; next < failures.length;) {
      const solver = newSolver(workload);
      try {
        const cnf = new CnfEncoder(obligation.frames, solver);
        if (!isLocal)
          for (const assumption of obligation.assumptions) solver.addClause([cnf.encode(assumption)]);
        const first = next;
        const isFull = (): boolean =>
          isLocal && next - first > Math.max(LEAST_QUERIES_PER_SOLVER, cnf.size / NODES_PER_QUERY);
        for (; next < failures.length && !isFull(); next++) {
          if (performance.now() > deadlineMs) return 'unknown';
          const failure = cnf.encode(failures[next]);
          const answer = solver.solve([failure], { conflicts, decisions, deadlineMs });
          if (answer === 'unsatisfiable') solver.addClause([-failure]);
          else if (answer === 'satisfiable' && !isLocal) return answer;
          else open.push(failures[next]);
        }
      } finally {
        solver.dispose();
      }
    }
    failures = open;
  }
  return failures.length === 0 ? 'unsatisfiable' : 'unknown';
}
