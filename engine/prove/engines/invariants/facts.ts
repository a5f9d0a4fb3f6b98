import { mapped, nodeOf, not } from '../../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../../logic/aig/aig.ts';
import type { Budget } from '../../budget.ts';
import type { Lemma } from '../../certificate/lemma.ts';
import { simulatedClasses } from '../../correspondence/correspond.ts';
import type { Finding } from '../../engine.ts';
import { lemmaOver, zeroEqualities } from '../../problem.ts';
import type { Problem } from '../../problem.ts';

/** A guess about two signals: that they are equal, or that one of them at least is true. */
export interface Fact {
  kind: 'equality' | 'clause';
  a: Literal;
  b: Literal;
}

/** The literal of `frames` that is true where the fact fails in the cycle that `map` stands for. */
export function violation(frames: Aig, map: Int32Array, { kind, a, b }: Fact): Literal {
  const [x, y] = [mapped(map, a), mapped(map, b)];
  return kind === 'equality' ? frames.xor(x, y) : frames.and(not(x), not(y));
}

/** Whether the fact holds in all 32 runs of a simulation. */
export function holdsIn(words: Int32Array, { kind, a, b }: Fact): boolean {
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

/** Words proved facts as a lemma. Without an equality to merge they would leave the problem as it is. */
export function lemmaOfFacts(
  problem: Problem,
  facts: readonly Fact[],
  induction: Pick<Lemma, 'method' | 'depth' | 'distinctStates'>,
): Finding | undefined {
  const pairs = (kind: Fact['kind']): [Literal, Literal][] =>
    facts.filter((fact) => fact.kind === kind).map(({ a, b }) => [a, b]);
  const invariant = { ...induction, equalities: pairs('equality'), clauses: pairs('clause') };
  if (invariant.equalities.length === 0) return undefined;
  return { kind: 'lemmas', lemmas: [lemmaOver(problem, problem.aig, invariant)] };
}
