import { literalOf, mapped, nodeOf } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import { reduce } from '../../logic/aig/reduce.ts';
import { noMerges, precedes } from '../../logic/aig/unroll.ts';
import type { Merges } from '../../logic/aig/unroll.ts';
import type { Comparison, Miter } from '../model/product.ts';

/**
 * An invariant of a miter that holds by induction over `depth` cycles. Once it is proved its equalities
 * are merged, and the next lemma speaks of the smaller miter that is left.
 */
export interface Lemma {
  /** The engine that found it. */
  method: string;
  /**
   * Nodes appended to the miter, which nothing in the miter reads: `[left, right]` is an AND gate, and
   * `[next]` a register that starts at 0. With them the miter is the witness, whose literals the rest uses.
   */
  auxiliary: Literal[][];
  /** The first of each pair is a plain register or gate, and the second `precedes` it. */
  equalities: [Literal, Literal][];
  /** Further facts that the induction needs. Each is a disjunction. */
  clauses: Literal[][];
  /** 0 if the invariant holds in every state, reachable or not. */
  depth: number;
  /** Whether the step assumes that no state repeats, on the registers that the invariant depends on. */
  distinctStates: boolean;
  /** Is done to the miter first, and the rest of the lemma speaks of the result. */
  reshaping?: Reshaping;
}

/** See `reshape`. */
export type Reshaping =
  | { kind: 'retime'; leads: number[]; targetLead: number }
  | { kind: 'fold' | 'unfold'; stride: number }
  | { kind: 'regroup' };

export interface Proof {
  comparison: Comparison;
  lemmas: Lemma[];
}

/** Why a proof does not hold, as a clause of a sentence. */
export class ProofRefused extends Error {
  override readonly name = 'ProofRefused';
}

export interface Witness {
  aig: Aig;
  merges: Merges;
}

/** Builds the witness of a lemma. Throws `ProofRefused` if the lemma does not fit the miter. */
export function witnessOf(miter: Miter, { auxiliary, equalities, clauses }: Lemma): Witness {
  const aig = miter.aig.clone();
  const demand = (condition: boolean): void => {
    if (!condition) throw new ProofRefused('its invariant does not fit the product of these netlists');
  };
  const exists = (literal: Literal): boolean =>
    Number.isInteger(literal) && literal >= 0 && literal < literalOf(aig.size);

  for (const fanins of auxiliary) {
    const expected = literalOf(aig.size);
    if (fanins.length === 1) aig.addRegister(fanins[0]);
    else demand(fanins.length === 2 && fanins.every(exists) && aig.and(fanins[0], fanins[1]) === expected);
  }
  demand(aig.nexts.every(exists) && clauses.every((clause) => clause.every(exists)));

  const merges = noMerges(aig);
  for (const [signal, replacement] of equalities) {
    const node = nodeOf(signal);
    demand(exists(signal) && exists(replacement) && merges[node] === signal);
    demand(!aig.isInput(node) && precedes(aig, nodeOf(replacement), node));
    merges[node] = replacement;
  }
  return { aig, merges };
}

/** The miter that is left when a lemma holds, and the new literal of each node of the witness. */
export function afterLemma({ targets }: Miter, witness: Witness): Miter & { map: Int32Array } {
  const { aig, map } = reduce(witness.aig, targets, witness.merges);
  return { aig, map, targets: targets.map((target) => mapped(map, target)) };
}
