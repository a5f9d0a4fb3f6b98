import { Aig, literalOf, mapped, ZERO } from '../../logic/aig/aig.ts';
import type { Literal } from '../../logic/aig/aig.ts';
import { WordSimulator } from '../../logic/aig/simulate.ts';
import { copyFrame, freeLiterals } from '../../logic/aig/unroll.ts';
import { assert } from '../../support/errors.ts';
import type { Budget } from '../budget.ts';
import type { Lemma, Reshaping } from '../certificate/lemma.ts';
import { reshape } from '../certificate/reshape.ts';
import type { Reshaped } from '../certificate/reshape.ts';
import type { Engine, EngineContext, Stimulus } from '../engine.ts';
import type { Miter } from '../model/product.ts';
import { applyLemma, isClosed, lemmaOver } from '../problem.ts';
import type { Problem } from '../problem.ts';
import { Search } from '../search.ts';
import { inputValue } from '../start-up.ts';
import { bmc } from './bmc.ts';
import { signals } from './correspondence.ts';
import { pdr } from './pdr.ts';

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

/** From a difference of a reshaped miter back to a run of the miter before, which may go on past its difference. */
type Lift = (stimulus: Stimulus, reshaped: Reshaped) => Stimulus;

/** Each input has its own lead, so each column of the trace shifts by its own amount. */
export function liftRetiming(source: Aig, leads: readonly number[], targetLead: number): Lift {
  return (stimulus, { aig, stumpInputs }) =>
    Array.from({ length: stimulus.length + targetLead }, (_, cycle) =>
      Uint8Array.from(source.inputs, (input, index) =>
        cycle < leads[input]
          ? inputValue(aig, stimulus[0], stumpInputs[cycle][index])
          : (stimulus.at(cycle - leads[input])?.[index] ?? 0),
      ),
    );
}

/**
 * Register correspondence by hashing alone: all registers start in the class of 0, as at power-up, and a class
 * splits until its members' next states hash alike. It needs no solver, and still sees round loops.
 */
function twinRegisters(aig: Aig, budget: Budget): Lemma['equalities'] {
  const frame = new Aig();
  const inputs = freeLiterals(frame, aig.inputs);
  const free = new Int32Array(aig.size);
  for (const register of aig.registers) free[register] = frame.addInput();

  let leaders = aig.registers.map(() => ZERO);
  for (let classCount = 0; ;) {
    budget.spend(2 * aig.size);
    const map = copyFrame(
      aig,
      frame,
      inputs,
      leaders.map((leader) => mapped(free, leader)),
    );
    // By old leader and next state. The constant leads those of its class that stay 0.
    const classes = new Map<number, Literal>().set(0, ZERO);
    leaders = aig.registers.map((register, index) => {
      const key = mapped(map, aig.nexts[index]) * literalOf(aig.size) + leaders[index];
      const leader = classes.get(key) ?? literalOf(register);
      classes.set(key, leader);
      return leader;
    });
    if (classes.size === classCount) break;
    classCount = classes.size;
  }
  return leaders
    .map((leader, index): [Literal, Literal] => [literalOf(aig.registers[index]), leader])
    .filter(([register, leader]) => register !== leader);
}
