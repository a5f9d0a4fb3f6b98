import { literalOf, nodeOf, ZERO } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import { noMerges } from '../../logic/aig/unroll.ts';
import type { Merges } from '../../logic/aig/unroll.ts';

/** Classes of signals that may be equal or opposite. Each is led by the member that is evaluated first. */
export class Classes {
  /** By node: its leader, complemented if they are opposite. */
  readonly merges: Merges;
  /** By node: the leader with which it has last passed an induction step. It will most likely do so again. */
  readonly heldWith: Int32Array;
  /** The nodes that are led by another, in the order of evaluation. Only the first `count` entries are in use. */
  private readonly followers: Int32Array;
  count = 0;

  /**
   * Starts with one class for each value that `groupOf` gives; the constant is in group 0, and a negative group
   * leaves a node out. `phases` holds, in its lowest bits, the nodes' values in some cycle of a real run.
   */
  constructor(aig: Aig, phases: Int32Array, groupOf: (node: number) => number) {
    this.merges = noMerges(aig);
    this.heldWith = noMerges(aig);
    this.followers = new Int32Array(aig.size);
    const leaders = new Map<number, number>().set(0, nodeOf(ZERO));
    const add = (node: number): void => {
      const group = groupOf(node);
      if (group < 0) return;
      const leader = leaders.get(group);
      if (leader === undefined) return void leaders.set(group, node);
      this.merges[node] = literalOf(leader) ^ ((phases[node] ^ phases[leader]) & 1);
      this.followers[this.count++] = node;
    };
    aig.registers.forEach(add);
    for (let node = 1; node < aig.size; node++) if (aig.isGate(node)) add(node);
  }

  get members(): Int32Array {
    return this.followers.subarray(0, this.count);
  }

  equalities(): [Literal, Literal][] {
    return Array.from(this.members, (node) => [literalOf(node), this.merges[node]]);
  }

  /** Splits every class whose members differ in some bit of `words`. Returns how many nodes left their leader. */
  refine(words: Int32Array): number {
    const leavers = this.findLeavers(words);
    if (leavers.length > 0) this.regroup(leavers, words);
    return leavers.length;
  }

  /** Takes nodes out of their classes, as when they can be neither proved nor refuted. */
  isolate(nodes: readonly number[]): void {
    for (const node of nodes) this.merges[node] = literalOf(node);
    if (nodes.length > 0) this.dropLeaders();
  }

  private findLeavers(words: Int32Array): number[] {
    const { merges, followers, count } = this;
    const leavers: number[] = [];
    for (let i = 0; i < count; i++) {
      const leader = merges[followers[i]];
      if (words[followers[i]] !== (words[leader >> 1] ^ -(leader & 1))) leavers.push(followers[i]);
    }
    return leavers;
  }

  /** Those that had one leader and differ from it in the same bits stay together, behind the first of them. */
  private regroup(leavers: readonly number[], words: Int32Array): void {
    const { merges } = this;
    const oldLeaders = leavers.map((node) => merges[node]);
    const keys = leavers.map((node, i) => words[node] ^ -(oldLeaders[i] & 1));
    const mask = 2 ** Math.ceil(Math.log2(2 * leavers.length)) - 1;
    const firsts = new Int32Array(mask + 1).fill(-1);
    for (let i = 0; i < leavers.length; i++) {
      const leader = nodeOf(oldLeaders[i]);
      const hash = Math.imul(keys[i] ^ (keys[i] >>> 16), 0x9e3779b1) + Math.imul(leader, 0x85ebca6b);
      let slot = (hash ^ (hash >>> 15)) & mask;
      while (
        firsts[slot] >= 0 &&
        (keys[firsts[slot]] !== keys[i] || nodeOf(oldLeaders[firsts[slot]]) !== leader)
      ) {
        slot = (slot + 1) & mask;
      }
      if (firsts[slot] < 0) firsts[slot] = i;
      merges[leavers[i]] =
        literalOf(leavers[firsts[slot]]) ^ ((oldLeaders[i] ^ oldLeaders[firsts[slot]]) & 1);
    }
    this.dropLeaders();
  }

  private dropLeaders(): void {
    const { merges, followers } = this;
    let kept = 0;
    for (let i = 0; i < this.count; i++) {
      if (nodeOf(merges[followers[i]]) !== followers[i]) followers[kept++] = followers[i];
    }
    this.count = kept;
  }
}
