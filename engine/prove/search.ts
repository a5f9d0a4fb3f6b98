import { ZERO } from '../logic/aig/aig.ts';
import type { ProgressListener } from '../support/progress.ts';
import type { Lemma } from './certificate/lemma.ts';
import type { EngineContext, Finding, Means, Stimulus, Turn } from './engine.ts';
import { findDifference } from './engines/bmc.ts';
import { applyLemma, isClosed } from './problem.ts';
import type { Problem } from './problem.ts';
import { SEARCH_STAGE } from './verdict.ts';
import type { Attempt } from './verdict.ts';

// The slice of one share grows with the problem, and from pass to pass.
const LEAST_SLICE_STEPS = 2e6;
const SLICE_STEPS_PER_NODE = 1000;
const SLICE_GROWTH = 2;
const SHORTENING_SHARES = 20;

/** Lets the engines of a schedule take turns on what is left of a problem. */
export class Search {
  /** What the lemmas so far leave of the whole problem. */
  problem: Problem;
  lemmas: Lemma[] = [];
  readonly progress = { safeCycles: 0 };
  private readonly levels = new Map<Turn, number>();
  /** Those with nothing more to try on the problem as it stands. */
  private readonly spent = new Set<Turn>();
  /** What the attempts that ran out of their turn have left. */
  private readonly unfinished = new Map<Turn, Map<string, unknown>>();
  private readonly sliceSteps: number;

  constructor(
    private readonly whole: Problem,
    private readonly means: Means,
    private readonly attempts: Attempt[],
    private readonly onProgress?: ProgressListener,
  ) {
    this.problem = whole;
    this.sliceSteps = LEAST_SLICE_STEPS + SLICE_STEPS_PER_NODE * whole.aig.size;
  }

  /** Returns a difference, or undefined when the problem is closed or every turn is spent. */
  run(schedule: readonly Turn[]): Stimulus | undefined {
    for (let pass = 0; ; pass++) {
      const turns = schedule.filter((turn) => pass <= (turn.lastPass ?? pass) && !this.spent.has(turn));
      if (turns.length === 0) return undefined;
      for (const turn of turns) {
        if (isClosed(this.problem)) return undefined;
        if (pass < (turn.firstPass ?? 0)) continue;
        const finding = this.attempt(turn, turn.share * this.sliceSteps * SLICE_GROWTH ** pass);
        if (finding?.kind === 'difference') return finding.stimulus;
      }
    }
  }

  /** A difference as early as a bounded effort can find. */
  shorten(stimulus: Stimulus): Stimulus {
    this.onProgress?.({ stage: 'Looking for the shortest trace' });
    const context = this.contextOf(0, false, new Map());
    const search = (): Stimulus | undefined => findDifference(this.problem, stimulus.length - 1, context);
    return this.means.budget.slice(SHORTENING_SHARES * this.sliceSteps, search) ?? stimulus;
  }

  private get openCount(): number {
    return this.problem.targets.filter((target) => target !== ZERO).length;
  }

  private attempt(turn: Turn, steps: number): Finding | undefined {
    const { engine, isAllOrNothing = false } = turn;
    const problem = isAllOrNothing ? this.whole : this.problem;
    const level = this.levels.get(turn) ?? 0;
    const kept = this.unfinished.get(turn) ?? new Map<string, unknown>();
    const context = this.contextOf(level, isAllOrNothing, kept);
    this.onProgress?.({
      stage: SEARCH_STAGE,
      detail: `${engine.name}, ${this.openCount} of ${problem.targets.length} open`,
    });
    const attempt = { engine: engine.name, outcome: 'stopped by the limit', seconds: 0 };
    this.attempts.push(attempt);
    const startMs = performance.now();
    try {
      const finding = this.means.budget.slice(steps, () => engine.attempt(problem, context));
      if (finding) this.levels.set(turn, level + 1);
      if (finding) this.unfinished.delete(turn);
      else this.unfinished.set(turn, kept);
      if (finding?.kind === 'nothing' && finding.isFinal) this.spent.add(turn);
      if (finding?.kind === 'lemmas') this.adopt(turn, finding.lemmas);
      attempt.outcome = this.describe(finding);
      return finding;
    } finally {
      attempt.seconds = (performance.now() - startMs) / 1000;
    }
  }

  private contextOf(level: number, mustClose: boolean, kept: Map<string, unknown>): EngineContext {
    const resume = <T>(key: string, create: () => T): T => {
      if (!kept.has(key)) kept.set(key, create());
      return kept.get(key) as T;
    };
    return { ...this.means, level, mustClose, resume, progress: this.progress };
  }

  private adopt({ isAllOrNothing }: Turn, lemmas: Lemma[]): void {
    const problem = lemmas.reduce(applyLemma, isAllOrNothing ? this.whole : this.problem);
    if (isAllOrNothing && !isClosed(problem)) return;
    this.problem = problem;
    this.lemmas = isAllOrNothing ? lemmas : [...this.lemmas, ...lemmas];
    for (const turn of this.spent) if (!turn.isAllOrNothing) this.spent.delete(turn);
    for (const turn of this.unfinished.keys()) if (!turn.isAllOrNothing) this.unfinished.delete(turn);
  }

  private describe(finding: Finding | undefined): string {
    if (finding === undefined) return 'ran out of its turn';
    if (finding.kind === 'nothing') return 'found nothing';
    if (finding.kind === 'difference') return `found a difference in cycle ${finding.stimulus.length - 1}`;
    const equalities = finding.lemmas.reduce((sum, lemma) => sum + lemma.equalities.length, 0);
    const depth = Math.max(...finding.lemmas.map((lemma) => lemma.depth));
    return `proved ${equalities} equalities at depth ${depth}; points left open: ${this.openCount}`;
  }
}
