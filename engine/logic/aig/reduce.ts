import { Aig, literalOf, mapped, NO_LITERAL, nodeOf, ZERO } from './aig.ts';
import type { Literal } from './aig.ts';
import { noMerges } from './unroll.ts';
import type { Merges } from './unroll.ts';

export interface Reduction {
  aig: Aig;
  /** By old node: its new literal. A negative entry marks a node that is gone. */
  map: Int32Array;
}

/** Marks the nodes on which `roots` depend, in this cycle or any earlier one. */
export function sequentialCone(aig: Aig, roots: readonly Literal[], merges = noMerges(aig)): Uint8Array {
  const marks = new Uint8Array(aig.size);
  const pending = roots.map(nodeOf);
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (marks[node]) continue;
    marks[node] = 1;
    if (merges[node] !== literalOf(node)) pending.push(nodeOf(merges[node]));
    else if (aig.isGate(node)) pending.push(nodeOf(aig.left[node]), nodeOf(aig.right[node]));
    else if (aig.isRegister(node)) pending.push(nodeOf(aig.nextOf(node)));
  }
  return marks;
}

/** Applies `merges`, hashes anew and drops what `roots` do not need. Every input stays, in its place. */
export function reduce(source: Aig, roots: readonly Literal[], merges = noMerges(source)): Reduction {
  const merged = copyCone(source, roots, merges);
  // Hashing finds constants, and these leave further logic unread.
  const mergedRoots = roots.map((root) => mapped(merged.map, root));
  const { aig, map } = copyCone(merged.aig, mergedRoots, noMerges(merged.aig));
  return { aig, map: merged.map.map((literal) => (literal < 0 ? NO_LITERAL : mapped(map, literal))) };
}

function copyCone(source: Aig, roots: readonly Literal[], merges: Merges): Reduction {
  const isNeeded = sequentialCone(source, roots, merges);
  const isMerged = (node: number): boolean => merges[node] !== literalOf(node);
  const aig = new Aig();
  const map = new Int32Array(source.size).fill(NO_LITERAL);
  map[0] = ZERO;
  for (const node of source.inputs) map[node] = aig.addInput();
  for (const node of source.registers) {
    if (isMerged(node)) map[node] = mapped(map, merges[node]);
    else if (isNeeded[node]) map[node] = aig.addRegister();
  }
  for (let node = 1; node < source.size; node++) {
    if (!source.isGate(node)) continue;
    if (isMerged(node)) map[node] = mapped(map, merges[node]);
    else if (isNeeded[node])
      map[node] = aig.and(mapped(map, source.left[node]), mapped(map, source.right[node]));
  }
  for (const node of source.registers) {
    if (isNeeded[node] && !isMerged(node)) aig.setNext(map[node], mapped(map, source.nextOf(node)));
  }
  return { aig, map };
}
