// Algorithm A of Bjesse and Claessen, "SAT-based Verification without State Space Traversal".
import { mapped, nodeOf, not } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import { sequentialCone } from '../../logic/aig/reduce.ts';
import type { WordSimulator } from '../../logic/aig/simulate.ts';
import type { Budget } from '../budget.ts';
import type { Lemma } from '../certificate/lemma.ts';
import { simulatedClasses } from '../correspondence/correspond.ts';
import type { EngineContext, Finding } from '../engine.ts';
import { lemmaOver, zeroEqualities } from '../problem.ts';
import type { Problem } from '../problem.ts';
import { RandomRuns } from '../random-runs.ts';
import { withUnrolling } from './unrolling.ts';
import type { Unrolling } from './unrolling.ts';

const QUIET_CYCLES = 4;

/** A guess about two signals: that they are equal, or that one of them at least is true. */
export interface Fact {
  kind: 'equality' | 'clause';
  a: Literal;
  b: Literal;
}

/** The literal of `frames` that is true where the fact fails in the cycle that `map` stands for. */
function violation(frames: Aig, map: Int32Array, { kind, a, b }: Fact): Literal {
  const [x, y] = [mapped(map, a), mapped(map, b)];
  return kind === 'equality' ? frames.xor(x, y) : frames.and(not(x), not(y));
}

/** Whether the fact holds in all 32 runs of a simulation. */
function holdsIn(words: Int32Array, { kind, a, b }: Fact): boolean {
  const x = words[a >> 1] ^ -(a & 1);
  const y = words[b >> 1] ^ -(b & 1);
  return kind === 'equality' ? x === y : (x | y) === -1;
}

/** That the targets are 0, and the first `most` other equalities that random runs leave standing. */
export function likelyEqualities({ aig, targets }: Problem, most: number, budget: Budget): Fact[] {
  const targetNodes = new Set(targets.map(nodeOf));
  const { classes } = simulatedClasses(aig, budget, (node) => (targetNodes.has(node) ? -1 : 0));
  // A target that is a constant or an input cannot be 0 for ever, and is left to the engines that refute.
  const zeros = zeroEqualities(targets).filter(([a]) => nodeOf(a) !== 0 && !aig.isInput(nodeOf(a)));
  const byNode = new Map([...zeros, ...classes.equalities().slice(0, most)]);
  return [...byNode].map(([a, b]) => ({ kind: 'equality', a, b }));
}

type Induction = Pick<Lemma, 'method' | 'depth' | 'distinctStates'>;

/** A lemma of the guesses that are inductive. Without an equality to merge it would leave the problem as it is. */
export function proveFacts(
  problem: Problem,
  guesses: readonly Fact[],
  induction: Induction,
  context: EngineContext,
): Finding | undefined {
  const facts = inductiveFacts(problem.aig, guesses, induction, context);
  const pairs = (kind: Fact['kind']): [Literal, Literal][] =>
    facts.filter((fact) => fact.kind === kind).map(({ a, b }) => [a, b]);
  const invariant = { ...induction, equalities: pairs('equality'), clauses: pairs('clause') };
  if (invariant.equalities.length === 0) return undefined;
  return { kind: 'lemmas', lemmas: [lemmaOver(problem, problem.aig, invariant)] };
}

/** The facts that are left once all are dropped which fail the base case or the step of an induction. */
function inductiveFacts(
  aig: Aig,
  guesses: readonly Fact[],
  { depth, distinctStates }: Induction,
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
