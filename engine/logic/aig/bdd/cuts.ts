// Which nodes become the variables of a BDD. Any choice is sound; a good one keeps it small.
import { nodeOf } from '../aig.ts';
import type { Aig, Literal } from '../aig.ts';
import { orderedLeaves } from './order.ts';

/** How far each cut reaches into the logic that both sides share. The nearer ones hide how their nodes are related. */
const DEPTHS = [0, 3, Infinity];
const BOTH = 3;
/** Bounds the recursion of a BDD. */
const MOST_VARIABLES = 2500;

/** Cuts of the cone of `root`, the smallest first. Each is in the order for its variables. */
export function cutsOf(aig: Aig, root: Literal): number[][] {
  const sides = aig.xorOperands(nodeOf(root)) ?? [root];
  const depths = depthsInSharedLogic(aig, sides.map(nodeOf));
  const cuts = DEPTHS.map((depth) =>
    orderedLeaves(aig, nodeOf(root), (node) => !aig.isGate(node) || depths[node] > depth),
  );
  const distinct = new Map(cuts.map((cut) => [cut.join(), cut]));
  return [...distinct.values()]
    .filter((cut) => cut.length <= MOST_VARIABLES)
    .sort((a, b) => a.length - b.length);
}

/** By node: 0 if at most one side depends on it, and else its distance from such a node. */
function depthsInSharedLogic(aig: Aig, sides: readonly number[]): Int32Array {
  const readers = new Uint8Array(aig.size);
  const depths = new Int32Array(aig.size);
  sides.forEach((node, side) => (readers[node] |= 1 << side));
  for (let gate = Math.max(...sides); gate > 0; gate--) {
    if (readers[gate] === 0) continue;
    depths[gate] = readers[gate] === BOTH ? Math.max(1, depths[gate]) : 0;
    if (!aig.isGate(gate)) continue;
    for (const fanin of [nodeOf(aig.left[gate]), nodeOf(aig.right[gate])]) {
      depths[fanin] = readers[fanin] === 0 ? depths[gate] + 1 : Math.min(depths[fanin], depths[gate] + 1);
      readers[fanin] |= readers[gate];
    }
  }
  return depths;
}
