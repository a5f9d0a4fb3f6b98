import { WordSimulator } from '../../../logic/aig/simulate.ts';
import { assert } from '../../../support/errors.ts';
import type { Lemma, Reshaping } from '../../certificate/lemma.ts';
import { reshape } from '../../certificate/reshape.ts';
import type { Engine, EngineContext, Stimulus } from '../../engine.ts';
import type { Miter } from '../../model/product.ts';
import { applyLemma, isClosed, lemmaOver } from '../../problem.ts';
import type { Problem } from '../../problem.ts';
import { Search } from '../../search.ts';
import { bmc } from '../bmc.ts';
import { signals } from '../correspondence.ts';
import { pdr } from '../pdr.ts';
import type { Lift } from './lifts.ts';
import { twinRegisters } from './twins.ts';

const STEPS_PER_REBUILT_NODE = 30;

/** A problem on its way to a smaller one, with the lemmas that lead there and the way back for a trace. */
export class Reduction {
  readonly lemmas: Lemma[] = [];
  private readonly lifts: ((stimulus: Stimulus) => Stimulus)[] = [];

  constructor(
    readonly method: string,
    public problem: Problem,
    readonly context: EngineContext,
  ) {
    // An empty lemma drops the logic that no target needs.
    this.apply(lemmaOver(problem, problem.aig, { method, depth: 0, equalities: [] }));
  }

  get registerCount(): number {
    return this.problem.aig.registers.length;
  }

  apply(lemma: Lemma): void {
    this.context.budget.spend(STEPS_PER_REBUILT_NODE * this.problem.aig.size);
    this.problem = applyLemma(this.problem, lemma);
    this.lemmas.push(lemma);
  }

  reshape(reshaping: Reshaping, lift: Lift = (stimulus) => stimulus): void {
    const { problem, method } = this;
    this.lifts.push((stimulus) => upToDifference(problem, lift(stimulus, reshape(problem, reshaping))));
    this.apply({ ...lemmaOver(problem, problem.aig, { method, depth: 0, equalities: [] }), reshaping });
  }

  /** Moves bring registers to the same places, and this joins them. */
  mergeRegisters(): void {
    const { problem, method, context } = this;
    const equalities = twinRegisters(problem.aig, context.budget);
    if (equalities.length > 0) this.apply(lemmaOver(problem, problem.aig, { method, depth: 1, equalities }));
  }

  /** Keeps what `work` does only if it leaves fewer registers. */
  ifSmaller(work: () => void): boolean {
    const { problem, registerCount, lemmas, lifts } = this;
    const [lemmaCount, liftCount] = [lemmas.length, lifts.length];
    work();
    if (this.registerCount < registerCount) return true;
    this.problem = problem;
    lemmas.length = lemmaCount;
    lifts.length = liftCount;
    return false;
  }

  lift(stimulus: Stimulus): Stimulus {
    return this.lifts.reduceRight((lifted, lift) => lift(lifted), stimulus);
  }
}

export interface ReducingEngine extends Engine {
  /** False if the method does not apply. */
  reduce(reduction: Reduction): boolean;
}

const DECIDERS = [
  { engine: signals, share: 8 },
  { engine: pdr, share: 4 },
  { engine: bmc, share: 1 },
];
/** A reduction that has brought the netlists together shows it at once, so the first attempt gives up early. */
const FIRST_DECIDERS = [{ engine: signals, share: 24, isAllOrNothing: true, lastPass: 1 }];

/**
 * The architecture of Kuehlmann and Baumgartner, "Transformation-Based Verification Using Generalized Retiming":
 * a reduction hands a smaller problem down to engines that decide, and lifts the traces that come back.
 */
export function reducingEngine(name: string, reduce: ReducingEngine['reduce']): ReducingEngine {
  return {
    name,
    reduce,
    attempt(problem, context) {
      const reduction = context.resume('reduction', () => {
        const begun = new Reduction(name, problem, context);
        return reduce(begun) ? begun : undefined;
      });
      if (!reduction) return { kind: 'nothing', isFinal: true };
      const search = context.resume('search', () => new Search(reduction.problem, context, []));
      const stimulus = search.run(context.level === 0 ? FIRST_DECIDERS : DECIDERS);
      if (stimulus) return { kind: 'difference', stimulus: reduction.lift(stimulus) };
      if (!isClosed(search.problem)) return { kind: 'nothing' };
      return { kind: 'lemmas', lemmas: [...reduction.lemmas, ...search.lemmas] };
    },
  };
}

function upToDifference({ aig, targets }: Miter, stimulus: Stimulus): Stimulus {
  const run = new WordSimulator(aig);
  const last = stimulus.findIndex((values) => {
    aig.inputs.forEach((input, index) => (run.words[input] = -values[index]));
    run.settle();
    const differs = targets.some((target) => run.word(target) !== 0);
    run.tick();
    return differs;
  });
  assert(last >= 0, 'a lifted trace shows the difference');
  return stimulus.slice(0, last + 1);
}
