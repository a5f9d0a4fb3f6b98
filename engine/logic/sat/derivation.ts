// Refutations in the manner of LRAT, over the clauses that define a graph's gates. The checker here is trusted.
import { literalOf, not, ONE } from '../aig/aig.ts';
import type { Aig, Literal } from '../aig/aig.ts';

/** One of the three clauses that define a gate if positive, and a derived clause if negative. */
export type ClauseId = number;
export const NO_CLAUSE: ClauseId = 0;

// A gate implies its left fanin, and its right one. Both together imply the gate.
export const LEFT_CLAUSE = 0;
export const RIGHT_CLAUSE = 1;
export const BOTH_CLAUSE = 2;

export const gateClause = (gate: number, which: number): ClauseId => (gate << 2) | which;

/** Is told of every clause that a solver derives. */
export interface DerivationListener {
  /**
   * With all `literals` false, each of `hints` in turn has one literal left that can be true, until one has none.
   * An `id` may be used again. `NO_CLAUSE` marks the clause that ends a refutation.
   */
  derive(id: ClauseId, literals: Int32Array, hints: Int32Array): void;
}

/** Accepts only clauses that follow from the gates by unit propagation, so that the solver need not be trusted. */
export class DerivationChecker implements DerivationListener {
  private readonly clauses = new Map<ClauseId, Int32Array>();
  /** By literal: the number of the last derivation in which it was true. */
  private readonly trueIn: Float64Array;
  private derivation = 0;

  constructor(private readonly aig: Aig) {
    this.trueIn = new Float64Array(literalOf(aig.size));
  }

  derive(id: ClauseId, literals: Int32Array, hints: Int32Array): void {
    if (this.follows(literals, hints)) this.clauses.set(id, literals.slice());
  }

  /** Whether the last refutation shows that literals for which `isGiven` holds cannot all be true. */
  refutes(isGiven: (literal: Literal) => boolean): boolean {
    return this.clauses.get(NO_CLAUSE)?.every((literal) => isGiven(not(literal))) ?? false;
  }

  private follows(literals: Int32Array, hints: Int32Array): boolean {
    this.trueIn[ONE] = ++this.derivation;
    for (const literal of literals) if (!this.makeTrue(not(literal))) return true;
    for (const hint of hints) {
      const clause = hint > 0 ? this.definition(hint) : this.clauses.get(hint);
      if (!clause) return false;
      let open = -1;
      for (let i = 0; i < clause.length; i++) {
        if (this.trueIn[not(clause[i])] === this.derivation) continue;
        if (open >= 0) return false;
        open = i;
      }
      if (open < 0) return true;
      this.makeTrue(clause[open]);
    }
    return false;
  }

  /** False if the literal is false already. */
  private makeTrue(literal: Literal): boolean {
    this.trueIn[literal] = this.derivation;
    return this.trueIn[not(literal)] !== this.derivation;
  }

  private definition(id: ClauseId): Literal[] | undefined {
    const { aig } = this;
    const gate = id >> 2;
    if (gate >= aig.size || !aig.isGate(gate)) return undefined;
    if ((id & 3) === BOTH_CLAUSE) return [literalOf(gate), not(aig.left[gate]), not(aig.right[gate])];
    return [not(literalOf(gate)), (id & 3) === LEFT_CLAUSE ? aig.left[gate] : aig.right[gate]];
  }
}
