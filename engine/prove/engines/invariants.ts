// Two ways to strengthen an induction, from Bjesse and Claessen, FMCAD 2000.
import { literalOf, nodeOf } from '../../logic/aig/aig.ts';
import type { Aig } from '../../logic/aig/aig.ts';
import type { Budget } from '../budget.ts';
import type { Engine } from '../engine.ts';
import { RandomRuns } from '../random-runs.ts';
import { findDifference } from './bmc.ts';
import { likelyEqualities, proveFacts } from './facts.ts';
import type { Fact } from './facts.ts';

const MOST_UNIQUE_EQUALITIES = 1000;
/** The checker compares every pair of states, which grows with the square of this. */
const DEEPEST_INDUCTION = 128;

/**
 * Induction over runs that repeat no state. Depth alone never gets past an
 * unreachable state that can wait in a loop before it fails.
 */
export const unique: Engine = {
  name: 'unique',
  attempt(problem, context) {
    const depth = Math.min(2 ** (context.level + 1), DEEPEST_INDUCTION);
    const stimulus = findDifference(problem, depth, context);
    if (stimulus) return { kind: 'difference', stimulus };
    const induction = { method: 'unique', depth, distinctStates: true };
    const guesses = likelyEqualities(problem, MOST_UNIQUE_EQUALITIES, context.budget);
    return (
      proveFacts(problem, guesses, induction, context) ?? {
        kind: 'nothing',
        isFinal: depth === DEEPEST_INDUCTION,
      }
    );
  },
};

const MOST_EQUALITIES = 4000;
const MOST_SIGNALS = 2000;
const MOST_IMPLICATIONS = 10_000;
const SIGNATURE_CYCLES = 256;
/** Registers alone; then gates too; then the same over two cycles and four. */
const DEPTHS = [1, 1, 2, 4];

/**
 * Induction on implications between signals, together with their equalities.
 * They express what no equality can, such as that two bits of a one-hot code exclude each other.
 */
export const implications: Engine = {
  name: 'implications',
  attempt(problem, context) {
    const { aig } = problem;
    const level = Math.min(context.level, DEPTHS.length - 1);
    const equalities = likelyEqualities(problem, MOST_EQUALITIES, context.budget);
    const followers = new Set(equalities.map(({ a }) => nodeOf(a)));
    const gates = level === 0 ? [] : [...Array(aig.size).keys()].filter((node) => aig.isGate(node));
    const signals = [...aig.registers, ...gates].filter((node) => !followers.has(node));
    const guesses = [
      ...equalities,
      ...likelyImplications(aig, signals.slice(0, MOST_SIGNALS), context.budget),
    ];
    const induction = { method: 'implications', depth: DEPTHS[level], distinctStates: false };
    return (
      proveFacts(problem, guesses, induction, context) ?? {
        kind: 'nothing',
        isFinal: level === DEPTHS.length - 1,
      }
    );
  },
};

/** Clauses of two of `signals` that random runs never falsify. Those on the earlier signals come first. */
function likelyImplications(aig: Aig, signals: readonly number[], budget: Budget): Fact[] {
  const runs = new RandomRuns(aig, 0);
  const signatures = signals.map(() => new Int32Array(SIGNATURE_CYCLES));
  for (let cycle = 0; cycle < SIGNATURE_CYCLES; cycle++, runs.tick()) {
    budget.spend(aig.size / 2 + signals.length);
    runs.stimulate();
    signals.forEach((node, index) => (signatures[index][cycle] = runs.words[node]));
  }

  const facts: Fact[] = [];
  for (let j = 0; j < signals.length && facts.length < MOST_IMPLICATIONS; j++) {
    budget.spend(20 * j);
    for (let i = 0; i < j; i++) {
      for (let signs = 0; signs < 4; signs++) {
        const [signA, signB] = [signs & 1, signs >> 1];
        if (!isAlwaysEither(signatures[i], -signA, signatures[j], -signB)) continue;
        const [a, b] = [literalOf(signals[i]) ^ signA, literalOf(signals[j]) ^ signB];
        // That a gate implies its fanin says nothing of the state.
        const isStructural =
          signB && aig.isGate(signals[j]) && [aig.left, aig.right].some((side) => side[signals[j]] === a);
        if (!isStructural) facts.push({ kind: 'clause', a, b });
      }
    }
  }
  return facts;
}

/** The latest cycles are the most varied, so they are compared first. */
function isAlwaysEither(a: Int32Array, flipA: number, b: Int32Array, flipB: number): boolean {
  for (let cycle = a.length - 1; cycle >= 0; cycle--) {
    if (((a[cycle] ^ flipA) | (b[cycle] ^ flipB)) !== -1) return false;
  }
  return true;
}
