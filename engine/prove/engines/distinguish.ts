// Liveris, Zhou and Banerjee, "Complete-k-Distinguishability for Retiming and Resynthesis Equivalence Checking
// Without Restricting Synthesis".
import { literalOf, mapped, nodeOf, not, ONE, ZERO } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import type { WordSimulator } from '../../logic/aig/simulate.ts';
import { copyFrame, nextState } from '../../logic/aig/unroll.ts';
import type { Engine, EngineContext } from '../engine.ts';
import type { Miter } from '../model/product.ts';
import { lemmaOver, zeroEqualities } from '../problem.ts';
import { findDifference } from './bmc.ts';
import { withUnrolling } from './unrolling.ts';

const MOST_EXPERIMENTS = 256;
const DEEPEST_LEVEL = 15;

/** For each cycle, the constant that each input takes. */
type Experiment = Literal[][];

/**
 * Proves that "no inputs tell the netlists apart within k cycles" is inductive, which needs no matching signal.
 * The paper quantifies the inputs in a BDD. Here they are instantiated by experiments, as few as will do, so that
 * the invariant is plain logic on the state, and the result an ordinary lemma.
 */
export const distinguish: Engine = {
  name: 'distinguish',
  attempt(problem, context) {
    const { aig, targets } = problem;
    const level = Math.min(context.level, DEEPEST_LEVEL);
    // The step leaves out the states that no run of `lead` cycles ends in, such as those that retiming creates.
    const [k, lead] = [level + 1, level];
    // The paper checks k cycles only, which misses a difference that the states left out lead to.
    const stimulus = findDifference(problem, lead + k, context);
    if (stimulus) return { kind: 'difference', stimulus };
    const experiments = findExperiments(problem, k, lead, context);
    if (!experiments) return { kind: 'nothing', isFinal: level === DEEPEST_LEVEL };

    const witness = aig.clone();
    const state = aig.registers.map(literalOf);
    const failures = experiments.flatMap((experiment) => outcomes(problem, witness, state, experiment));
    const clauses = [...new Set(failures)].map((failure) => [not(failure)]);
    const invariant = {
      method: 'distinguish',
      depth: lead + 1,
      equalities: zeroEqualities(targets),
      clauses,
    };
    return { kind: 'lemmas', lemmas: [lemmaOver(problem, witness, invariant)] };
  },
};

/** Experiments such that a state which passes them all cannot fail within k cycles, and its successors pass them too. */
function findExperiments(
  miter: Miter,
  k: number,
  lead: number,
  context: EngineContext,
): Experiment[] | undefined {
  const { aig, targets } = miter;
  return withUnrolling(aig, 'free', context, (unrolling) => {
    unrolling.extendTo(lead + k);
    const { frames } = unrolling;
    const maps = unrolling.maps.slice(lead);
    const state = aig.registers.map((register) => maps[0][register]);
    const successor = nextState(aig, maps[0]);
    const early = maps.map((map) => frames.any(targets.map((target) => mapped(map, target))));
    const failures = [...early];
    const valueIn = (model: WordSimulator, literal: Literal): Literal => (model.word(literal) ? ONE : ZERO);

    const experiments: Experiment[] = [];
    while (experiments.length < MOST_EXPERIMENTS) {
      const late = unrolling.satisfy(failures);
      if (!late) return experiments;
      const sameState = state.map((literal) => literal ^ not(valueIn(late, literal)));
      const model = early.some((failure) => late.word(failure)) ? late : unrolling.satisfy(early, sameState);
      if (!model) return undefined;
      // The fewer inputs are 1, the less logic the experiment leaves.
      for (const input of maps.flatMap((map) => aig.inputs.map((node) => nodeOf(map[node])))) {
        if (model.words[input] === 0) continue;
        context.budget.spend(frames.size / 2);
        model.words[input] = 0;
        model.settle();
        model.words[input] = early.some((failure) => model.word(failure)) ? 0 : -1;
      }
      const experiment = maps.map((map) => aig.inputs.map((input) => valueIn(model, map[input])));
      experiments.push(experiment);
      context.budget.spend(4 * k * aig.size);
      failures.push(...outcomes(miter, frames, successor, experiment));
      for (const failure of outcomes(miter, frames, state, experiment)) unrolling.require(not(failure));
    }
    return undefined;
  });
}

/** Builds an experiment from `state` in `graph`, and returns the ways in which it can show a difference. */
function outcomes({ aig, targets }: Miter, graph: Aig, state: Literal[], experiment: Experiment): Literal[] {
  const failures: Literal[] = [];
  for (const inputs of experiment) {
    const map = copyFrame(aig, graph, inputs, state);
    for (const target of targets) failures.push(mapped(map, target));
    state = nextState(aig, map);
  }
  return failures.filter((failure) => failure !== ZERO);
}
