// Which nodes become the variables of a BDD, and in what order. Any choice is sound; a good one keeps it small.
import { nodeOf } from '../aig.ts';
import type { Aig, Literal } from '../aig.ts';

/** How far each cut reaches into the logic that both sides share. The nearer ones hide how their nodes are related. */
const DEPTHS = [0, 3, Infinity];
const BOTH = 3;
/** Bounds the recursion of a BDD. */
const MOST_VARIABLES = 400;

/** Cuts of the cone of `root`, the smallest first. Each is in the order for its variables. */
export function cutsOf(aig: Aig, root: Literal): number[][] {
  const depths = depthsInSharedLogic(aig, operandsOf(aig, nodeOf(root)));
  const cuts = DEPTHS.map((depth) => interleaved(aig, nodeOf(root), (node) => !aig.isGate(node) || depths[node] > depth));
  const distinct = new Map(cuts.map((cut) => [cut.join(), cut]));
  return [...distinct.values()].filter((cut) => cut.length > 0).sort((a, b) => a.length - b.length);
}

/** The two sides of an exclusive or. Any other node is its own only side. */
function operandsOf(aig: Aig, node: number): number[] {
  const faninsOf = (gate: number): number[] => (aig.isGate(gate) ? [aig.left[gate], aig.right[gate]].map(nodeOf) : []);
  const [one = [], other = []] = faninsOf(node).map(faninsOf);
  return one.length > 0 && one.join() === other.join() ? one : [node];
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

/**
 * The leaves in the order of a depth-first search, deepest fanin first, which follows a carry chain up from its
 * lowest bit. As with Fujii, Ootomo and Hori, a new leaf goes right behind the logic that it meets, so that the
 * operands of a sum are interleaved even if the search comes to them one after the other. Empty if they are too many.
 */
function interleaved(aig: Aig, root: number, isLeaf: (node: number) => boolean): number[] {
  const levels = new Int32Array(root + 1);
  for (let node = 1; node <= root; node++)
    if (!isLeaf(node)) levels[node] = 1 + Math.max(levels[nodeOf(aig.left[node])], levels[nodeOf(aig.right[node])]);

  const order: number[] = [];
  /** By node that the search has finished: the last in `order` of the leaves that it depends on. */
  const lastLeaves = new Int32Array(root + 1);
  let place = -1;
  for (const stack = [root]; stack.length > 0; ) {
    const node = stack[stack.length - 1];
    if (lastLeaves[node] === 0 && isLeaf(node)) {
      if (order.length === MOST_VARIABLES) return [];
      order.splice(place + 1, 0, node);
      lastLeaves[node] = node;
    } else if (lastLeaves[node] === 0) {
      const [a, b] = [nodeOf(aig.left[node]), nodeOf(aig.right[node])].sort((p, q) => levels[q] - levels[p]);
      if (lastLeaves[a] === 0 || lastLeaves[b] === 0) {
        if (lastLeaves[a] !== 0) place = order.indexOf(lastLeaves[a]);
        stack.push(lastLeaves[a] === 0 ? a : b);
        continue;
      }
      lastLeaves[node] = order[Math.max(order.indexOf(lastLeaves[a]), order.indexOf(lastLeaves[b]))];
    }
    place = order.indexOf(lastLeaves[node]);
    stack.pop();
  }
  // With the high bits on top, each carry is a part of the next one's BDD.
  return order.reverse();
}
