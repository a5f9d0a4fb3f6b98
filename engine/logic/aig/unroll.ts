import { literalOf, mapped, NO_LITERAL, nodeOf, ZERO } from './aig.ts';
import type { Aig, Literal } from './aig.ts';

/** By node: the literal that stands for it, which is its own unless it is merged into an earlier signal. */
export type Merges = Int32Array;

export function noMerges(aig: Aig): Merges {
  const merges = new Int32Array(aig.size);
  for (let node = 0; node < aig.size; node++) merges[node] = literalOf(node);
  return merges;
}

/** The order in which a cycle is evaluated: the constant, inputs, registers, gates; each kind by index. */
export function precedes(aig: Aig, a: number, b: number): boolean {
  const rank = (node: number): number => (aig.isGate(node) ? 2 : aig.isRegister(node) ? 1 : 0);
  return (rank(a) - rank(b) || a - b) < 0;
}

/** Is told of a merged node: the literal that its own logic gives it, and the one that its readers get. */
export type MergeListener = (node: number, own: Literal, replacement: Literal) => void;

/**
 * Copies one cycle of `source` into the combinational graph `frames`, and returns the literal of each node.
 * `inputs` and `state` hold a literal of `frames` for each input and register. With `merges` this is
 * speculative reduction: the readers of a merged node read its replacement, so that hashing joins them too.
 */
export function copyFrame(
  source: Aig,
  frames: Aig,
  inputs: ArrayLike<Literal>,
  state: ArrayLike<Literal>,
  merges: Merges = noMerges(source),
  onMerge: MergeListener = () => {},
): Int32Array {
  const map = new Int32Array(source.size).fill(NO_LITERAL);
  const place = (node: number, own: Literal): void => {
    const isMerged = nodeOf(merges[node]) !== node;
    map[node] = isMerged ? mapped(map, merges[node]) : own;
    if (isMerged) onMerge(node, own, map[node]);
  };
  const { left, right, registers } = source;
  map[0] = ZERO;
  source.inputs.forEach((node, index) => (map[node] = inputs[index]));
  for (let index = 0; index < registers.length; index++) place(registers[index], state[index]);
  for (let node = 1; node < map.length; node++) {
    if (left[node] >= 0) place(node, frames.and(mapped(map, left[node]), mapped(map, right[node])));
  }
  return map;
}

/** The state that follows the cycle which `copyFrame` returned as `map`. */
export function nextState(source: Aig, map: Int32Array): Literal[] {
  return source.nexts.map((next) => mapped(map, next));
}

/** One new input of `frames` for each of `leaves`. */
export function freeLiterals(frames: Aig, leaves: readonly number[]): Literal[] {
  return leaves.map(() => frames.addInput());
}

export function initialState(source: Aig): Literal[] {
  return source.registers.map(() => ZERO);
}
