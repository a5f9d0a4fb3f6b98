import { ZERO } from '../logic/aig/aig.ts';
import { WordSimulator } from '../logic/aig/simulate.ts';
import { loadSolver } from '../logic/sat/solver.ts';
import type { SolverFactory } from '../logic/sat/solver.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { assert } from '../support/errors.ts';
import type { ProgressListener } from '../support/progress.ts';
import { Budget, LimitReached, STEPS_PER_EFFORT } from './budget.ts';
import type { Lemma } from './certificate/lemma.ts';
import { obligationsOf } from './certificate/obligations.ts';
import { caveatsOf, claimOf, describeBitPairing, describeUnlikeBoxes } from './claim.ts';
import { confirm } from './confirm.ts';
import type { Stimulus } from './engine.ts';
import type { Both } from './model/pairing.ts';
import { buildProduct } from './model/product.ts';
import type { Comparison, Product } from './model/product.ts';
import type { StartUp } from './model/start-up.ts';
import { isClosed, problemOf } from './problem.ts';
import type { Hints } from './problem.ts';
import { replay } from './replay.ts';
import { scheduleFor } from './schedule.ts';
import type { Half } from './schedule.ts';
import { Search } from './search.ts';
import { describePowerUp, runOf, safeFromPowerUp } from './start-up.ts';
import type { Run } from './start-up.ts';
import { describeUnknownCause } from './unknown-cause.ts';
import { CHECK_STAGE } from './verdict.ts';
import type { Attempt, Limit, Outcome, Undecided, Verdict } from './verdict.ts';

export interface ProveOptions {
  /** With neither limit, a hard pair is tried for ever. */
  timeLimitSeconds?: number;
  /** A limit that does not depend on the machine or its load. About 50 units take a second. */
  effortLimit?: number;
  /** Names from `ENGINES`, joined by commas, in place of the default schedule. */
  engine?: string;
  /** Runs only this half of the default schedule, while another thread runs the other. */
  half?: Half;
  /** Pairs ports by their position instead of their name. */
  portsByOrder?: boolean;
  /** Pairs the bits of a bus by their position in it instead of by index. */
  bitsByPosition?: boolean;
  /** Compares a point only while no x of the first netlist decides it. Without it, x is 0. */
  dontCare?: boolean;
  /** For designs that rely on a reset. Without it, undefined initial values are 0 and every cycle counts. */
  startUp?: StartUp;
  hints?: Hints;
  /** What to call the netlists in messages. */
  names?: Both<string>;
  onProgress?: ProgressListener;
}

const DEFAULT_NAMES: Both<string> = ['the first netlist', 'the second netlist'];

/**
 * Decides whether two netlists give equal outputs in every cycle from power-up. "Equivalent" has passed the
 * certificate checker, and "different" has been replayed on both netlists. Throws an `InputError` if their
 * ports do not pair or one has a combinational loop. It does not yield once it has begun.
 */
export async function prove(first: Netlist, second: Netlist, options: ProveOptions = {}): Promise<Verdict> {
  return (await proveOnProduct(first, second, options)).verdict;
}

/** Like `prove`, with the product machine that a certificate is written from. */
export async function proveOnProduct(
  first: Netlist,
  second: Netlist,
  options: ProveOptions,
): Promise<{ verdict: Verdict; product: Product }> {
  const startMs = performance.now();
  const { timeLimitSeconds = Infinity, effortLimit = Infinity, names = DEFAULT_NAMES } = options;
  const budget = new Budget(startMs + 1000 * timeLimitSeconds, effortLimit * STEPS_PER_EFFORT);
  const prover = new Prover(budget, options);
  const { portsByOrder = false, bitsByPosition, dontCare, startUp } = options;
  let comparison: Comparison = { portsByOrder, bitsByPosition, dontCare, startUp };
  for (;;) {
    const product = buildProduct([first, second], comparison, names);
    const outcome = await prover.decide(product, { ...comparison, clockGroups: product.clocking.groups });
    if ('clockGroups' in outcome) {
      comparison = { ...comparison, ...outcome };
      continue;
    }
    const { aig, points } = product;
    const statistics = {
      comparedPoints: points.length,
      registers: aig.registers.length,
      gates: aig.size - 1 - aig.inputs.length - aig.registers.length,
      satCalls: budget.satCalls,
      effort: Math.ceil(budget.steps / STEPS_PER_EFFORT),
      seconds: (performance.now() - startMs) / 1000,
      attempts: prover.attempts,
    };
    return { verdict: { ...outcome, claim: claimOf(product, comparison), statistics }, product };
  }
}

/** A small pair seldom needs CaDiCaL, and takes less time than loading it does. If it turns out to, it starts again. */
const SMALL_PRODUCT_NODES = 3000;

class SolverNeeded extends Error {}

function refuseSolver(): never {
  throw new SolverNeeded();
}

class Prover {
  readonly attempts: Attempt[] = [];

  constructor(
    private readonly budget: Budget,
    private readonly options: ProveOptions,
  ) {}

  /** Gives finer clock groups in place of an outcome if two clocks that share a tick turn out to differ. */
  async decide(product: Product, comparison: Comparison): Promise<Outcome | { clockGroups: number[] }> {
    try {
      if (product.aig.size < SMALL_PRODUCT_NODES) return this.decideWith(refuseSolver, product, comparison);
    } catch (error) {
      if (!(error instanceof SolverNeeded)) throw error;
      this.attempts.length = 0;
    }
    return this.decideWith(await loadSolver(), product, comparison);
  }

  private decideWith(
    newSolver: SolverFactory,
    product: Product,
    comparison: Comparison,
  ): Outcome | { clockGroups: number[] } {
    const { budget, options } = this;
    const schedule = scheduleFor(options.engine, options.half);
    const search = new Search(
      problemOf(product, options.hints),
      { budget, newSolver },
      this.attempts,
      options.onProgress,
    );
    const undecided = (limit: Limit, reason: string, targets = search.problem.targets): Undecided => {
      const open = product.points
        .filter((_, index) => targets[index] !== ZERO)
        .map(({ kind, name }) => ({ kind, name }));
      return {
        verdict: 'undecided',
        limit,
        reason,
        open,
        safeCycles: safeFromPowerUp(product, search.progress.safeCycles),
      };
    };
    if (product.boxes.unpaired.flat().length > 0) {
      const reason = describeUnlikeBoxes(product.boxes.unpaired, options.names ?? DEFAULT_NAMES);
      return undecided('boxes', reason, []);
    }

    let stimulus: Stimulus | undefined;
    try {
      stimulus = search.run(schedule);
      if (stimulus) stimulus = search.shorten(stimulus);
      else if (!isClosed(search.problem))
        return undecided('method', 'The chosen engines have no more to try.');
      else this.confirm(product, search.lemmas, newSolver);
    } catch (error) {
      const limit = limitBehind(error);
      const targets = isClosed(search.problem) ? product.targets : search.problem.targets;
      if (!stimulus) return undecided(limit, this.describeLimit(limit), targets);
    }
    if (!stimulus) return { verdict: 'equivalent', proof: { comparison, lemmas: search.lemmas } };

    const fromPowerUp = runOf(product, stimulus);
    const clockGroups = splitClockGroups(product, fromPowerUp);
    if (clockGroups) return { clockGroups };
    const run = replay(product, fromPowerUp);
    assert(run !== undefined, 'a difference that an engine found shows on the netlists');
    const isShortest =
      safeFromPowerUp(product, search.progress.safeCycles) >= run.cycle ||
      (run.cycle === product.startUp?.held.length && !product.startUp.isAlwaysCompared.includes(true));
    const caveats = [
      ...describeUnknownCause(product, comparison, fromPowerUp),
      ...describeBitPairing(product, comparison),
      ...describePowerUp(product, fromPowerUp),
      ...caveatsOf(product, run.differences),
    ];
    return {
      verdict: 'different',
      trace: { ...run, isShortest, caveats },
    };
  }

  /** The closing round is on the checker's own obligations, so a fault in any engine cannot become a proof. */
  private confirm(product: Product, lemmas: readonly Lemma[], newSolver: SolverFactory): void {
    this.options.onProgress?.({ stage: CHECK_STAGE });
    const startMs = performance.now();
    for (const obligation of obligationsOf(product, lemmas)) {
      const answer = confirm(obligation, newSolver, this.budget.checkLimits);
      if (answer === 'unknown')
        throw new LimitReached(performance.now() > this.budget.deadlineMs ? 'time' : 'effort');
      assert(answer === 'unsatisfiable', `the checker confirms ${obligation.name} of the prover's own proof`);
    }
    this.attempts.push({
      engine: 'checker',
      outcome: 'confirmed the proof',
      seconds: (performance.now() - startMs) / 1000,
    });
  }

  private describeLimit(limit: Limit): string {
    if (limit === 'time') return 'The time limit was reached.';
    return limit === 'effort' ? 'The effort limit was reached.' : 'The prover ran out of memory.';
  }
}

/** The limit that an error stands for. Any other error is thrown on. */
function limitBehind(error: unknown): Limit {
  if (error instanceof LimitReached && error.limit !== 'slice') return error.limit;
  const isAllocation = error instanceof RangeError && /alloc|array length|maximum size/i.test(error.message);
  // CaDiCaL aborts when its heap cannot grow.
  if (isAllocation || error instanceof WebAssembly.RuntimeError) return 'memory';
  throw error;
}

/** Splits the groups by what their clocks do in a run. Undefined if it tells none of a group apart. */
function splitClockGroups({ aig, clocking }: Product, { stimulus, flipped }: Run): number[] | undefined {
  const simulator = new WordSimulator(aig);
  aig.registers.forEach((register, index) => (simulator.words[register] = flipped[index]));
  const histories = clocking.groups.map((group) => `${group} `);
  for (const inputs of stimulus) {
    aig.inputs.forEach((input, index) => (simulator.words[input] = inputs[index]));
    simulator.settle();
    clocking.derivedSignals.forEach((signal, index) => (histories[index] += simulator.word(signal) & 1));
    simulator.tick();
  }
  const isFiner = new Set(histories).size > new Set(clocking.groups).size;
  return isFiner ? histories.map((history) => histories.indexOf(history)) : undefined;
}
