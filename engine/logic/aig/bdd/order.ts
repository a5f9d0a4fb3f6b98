// The order of a BDD's variables. Any order is sound; a good one keeps it small.
import { nodeOf } from '../aig.ts';
import type { Aig } from '../aig.ts';

/** A leaf that feeds so many gates steers the others, as the address of a memory does. */
const CONTROL_READERS = 24;

/**
 * The leaves of the cone of `root`, from the top of the BDD down. A depth-first search goes down the last carry chain
 * and comes back up column by column, which interleaves the operands of a sum.
 */
export function orderedLeaves(aig: Aig, root: number, isLeaf: (node: number) => boolean): number[] {
  const chains = chainLengths(aig, root, isLeaf);
  const readers = new Int32Array(root + 1);
  const isVisited = new Uint8Array(root + 1);
  const leaves: number[] = [];
  const stack = [root];
  for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
    if (isVisited[node]) continue;
    isVisited[node] = 1;
    if (isLeaf(node)) leaves.push(node);
    else {
      const [a, b] = [nodeOf(aig.left[node]), nodeOf(aig.right[node])];
      stack.push(...(chains[a] > chains[b] ? [b, a] : [a, b]));
      readers[a]++;
      readers[b]++;
    }
  }
  const isControl = (leaf: number): boolean => readers[leaf] >= CONTROL_READERS;
  // With the high bits on top, each carry is a part of the next one's BDD.
  leaves.reverse();
  return [...leaves.filter(isControl), ...leaves.filter((leaf) => !isControl(leaf))];
}

/** By node: the longest path to it, with each exclusive or on the way halving what lies before. Carries pass none. */
function chainLengths(aig: Aig, root: number, isLeaf: (node: number) => boolean): Float32Array {
  const lengths = new Float32Array(root + 1);
  for (let node = 1; node <= root; node++) {
    if (isLeaf(node)) continue;
    const longest = Math.max(lengths[nodeOf(aig.left[node])], lengths[nodeOf(aig.right[node])]);
    lengths[node] = 1 + (aig.xorOperands(node) ? longest / 2 : longest);
  }
  return lengths;
}
