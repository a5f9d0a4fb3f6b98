import { withRoom } from '../../../support/arrays.ts';
import type { Literal } from '../../aig/aig.ts';
import type { ClauseId } from '../derivation.ts';

/** A partial assignment, and how it came about. */
export class Trail {
  /** The true literals, in the order of their assignment. The constant is true without being among them. */
  literals = new Int32Array(0);
  size = 0;
  /** The number of decisions made. Assumptions are at level 0. */
  level = 0;
  /** By literal. */
  isTrue = Uint8Array.of(0, 1);
  // By assigned node.
  levels = new Int32Array(0);
  places = new Int32Array(0);
  reasons = new Int32Array(0);

  grow(nodeCount: number): void {
    this.literals = withRoom(this.literals, nodeCount);
    this.isTrue = withRoom(this.isTrue, 2 * nodeCount);
    this.levels = withRoom(this.levels, nodeCount);
    this.places = withRoom(this.places, nodeCount);
    this.reasons = withRoom(this.reasons, nodeCount);
  }

  assign(literal: Literal, reason: ClauseId): void {
    const node = literal >> 1;
    this.isTrue[literal] = 1;
    this.levels[node] = this.level;
    this.reasons[node] = reason;
    this.places[node] = this.size;
    this.literals[this.size++] = literal;
  }

  /** The one that is true, of an assigned node. */
  literalOf(node: number): Literal {
    return this.literals[this.places[node]];
  }
}
