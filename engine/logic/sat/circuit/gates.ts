import { withRoom } from '../../../support/arrays.ts';
import type { Aig, Literal } from '../../aig/aig.ts';
import { BOTH_CLAUSE, gateClause, LEFT_CLAUSE, NO_CLAUSE, RIGHT_CLAUSE } from '../derivation.ts';
import type { ClauseId } from '../derivation.ts';
import type { Trail } from './trail.ts';

/** Pins 0 and 1 would be the constant's. */
const NO_PIN = 0;

/**
 * Propagation through gates. A gate sleeps until it is first assigned, and only then do its fanins propagate to it,
 * so that a query stays within the logic that it needs.
 */
export class Gates {
  /** Gates visited so far. */
  steps = 0;
  private isAwake = new Uint8Array(0);
  private awake = new Int32Array(0);
  private awakeCount = 0;
  // By node, a list of the pins of awake gates that read it. Pin 2g + i is fanin i of gate g.
  private firstPins = new Int32Array(0);
  private nextPins = new Int32Array(0);

  constructor(
    private readonly aig: Aig,
    private readonly trail: Trail,
  ) {}

  grow(nodeCount: number): void {
    this.isAwake = withRoom(this.isAwake, nodeCount);
    this.awake = withRoom(this.awake, nodeCount);
    this.firstPins = withRoom(this.firstPins, nodeCount);
    this.nextPins = withRoom(this.nextPins, 2 * nodeCount);
  }

  /** Whether the node is awake, or read by a gate that is. */
  touches(node: number): boolean {
    return this.firstPins[node] !== NO_PIN || this.isAwake[node] === 1;
  }

  /** Wakes all that the awake gates depend on. What is assigned must then be propagated anew. */
  wakeCones(): void {
    const { left, right } = this.aig;
    const { awake, isAwake } = this;
    for (let i = 0; i < this.awakeCount; i++) {
      const a = left[awake[i]] >> 1;
      const b = right[awake[i]] >> 1;
      if (left[a] >= 0 && !isAwake[a]) this.wake(a);
      if (left[b] >= 0 && !isAwake[b]) this.wake(b);
    }
    this.steps += this.awakeCount;
  }

  sleep(): void {
    const { left, right } = this.aig;
    const { awake, isAwake, firstPins, awakeCount } = this;
    for (let i = 0; i < awakeCount; i++) {
      const gate = awake[i];
      isAwake[gate] = 0;
      firstPins[left[gate] >> 1] = firstPins[right[gate] >> 1] = NO_PIN;
    }
    this.awakeCount = 0;
  }

  /** Assigns what follows from a literal that has become true. Returns the clause that is in conflict, if any. */
  propagate(literal: Literal): ClauseId {
    this.steps++;
    const conflict = this.aig.left[literal >> 1] >= 0 ? this.propagateToFanins(literal) : NO_CLAUSE;
    return conflict === NO_CLAUSE ? this.propagateToReaders(literal) : conflict;
  }

  private propagateToFanins(literal: Literal): ClauseId {
    const { trail } = this;
    const { isTrue } = trail;
    const gate = literal >> 1;
    const a = this.aig.left[gate];
    const b = this.aig.right[gate];
    if (!this.isAwake[gate]) this.wake(gate);
    if ((literal & 1) === 0) {
      if (isTrue[a ^ 1]) return gateClause(gate, LEFT_CLAUSE);
      if (isTrue[b ^ 1]) return gateClause(gate, RIGHT_CLAUSE);
      if (!isTrue[a]) trail.assign(a, gateClause(gate, LEFT_CLAUSE));
      if (!isTrue[b]) trail.assign(b, gateClause(gate, RIGHT_CLAUSE));
    } else if (isTrue[a] || isTrue[b]) {
      const other = isTrue[a] ? b : a;
      if (isTrue[other]) return gateClause(gate, BOTH_CLAUSE);
      if (!isTrue[other ^ 1]) trail.assign(other ^ 1, gateClause(gate, BOTH_CLAUSE));
    }
    return NO_CLAUSE;
  }

  private propagateToReaders(literal: Literal): ClauseId {
    const { trail, nextPins } = this;
    const { isTrue } = trail;
    const { left, right } = this.aig;
    for (let pin = this.firstPins[literal >> 1]; pin !== NO_PIN; pin = nextPins[pin]) {
      const gate = pin >> 1;
      const output = pin & ~1;
      this.steps++;
      if ((pin & 1 ? right[gate] : left[gate]) !== literal) {
        if (isTrue[output]) return gateClause(gate, pin & 1);
        if (!isTrue[output ^ 1]) trail.assign(output ^ 1, gateClause(gate, pin & 1));
      } else if (!isTrue[output]) {
        const other = pin & 1 ? left[gate] : right[gate];
        if (!isTrue[output ^ 1]) {
          if (isTrue[other]) trail.assign(output, gateClause(gate, BOTH_CLAUSE));
        } else if (isTrue[other]) return gateClause(gate, BOTH_CLAUSE);
        else if (!isTrue[other ^ 1]) trail.assign(other ^ 1, gateClause(gate, BOTH_CLAUSE));
      }
    }
    return NO_CLAUSE;
  }

  private wake(gate: number): void {
    const { firstPins, nextPins } = this;
    const left = this.aig.left[gate] >> 1;
    const right = this.aig.right[gate] >> 1;
    nextPins[2 * gate] = firstPins[left];
    firstPins[left] = 2 * gate;
    nextPins[2 * gate + 1] = firstPins[right];
    firstPins[right] = 2 * gate + 1;
    this.isAwake[gate] = 1;
    this.awake[this.awakeCount++] = gate;
  }
}
