// The order of a BDD's variables. Any order is sound; a good one keeps it small.
import { nodeOf } from '../aig.ts';
import type { Aig } from '../aig.ts';

/** A leaf that feeds so many gates steers the others, as the address of a memory does. */
const CONTROL_READERS = 24;
/** Leaves tend to be inserted one behind the other, so each takes little of the room. */
const GAP_SHARE = 2 ** -8;

/** The leaves of the cone of `root`, from the top of the BDD down. */
export function orderedLeaves(aig: Aig, root: number, isLeaf: (node: number) => boolean): number[] {
  const { leaves, readers } = interleaved(aig, root, isLeaf);
  const isControl = (leaf: number): boolean => readers[leaf] >= CONTROL_READERS;
  // With the high bits of a sum on top, each carry is a part of the next one's BDD.
  leaves.reverse();
  return [...leaves.filter(isControl), ...leaves.filter((leaf) => !isControl(leaf))];
}

/**
 * A depth-first search, deepest fanin first, which follows a carry chain up from its lowest bit. As with Fujii,
 * Ootomo and Hori, a new leaf goes right behind the logic that it meets, so that the operands of a sum are
 * interleaved even if the search comes to them one after the other.
 */
function interleaved(aig: Aig, root: number, isLeaf: (node: number) => boolean) {
  const { left, right } = aig;
  const levels = new Int32Array(root + 1);
  for (let node = 1; node <= root; node++)
    if (!isLeaf(node)) levels[node] = 1 + Math.max(levels[nodeOf(left[node])], levels[nodeOf(right[node])]);

  // The leaves are a list that starts behind the constant. Their ranks tell which of two comes first.
  const following = new Int32Array(root + 1);
  const ranks = new Float64Array(root + 1);
  /** By node that the search has finished: the last in the list of the leaves that it depends on. */
  const lastLeaves = new Int32Array(root + 1);
  const readers = new Int32Array(root + 1);
  let place = 0;
  for (const stack = [root]; stack.length > 0;) {
    const node = stack[stack.length - 1];
    if (isLeaf(node)) {
      const next = (following[node] = following[place]);
      ranks[node] = ranks[place] + (next === 0 ? 1 : GAP_SHARE * (ranks[next] - ranks[place]));
      following[place] = lastLeaves[node] = node;
    } else {
      const isRightDeeper = levels[nodeOf(right[node])] > levels[nodeOf(left[node])];
      const a = nodeOf(isRightDeeper ? right[node] : left[node]);
      const b = nodeOf(isRightDeeper ? left[node] : right[node]);
      if (lastLeaves[a] === 0 || lastLeaves[b] === 0) {
        place = lastLeaves[a] || place;
        stack.push(lastLeaves[a] === 0 ? a : b);
        continue;
      }
      lastLeaves[node] = lastLeaves[ranks[lastLeaves[a]] > ranks[lastLeaves[b]] ? a : b];
      readers[a]++;
      readers[b]++;
    }
    place = lastLeaves[node];
    stack.pop();
  }
  const leaves: number[] = [];
  for (let leaf = following[0]; leaf !== 0; leaf = following[leaf]) leaves.push(leaf);
  return { leaves, readers };
}
