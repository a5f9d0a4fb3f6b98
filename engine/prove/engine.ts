import type { SolverFactory } from '../logic/sat/solver.ts';
import type { Budget } from './budget.ts';
import type { Lemma } from './certificate/lemma.ts';
import type { Problem } from './problem.ts';

/** For each cycle from power-up, a value for each input of the miter. Every lemma leaves the inputs in place. */
export type Stimulus = Uint8Array[];

export type Finding =
  /** Applied in turn, each to the miter that the one before leaves. They need not close every target. */
  | { kind: 'lemmas'; lemmas: Lemma[] }
  /** Some target is 1 in the last cycle. */
  | { kind: 'difference'; stimulus: Stimulus }
  /** `isFinal`: no higher level would do better on this problem. */
  | { kind: 'nothing'; isFinal?: boolean };

/** What every search works with. */
export interface Means {
  /** Pay for all work here. It throws when the attempt must end, so free solvers in a `finally`. */
  budget: Budget;
  newSolver: SolverFactory;
}

export interface EngineContext extends Means {
  /** 0 on the first attempt. Each later one has a higher level and a larger slice of the budget. */
  level: number;
  /** If true, lemmas that leave a target open are of no use, so the engine may give up at the first such sign. */
  mustClose: boolean;
  /** What `create` gave for this key in an attempt on the same problem that ran out of its turn, or else anew. */
  resume<T>(key: string, create: () => T): T;
  /** No run differs in this many first cycles. An engine raises it as it learns more. */
  progress: { safeCycles: number };
}

/**
 * One method of proof or refutation. No engine is trusted: its lemmas go through the checker, and its
 * differences are replayed on both netlists, before either becomes a verdict.
 */
export interface Engine {
  /** What `--engine` calls it. */
  name: string;
  attempt(problem: Problem, context: EngineContext): Finding;
}

/** An engine's place in a schedule. The prover goes through the schedule in passes, each with larger slices. */
export interface Turn {
  engine: Engine;
  /** Its slice of the budget, against that of the other turns in the same pass. */
  share: number;
  firstPass?: number;
  lastPass?: number;
  /**
   * Works on the whole product machine, and counts only if it closes every target. Merging what others have proved
   * makes a problem smaller, but can take away the very signals that a retimed register equals.
   */
  isAllOrNothing?: boolean;
}
