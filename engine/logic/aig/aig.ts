import { withRoom } from '../../support/arrays.ts';

/** Twice a node's index, plus one if it is complemented, as in AIGER. */
export type Literal = number;

export const ZERO: Literal = 0;
export const ONE: Literal = 1;
export const NO_LITERAL: Literal = -1;

export const not = (literal: Literal): Literal => literal ^ 1;
export const nodeOf = (literal: Literal): number => literal >> 1;
export const literalOf = (node: number): Literal => node << 1;

/** The image of `literal` under a map from nodes to literals. */
export const mapped = (map: Int32Array, literal: Literal): Literal => map[literal >> 1] ^ (literal & 1);

// What `left` holds for a node that is no gate. `right` then holds its index among its kind.
const CONSTANT = -1;
const INPUT = -2;
const REGISTER = -3;

const FIRST_CAPACITY = 256;

/**
 * An and-inverter graph with structural hashing. Node 0 is the constant, a gate comes after
 * its fanins, and every register starts at 0: one that starts at 1 is stored complemented.
 */
export class Aig {
  /** The number of nodes. */
  size = 1;
  /** By gate: its fanins, the smaller first. Adding a node may replace these arrays. */
  left = new Int32Array(FIRST_CAPACITY).fill(CONSTANT);
  right = new Int32Array(FIRST_CAPACITY);
  inputs: number[] = [];
  registers: number[] = [];
  /** The next state of each of `registers`. */
  nexts: Literal[] = [];

  /** Open addressing; 0 marks a free slot. */
  private gateTable = new Int32Array(2 * FIRST_CAPACITY);

  isGate(node: number): boolean {
    return this.left[node] >= 0;
  }

  isInput(node: number): boolean {
    return this.left[node] === INPUT;
  }

  isRegister(node: number): boolean {
    return this.left[node] === REGISTER;
  }

  /** The place of an input in `inputs`, or of a register in `registers`. */
  indexOf(leaf: number): number {
    return this.right[leaf];
  }

  nextOf(register: number): Literal {
    return this.nexts[this.right[register]];
  }

  addInput(): Literal {
    this.inputs.push(this.size);
    return this.addNode(INPUT, this.inputs.length - 1);
  }

  addRegister(next: Literal = ZERO): Literal {
    this.registers.push(this.size);
    this.nexts.push(next);
    return this.addNode(REGISTER, this.registers.length - 1);
  }

  /** `register` may be complemented, and then so is what it stores. */
  setNext(register: Literal, next: Literal): void {
    this.nexts[this.right[nodeOf(register)]] = next ^ (register & 1);
  }

  and(a: Literal, b: Literal): Literal {
    const left = a < b ? a : b;
    const right = a < b ? b : a;
    if (left === ZERO || left === not(right)) return ZERO;
    if (left === ONE || left === right) return right;
    const slot = this.findSlot(left, right);
    if (this.gateTable[slot] !== 0) return literalOf(this.gateTable[slot]);
    this.gateTable[slot] = this.size;
    return this.addNode(left, right);
  }

  or(a: Literal, b: Literal): Literal {
    return not(this.and(not(a), not(b)));
  }

  xor(a: Literal, b: Literal): Literal {
    if (nodeOf(a) === nodeOf(b)) return a ^ b;
    // Complements are pulled out, so that every polarity shares one structure.
    const x = a & ~1;
    const y = b & ~1;
    return this.or(this.and(x, not(y)), this.and(not(x), y)) ^ ((a ^ b) & 1);
  }

  /** Two literals whose exclusive or the node is, if it has that shape: neither both, nor none. */
  xorOperands(node: number): [Literal, Literal] | undefined {
    const { left, right } = this;
    if (!this.isGate(node) || (left[node] & right[node] & 1) === 0) return undefined;
    const [both, none] = [nodeOf(left[node]), nodeOf(right[node])];
    const isXor =
      this.isGate(both) &&
      this.isGate(none) &&
      left[both] === not(left[none]) &&
      right[both] === not(right[none]);
    return isXor ? [left[both], right[both]] : undefined;
  }

  /** `high` where `select` is 1, and `low` elsewhere. */
  mux(select: Literal, low: Literal, high: Literal): Literal {
    if (low === high) return low;
    if (low === not(high)) return this.xor(select, low);
    if (low === ONE) return this.or(not(select), high);
    if (high === ONE) return this.or(select, low);
    return this.or(this.and(select, high), this.and(not(select), low));
  }

  all(literals: readonly Literal[]): Literal {
    return literals.reduce((product, literal) => this.and(product, literal), ONE);
  }

  any(literals: readonly Literal[]): Literal {
    return literals.reduce((sum, literal) => this.or(sum, literal), ZERO);
  }

  /** An independent copy with the same literals. */
  clone(): Aig {
    const copy = new Aig();
    copy.size = this.size;
    copy.left = this.left.slice();
    copy.right = this.right.slice();
    copy.inputs = this.inputs.slice();
    copy.registers = this.registers.slice();
    copy.nexts = this.nexts.slice();
    copy.gateTable = this.gateTable.slice();
    return copy;
  }

  private addNode(left: number, right: number): Literal {
    const node = this.size++;
    this.left[node] = left;
    this.right[node] = right;
    if (this.size === this.left.length) this.grow();
    return literalOf(node);
  }

  private findSlot(left: Literal, right: Literal): number {
    const { gateTable } = this;
    const mask = gateTable.length - 1;
    const hash = Math.imul(left, 0x9e3779b1) + Math.imul(right, 0x85ebca6b);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const gate = gateTable[slot];
      if (gate === 0 || (this.left[gate] === left && this.right[gate] === right)) return slot;
    }
  }

  private grow(): void {
    this.left = withRoom(this.left, this.size + 1);
    this.right = withRoom(this.right, this.size + 1);
    this.gateTable = new Int32Array(2 * this.left.length);
    for (let node = 1; node < this.size; node++) {
      if (this.isGate(node)) this.gateTable[this.findSlot(this.left[node], this.right[node])] = node;
    }
  }
}
