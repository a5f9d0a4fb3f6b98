// Algorithm A of Bjesse and Claessen, "SAT-based Verification without State Space Traversal".
import { not } from '../../../logic/aig/aig.ts';
import type { Aig } from '../../../logic/aig/aig.ts';
import { sequentialCone } from '../../../logic/aig/reduce.ts';
import type { WordSimulator } from '../../../logic/aig/simulate.ts';
import type { Lemma } from '../../certificate/lemma.ts';
import type { EngineContext } from '../../engine.ts';
import { RandomRuns } from '../../random-runs.ts';
import { holdsIn, violation } from './facts.ts';
import type { Fact } from './facts.ts';
import { withUnrolling } from './unrolling.ts';
import type { Unrolling } from './unrolling.ts';

const QUIET_CYCLES = 4;

/** The facts that are left once all are dropped which fail the base case or the step of an induction. */
export function inductiveFacts(
  aig: Aig,
  guesses: readonly Fact[],
  { depth, distinctStates }: Pick<Lemma, 'depth' | 'distinctStates'>,
  context: EngineContext,
): Fact[] {
  const runs = new RandomRuns(aig, depth);
  let facts = [...guesses];

  /** A state that follows cycles in which the facts held obeys every invariant among them, as do its successors. */
  const runOn = (model: WordSimulator, map: Int32Array): void => {
    for (const register of aig.registers) runs.words[register] = model.word(map[register]);
    for (let quiet = 0; quiet < QUIET_CYCLES; runs.tick()) {
      context.budget.spend(aig.size / 2 + facts.length);
      runs.stimulate();
      const kept = facts.filter((fact) => holdsIn(runs.words, fact));
      quiet = kept.length < facts.length ? 0 : quiet + 1;
      facts = kept;
    }
  };

  /** Drops facts until none can fail in `cycle` after all have held in the cycles before. */
  const refine = (unrolling: Unrolling, cycle: number, mayRepeat: boolean): void => {
    unrolling.extendTo(cycle + 1);
    const { frames, maps } = unrolling;
    context.budget.spend(10 * facts.length * (cycle + 1));
    const literalsOf = (fact: Fact) => ({
      held: not(frames.any(maps.slice(0, cycle).map((map) => violation(frames, map, fact)))),
      fails: violation(frames, maps[cycle], fact),
    });
    let open = facts.map((fact) => ({ fact, ...literalsOf(fact) }));
    const cone = sequentialCone(
      aig,
      facts.flatMap(({ a, b }) => [a, b]),
    );
    const registers = aig.registers.filter((register) => cone[register]);
    for (;;) {
      const model = unrolling.satisfy(
        open.map(({ fails }) => fails),
        open.map(({ held }) => held),
      );
      if (!model) return;
      if (!mayRepeat && forbidRepeats(unrolling, model, registers)) continue;
      facts = open.filter(({ fails }) => model.word(fails) === 0).map(({ fact }) => fact);
      if (mayRepeat) runOn(model, maps[cycle]);
      const kept = new Set(facts);
      open = open.filter(({ fact }) => kept.has(fact));
    }
  };

  withUnrolling(aig, 'initial', context, (unrolling) => {
    for (let cycle = 0; cycle < depth; cycle++) refine(unrolling, cycle, true);
  });
  withUnrolling(aig, 'free', context, (unrolling) => refine(unrolling, depth, !distinctStates));
  return facts;
}

/** Uniqueness is added lazily, for the cycles that have one state in the model. False if there are none. */
function forbidRepeats(unrolling: Unrolling, model: WordSimulator, registers: readonly number[]): boolean {
  const { frames, maps } = unrolling;
  const states = maps.map((map) => registers.map((register) => model.word(map[register]) & 1).join(''));
  for (const [cycle, map] of maps.entries()) {
    const earlier = maps[states.indexOf(states[cycle])];
    if (earlier !== map)
      unrolling.require(
        frames.any(registers.map((register) => frames.xor(earlier[register], map[register]))),
      );
  }
  return new Set(states).size < states.length;
}
