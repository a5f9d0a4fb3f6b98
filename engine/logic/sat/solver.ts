import type { Cadical, SolverOptions } from 'cadical-wasm';
import { assert } from '../../support/errors.ts';

export type SatAnswer = 'satisfiable' | 'unsatisfiable' | 'unknown';

/** When one `solve` gives up and answers `unknown`. */
export interface SolveLimits {
  conflicts?: number;
  decisions?: number;
  /** A moment on the clock of `performance.now()`. */
  deadlineMs?: number;
}

/** An incremental SAT solver. Literals are as in DIMACS: variable v is `v`, and its negation `-v`. */
export interface SatSolver {
  newVariable(): number;
  addClause(literals: readonly number[]): void;
  /** Assumptions and limits hold for this call alone. */
  solve(assumptions?: readonly number[], limits?: SolveLimits): SatAnswer;
  /** After `satisfiable`, and before the next clause: whether the model makes the literal true. */
  value(literal: number): boolean;
  /** After `unsatisfiable`, and before the next clause: assumptions that are enough for the conflict. */
  core(): number[];
  /** Frees the solver's memory, which lies outside the garbage collector's sight. */
  dispose(): void;
}

/** `many-easy` turns off the simplifications that pay on a hard problem, and make a run of easy ones six times slower. */
export type Workload = 'hard' | 'many-easy';

export type SolverFactory = (workload?: Workload) => SatSolver;

// Lucky phases are tried anew in every call, which costs more than most incremental queries do.
const COMMON_OPTIONS = { quiet: true, lucky: false };
const OPTIONS: Record<Workload, SolverOptions> = {
  hard: COMMON_OPTIONS,
  'many-easy': { ...COMMON_OPTIONS, inprocessing: false, preprocesslight: false, stabilize: false },
};

/** Loads CaDiCaL, once for each thread. The factory is synchronous and cheap. */
export async function loadSolver(): Promise<SolverFactory> {
  const { Cadical, loadCadical } = await import('cadical-wasm');
  const module = await loadCadical();
  return (workload = 'hard') => new CadicalSolver(new Cadical(module, OPTIONS[workload]));
}

class CadicalSolver implements SatSolver {
  private variableCount = 0;
  private deadlineMs = Infinity;
  private watchesClock = false;
  /** CaDiCaL aborts its whole module when asked for a model or core that it does not have. */
  private answer: SatAnswer = 'unknown';

  constructor(private readonly cadical: Cadical) {}

  newVariable(): number {
    return ++this.variableCount;
  }

  addClause(literals: readonly number[]): void {
    this.answer = 'unknown';
    this.cadical.addClause(literals);
  }

  solve(
    assumptions: readonly number[] = [],
    { conflicts, decisions, deadlineMs = Infinity }: SolveLimits = {},
  ): SatAnswer {
    this.deadlineMs = deadlineMs;
    if (deadlineMs < Infinity && !this.watchesClock) {
      this.cadical.setTerminate(() => performance.now() > this.deadlineMs);
      this.watchesClock = true;
    }
    const limit = conflicts === undefined ? undefined : Math.min(Math.ceil(conflicts), 2 ** 31 - 1);
    this.answer = this.cadical.solve({ assumptions, conflicts: limit, decisions });
    return this.answer;
  }

  value(literal: number): boolean {
    assert(this.answer === 'satisfiable', 'a model is read after a satisfiable answer');
    return this.cadical.value(Math.abs(literal)) === literal > 0;
  }

  core(): number[] {
    assert(this.answer === 'unsatisfiable', 'a core is read after an unsatisfiable answer');
    return this.cadical.failedAssumptions();
  }

  dispose(): void {
    this.cadical.dispose();
  }
}
