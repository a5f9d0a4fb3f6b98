// Values for the registers that backward moves make: ones from which the crossed gates give the values of
// the registers that they took. All steps form one problem, since a choice in one can doom the next.
import type { SatSolver, SolverFactory } from '../../../logic/sat/solver.ts';
import { appendTo } from '../../../support/arrays.ts';
import { UnionFind } from '../../../support/union-find.ts';
import type { Crossings } from '../../graph/crossings.ts';
import { edgesOf } from '../../graph/graph.ts';
import type { Conflict } from '../../problem.ts';
import { JustificationFormula, Taps } from './justification-formula.ts';
import type { RegisterValues } from './register-values.ts';

export interface Justification {
  /** The values of the register that a crossing leaves on an incoming edge, by `tapKey`. */
  values: Map<number, RegisterValues>;
  /** If there are any, the lags cannot be realised. */
  conflicts: Conflict[];
  /** Crossings that can be made only if the readers of a net have registers of their own. */
  splits: Conflict[];
}

/** A model assigns every variable of its solver, so the independent parts are solved in small batches. */
const BATCH_CROSSINGS = 200;

export function justify(backward: Crossings, newSolver: SolverFactory): Justification {
  const result: Justification = { values: new Map(), conflicts: [], splits: [] };
  const taps = new Taps(backward);
  const withSolver = <T>(work: (solver: SatSolver) => T): T => {
    const solver = newSolver();
    try {
      return work(solver);
    } finally {
      solver.dispose();
    }
  };
  for (const batch of independentBatches(backward, taps)) {
    const isSolved = withSolver((solver) => {
      const formula = new JustificationFormula(solver, taps, batch, 'strict');
      if (solver.solve() !== 'satisfiable') return false;
      formula.readValues(result.values);
      return true;
    });
    if (!isSolved)
      withSolver((solver) =>
        relax(solver, new JustificationFormula(solver, taps, batch, 'guarded'), backward, result),
      );
  }
  return result;
}

/** Finds the conflicts, or if there are none, gives up sharing until there is a solution. */
function relax(
  solver: SatSolver,
  formula: JustificationFormula,
  backward: Crossings,
  result: Justification,
): void {
  const { crossingGuards } = formula;
  const describe = (core: number[]): Conflict => {
    const crossings = core.flatMap((guard) => crossingGuards.get(guard) ?? []).sort((a, b) => b - a);
    return {
      cause: 'values',
      crossings: crossings.map((crossing) => backward.describe(crossing)),
      registers: backward.registersTaken(crossings),
    };
  };
  const assumed = new Set(crossingGuards.keys());
  while (solver.solve([...assumed]) === 'unsatisfiable') {
    const core = minimalCore(solver);
    result.conflicts.push(describe(core));
    assumed.delete(Math.max(...core));
  }
  if (assumed.size < crossingGuards.size) return;

  for (const guard of formula.sharingGuards) assumed.add(guard);
  while (solver.solve([...assumed]) === 'unsatisfiable') {
    const core = minimalCore(solver);
    result.splits.push(describe(core));
    assumed.delete(Math.max(...core.filter((guard) => !crossingGuards.has(guard))));
  }
  formula.readValues(result.values);
}

/** Drops each assumption of the solver's core that the conflict does not need. */
function minimalCore(solver: SatSolver): number[] {
  let core = solver.core();
  for (const guard of [...core].sort((a, b) => b - a)) {
    if (core.includes(guard) && solver.solve(core.filter((other) => other !== guard)) === 'unsatisfiable')
      core = solver.core();
  }
  return core;
}

/** Lists of crossings that have no variable in common, each in the order of making. */
function independentBatches(backward: Crossings, taps: Taps): number[][] {
  const { graph } = backward;
  const parts = new UnionFind(backward.count);
  const firstUsers = new Map<number, number>();
  backward.gates.forEach((gate, crossing) => {
    for (const edge of edgesOf(graph.backward.incoming, gate)) {
      if (graph.isTie(edge)) break;
      const taker = taps.takerOf(edge, crossing);
      if (taker !== undefined) parts.join(crossing, taker);
      else {
        const place = taps.placeOf(edge, crossing);
        if (!firstUsers.has(place)) firstUsers.set(place, crossing);
        parts.join(crossing, firstUsers.get(place) ?? crossing);
      }
    }
  });
  const members = new Map<number, number[]>();
  for (let crossing = 0; crossing < backward.count; crossing++)
    appendTo(members, parts.find(crossing), crossing);
  const batches: number[][] = [];
  for (const part of members.values()) {
    const open = batches.at(-1);
    if (open && open.length + part.length <= BATCH_CROSSINGS) open.push(...part);
    else batches.push(part);
  }
  return batches;
}
