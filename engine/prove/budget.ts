import type { SatAnswer, SatSolver, SolveLimits } from '../logic/sat/solver.ts';

/** Unwinds a search that has used up what it was given. */
export class LimitReached extends Error {
  override readonly name = 'LimitReached';

  constructor(readonly limit: 'time' | 'effort' | 'slice') {
    super(`The limit on ${limit} was reached.`);
  }
}

/** Effort is counted in steps, each about one visit to a node, and given to users in millions of them. */
export const STEPS_PER_EFFORT = 1e6;
/** What it costs to hand one gate to CaDiCaL. */
export const STEPS_PER_ENCODED_NODE = 50;

const STEPS_BETWEEN_CLOCK_READINGS = 1e5;
const STEPS_PER_CALL = 10_000;
const STEPS_PER_CONFLICT = 5000;
const VARIABLES_PER_CONFLICT_STEP = 8;
const STEPS_PER_SAT_VARIABLE = 5;
const FIRST_CONFLICTS = 100;

/** What a search may still use. Effort is deterministic, so a run that no deadline cuts short repeats exactly. */
export class Budget {
  steps = 0;
  satCalls = 0;
  private sliceEnd = Infinity;
  private nextClockReading = 0;

  constructor(
    /** On the clock of `performance.now()`. */
    readonly deadlineMs = Infinity,
    private readonly stepLimit = Infinity,
  ) {}

  /** What the check of a proof may take for each of its queries: about as much as the whole search might have. */
  get checkLimits(): SolveLimits {
    const conflicts = this.stepLimit < Infinity ? this.stepLimit / STEPS_PER_CONFLICT : undefined;
    return { conflicts, deadlineMs: this.deadlineMs };
  }

  /** Throws `LimitReached` when the time, the effort or the current slice is used up. */
  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > this.stepLimit) throw new LimitReached('effort');
    if (this.steps > this.sliceEnd) throw new LimitReached('slice');
    if (this.steps < this.nextClockReading) return;
    this.nextClockReading = this.steps + STEPS_BETWEEN_CLOCK_READINGS;
    this.checkClock();
  }

  /** Runs `work` for at most `steps`. Undefined if that was not enough. Slices nest. */
  slice<T>(steps: number, work: () => T): T | undefined {
    const outerEnd = this.sliceEnd;
    this.sliceEnd = Math.min(outerEnd, this.steps + steps);
    try {
      return work();
    } catch (error) {
      if (error instanceof LimitReached && error.limit === 'slice' && this.steps <= outerEnd)
        return undefined;
      throw error;
    } finally {
      this.sliceEnd = outerEnd;
    }
  }

  /**
   * Calls CaDiCaL and pays for it. It does not tell how many conflicts it met, so it gets them in growing
   * portions. `size` is the number of variables that it holds. Unknown only after `conflicts`.
   */
  solve(solver: SatSolver, size: number, assumptions: readonly number[], conflicts = Infinity): SatAnswer {
    this.satCalls++;
    for (let used = 0; used < conflicts;) {
      const portion = Math.min(Math.max(FIRST_CONFLICTS, used), conflicts - used);
      const answer = solver.solve(assumptions, { conflicts: portion, deadlineMs: this.deadlineMs });
      if (answer !== 'unknown') {
        this.spend(STEPS_PER_CALL + (answer === 'satisfiable' ? STEPS_PER_SAT_VARIABLE * size : size / 2));
        return answer;
      }
      this.checkClock();
      this.spend(portion * (STEPS_PER_CONFLICT + size / VARIABLES_PER_CONFLICT_STEP));
      used += portion;
    }
    return 'unknown';
  }

  private checkClock(): void {
    if (performance.now() > this.deadlineMs) throw new LimitReached('time');
  }
}
