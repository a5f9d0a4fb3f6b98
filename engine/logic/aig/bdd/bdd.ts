import { withRoom } from '../../../support/arrays.ts';

/** Twice a node's index, plus one if it is complemented. 0 is false and 1 is true, as in an `Aig`. */
export type Edge = number;
export const OVERFLOW: Edge = -1;

const CONSTANT_LEVEL = 2 ** 30;
const FIRST_CAPACITY = 1 << 12;

const hash = (a: number, b: number): number => {
  const mixed = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
};

/** Bryant's reduced ordered binary decision diagrams, with complemented edges. Equal functions have one edge. */
export class Bdd {
  /** Results that had to be computed so far. */
  steps = 0;
  private size = 1;
  // By node. A low edge is never complemented.
  private levels = new Int32Array(FIRST_CAPACITY).fill(CONSTANT_LEVEL);
  private lows = new Int32Array(FIRST_CAPACITY);
  private highs = new Int32Array(FIRST_CAPACITY);
  /** Open addressing; 0 marks a free slot. */
  private nodeTable = new Int32Array(2 * FIRST_CAPACITY);
  /** Two operands and their conjunction in each slot. */
  private cache = new Int32Array(3 * FIRST_CAPACITY);

  constructor(private readonly stepLimit: number) {}

  /** Variables of lower levels are tested first. */
  variable(level: number): Edge {
    return this.node(level, 0, 1);
  }

  /** `OVERFLOW` once the steps have passed their limit. The recursion is as deep as there are variables. */
  and(first: Edge, second: Edge): Edge {
    const a = first < second ? first : second;
    const b = first < second ? second : first;
    if (a === 0 || a === (b ^ 1)) return 0;
    if (a === 1 || a === b) return b;
    let slot = this.cacheSlot(a, b);
    if (this.cache[slot] === a && this.cache[slot + 1] === b) return this.cache[slot + 2];
    if (++this.steps > this.stepLimit) return OVERFLOW;

    const level = Math.min(this.levels[a >> 1], this.levels[b >> 1]);
    const low = this.and(this.cofactor(a, level, this.lows), this.cofactor(b, level, this.lows));
    if (low === OVERFLOW) return OVERFLOW;
    const high = this.and(this.cofactor(a, level, this.highs), this.cofactor(b, level, this.highs));
    if (high === OVERFLOW) return OVERFLOW;
    const result = low & 1 ? this.node(level, low ^ 1, high ^ 1) ^ 1 : this.node(level, low, high);
    slot = this.cacheSlot(a, b);
    this.cache[slot] = a;
    this.cache[slot + 1] = b;
    this.cache[slot + 2] = result;
    return result;
  }

  private cacheSlot(a: Edge, b: Edge): number {
    return 3 * (hash(a, b) & (this.levels.length - 1));
  }

  private cofactor(edge: Edge, level: number, branches: Int32Array): Edge {
    return this.levels[edge >> 1] === level ? branches[edge >> 1] ^ (edge & 1) : edge;
  }

  private node(level: number, low: Edge, high: Edge): Edge {
    if (low === high) return low;
    const slot = this.findSlot(level, low, high);
    if (this.nodeTable[slot] !== 0) return 2 * this.nodeTable[slot];
    const node = (this.nodeTable[slot] = this.size++);
    this.levels[node] = level;
    this.lows[node] = low;
    this.highs[node] = high;
    if (this.size === this.levels.length) this.grow();
    return 2 * node;
  }

  private findSlot(level: number, low: Edge, high: Edge): number {
    const { nodeTable, levels, lows, highs } = this;
    const mask = nodeTable.length - 1;
    for (let slot = hash(hash(low, level), high) & mask; ; slot = (slot + 1) & mask) {
      const node = nodeTable[slot];
      if (node === 0 || (lows[node] === low && highs[node] === high && levels[node] === level)) return slot;
    }
  }

  private grow(): void {
    const capacity = 4 * this.size;
    this.levels = withRoom(this.levels, capacity);
    this.lows = withRoom(this.lows, capacity);
    this.highs = withRoom(this.highs, capacity);
    this.cache = new Int32Array(3 * capacity);
    this.nodeTable = new Int32Array(2 * capacity);
    for (let node = 1; node < this.size; node++)
      this.nodeTable[this.findSlot(this.levels[node], this.lows[node], this.highs[node])] = node;
  }
}
