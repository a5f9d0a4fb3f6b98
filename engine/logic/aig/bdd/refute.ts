import { mapped, nodeOf, ZERO } from '../aig.ts';
import type { Aig, Literal } from '../aig.ts';
import { Bdd, OVERFLOW } from './bdd.ts';
import type { Edge } from './bdd.ts';
import { cutsOf } from './cuts.ts';

/**
 * Whether a BDD shows that `failure` is never true. Sums that are grouped in different ways have no inner signal
 * in common, which defeats a SAT solver, but with their bits interleaved their BDDs are small.
 * Each cut that is tried may take `stepLimit` steps, and `spend` is told what it took.
 */
export function isRefutedByBdd(
  aig: Aig,
  failure: Literal,
  stepLimit: number,
  spend?: (steps: number) => void,
): boolean {
  if (nodeOf(failure) === 0) return failure === ZERO;
  for (const cut of cutsOf(aig, failure)) {
    const bdd = new Bdd(stepLimit);
    const edge = build(bdd, aig, failure, cut);
    spend?.(bdd.steps + aig.size);
    if (edge === ZERO) return true;
  }
  return false;
}

/** The function of `root`, with the nodes of `cut` as free variables. That allows more than the graph does, never less. */
function build(bdd: Bdd, aig: Aig, root: Literal, cut: readonly number[]): Edge {
  const edges = new Int32Array(aig.size).fill(OVERFLOW);
  cut.forEach((node, level) => (edges[node] = bdd.variable(level)));
  for (const stack = [nodeOf(root)]; stack.length > 0;) {
    const node = stack[stack.length - 1];
    if (edges[node] !== OVERFLOW) stack.pop();
    else if (!aig.isGate(node)) return OVERFLOW;
    else if (edges[nodeOf(aig.left[node])] === OVERFLOW) stack.push(nodeOf(aig.left[node]));
    else if (edges[nodeOf(aig.right[node])] === OVERFLOW) stack.push(nodeOf(aig.right[node]));
    else {
      edges[node] = bdd.and(mapped(edges, aig.left[node]), mapped(edges, aig.right[node]));
      if (edges[node] === OVERFLOW) return OVERFLOW;
    }
  }
  return mapped(edges, root);
}
