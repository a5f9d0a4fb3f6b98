import { nodeOf } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import { withRoom } from '../../support/arrays.ts';

const NONE = -1;

/**
 * One value for every node of a growing combinational graph, kept up to date event by event as inputs change.
 * A model of one query lays its few inputs over it, and so becomes a model of the whole graph.
 */
export class Valuation {
  /** By node. Only inputs, and gates in the cones of the roots, are up to date. */
  values = new Uint8Array(1);
  /** The nodes that have flipped since the last `commit`, as often as they did. */
  flips = new Int32Array(1024);
  flipCount = 0;

  // Pin 2g + i is fanin i of gate g.
  private firstPins = new Int32Array(0);
  private nextPins = new Int32Array(0);
  private isLive = new Uint8Array(0);
  /** A bit for each gate that is to be evaluated. */
  private pending = new Int32Array(0);
  private firstPending = Infinity;

  constructor(private readonly aig: Aig) {}

  holds(literal: Literal): boolean {
    return this.values[literal >> 1] !== (literal & 1);
  }

  /** Gives an input its value ahead of `focus`. */
  preset(input: number, value: boolean): void {
    this.values = withRoom(this.values, input + 1);
    this.values[input] = value ? 1 : 0;
  }

  /** Makes room for the nodes that are new. No gate among them is followed until the next `focus`. */
  extend(): void {
    const { size } = this.aig;
    this.values = withRoom(this.values, size);
    this.firstPins = withRoom(this.firstPins, size, NONE);
    this.nextPins = withRoom(this.nextPins, 2 * size);
    this.isLive = withRoom(this.isLive, size);
    this.pending = withRoom(this.pending, (size >> 5) + 1);
  }

  /** Evaluates the cones of `roots`, and from now on follows only those. */
  focus(roots: Iterable<readonly Literal[]>): void {
    this.extend();
    const { size, left, right } = this.aig;
    const { values, firstPins, nextPins, isLive } = this;
    firstPins.fill(NONE);
    isLive.fill(0);
    for (const list of roots) for (const root of list) isLive[nodeOf(root)] = 1;
    for (let gate = size - 1; gate > 0; gate--) {
      if (!isLive[gate] || left[gate] < 0) continue;
      const a = nodeOf(left[gate]);
      const b = nodeOf(right[gate]);
      isLive[a] = isLive[b] = 1;
      nextPins[2 * gate] = firstPins[a];
      firstPins[a] = 2 * gate;
      nextPins[2 * gate + 1] = firstPins[b];
      firstPins[b] = 2 * gate + 1;
    }
    for (let gate = 1; gate < size; gate++) {
      const a = left[gate];
      if (a >= 0) values[gate] = (values[a >> 1] ^ a) & (values[right[gate] >> 1] ^ right[gate]) & 1;
    }
    this.commit();
  }

  /** Makes a literal of an input true. `settle` carries the change on. */
  set(input: Literal): void {
    if (!this.holds(input)) this.flip(nodeOf(input));
  }

  /** Returns the number of gates evaluated. */
  settle(): number {
    const { pending, values } = this;
    const { left, right, size } = this.aig;
    let evaluated = 0;
    for (let word = Math.min(this.firstPending, size) >> 5; word <= size >> 5; word++) {
      while (pending[word] !== 0) {
        const lowest = pending[word] & -pending[word];
        const gate = 32 * word + 31 - Math.clz32(lowest);
        pending[word] ^= lowest;
        const a = left[gate];
        const b = right[gate];
        if (((values[a >> 1] ^ a) & (values[b >> 1] ^ b) & 1) !== values[gate]) this.flip(gate);
        evaluated++;
      }
    }
    this.firstPending = Infinity;
    return evaluated;
  }

  commit(): void {
    this.flipCount = 0;
  }

  /** Returns to the values of the last `commit`. */
  rollBack(): void {
    while (this.flipCount > 0) this.values[this.flips[--this.flipCount]] ^= 1;
  }

  private flip(node: number): void {
    const { pending, nextPins } = this;
    this.values[node] ^= 1;
    if (this.flipCount === this.flips.length) this.flips = withRoom(this.flips, this.flipCount + 1);
    this.flips[this.flipCount++] = node;
    if (node < this.firstPending) this.firstPending = node;
    for (let pin = this.firstPins[node]; pin !== NONE; pin = nextPins[pin])
      pending[pin >> 6] |= 1 << (pin >> 1);
  }
}
