import { withRoom } from '../../support/arrays.ts';
import type { SatSolver } from '../sat/solver.ts';
import { literalOf, nodeOf, not } from './aig.ts';
import type { Aig, Literal } from './aig.ts';

export type ClauseSink = Pick<SatSolver, 'newVariable' | 'addClause'>;

/** Tseitin's encoding of an AIG, cone by cone on demand. Inputs and registers alike are free variables. */
export class CnfEncoder {
  /** How many nodes have a variable. */
  size = 0;
  private variables = new Int32Array(0);

  constructor(
    private readonly aig: Aig,
    private readonly sink: ClauseSink,
  ) {}

  /** The solver's literal for `literal`. Adds the clauses of its cone where they are missing. */
  encode(literal: Literal): number {
    const { aig } = this;
    const variables = (this.variables = withRoom(this.variables, aig.size));
    const pending = [nodeOf(literal)];
    while (pending.length > 0) {
      const node = pending[pending.length - 1];
      if (variables[node] !== 0) pending.pop();
      else if (!aig.isGate(node)) this.define(node);
      else if (variables[nodeOf(aig.left[node])] === 0) pending.push(nodeOf(aig.left[node]));
      else if (variables[nodeOf(aig.right[node])] === 0) pending.push(nodeOf(aig.right[node]));
      else this.define(node);
    }
    return this.known(literal);
  }

  /** The solver's literal for `literal`, or 0 if it lies in no cone that has been encoded. */
  known(literal: Literal): number {
    const variable = nodeOf(literal) < this.variables.length ? this.variables[nodeOf(literal)] : 0;
    return literal & 1 ? 0 - variable : variable;
  }

  private define(node: number): void {
    const { aig, sink } = this;
    const output = (this.variables[node] = sink.newVariable());
    this.size++;
    if (node === 0) sink.addClause([-output]);
    if (!aig.isGate(node)) return;
    const left = this.known(aig.left[node]);
    const right = this.known(aig.right[node]);
    sink.addClause([-output, left]);
    sink.addClause([-output, right]);
    sink.addClause([output, -left, -right]);
  }
}

/** Of a full model, the true literals that are enough to make `goals` true. Those of leaves are a partial model. */
export function justification(
  aig: Aig,
  goals: readonly Literal[],
  isTrue: (literal: Literal) => boolean,
): Set<Literal> {
  const needed = new Set(goals);
  for (const literal of needed) {
    const node = nodeOf(literal);
    if (!aig.isGate(node)) continue;
    const [a, b] = [aig.left[node], aig.right[node]];
    if (literal === literalOf(node)) needed.add(a).add(b);
    else if (!needed.has(not(a)) && !needed.has(not(b))) needed.add(isTrue(a) ? not(b) : not(a));
  }
  return needed;
}
