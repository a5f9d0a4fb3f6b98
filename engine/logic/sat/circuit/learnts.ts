import { withRoom } from '../../../support/arrays.ts';
import { ZERO } from '../../aig/aig.ts';
import type { Literal } from '../../aig/aig.ts';
import { NO_CLAUSE } from '../derivation.ts';
import type { ClauseId } from '../derivation.ts';
import type { Gates } from './gates.ts';
import type { Trail } from './trail.ts';

// A clause in the arena: its size, the next clause on the list of each of its two watched literals, and its literals.
const SIZE = 0;
const NEXT = 1;
const LITERALS = 3;
/** Before the first clause. It holds the head of the list that is being walked. */
const HEAD = 0;
const END_OF_LIST = 0;

/** Learnt clauses with two watched literals. The id of each is its place in the arena, negated. */
export class Learnts {
  count = 0;
  /** Clauses visited so far. */
  steps = 0;
  private arena = new Int32Array(1024);
  private end = HEAD + 1;
  /** By literal: the first of the clauses to visit when it turns false. */
  private firstWatches = new Int32Array(0);

  constructor(
    private readonly trail: Trail,
    private readonly gates: Gates,
  ) {}

  grow(nodeCount: number): void {
    this.firstWatches = withRoom(this.firstWatches, 2 * nodeCount);
  }

  /** Watches the first two literals. A unit is padded with the constant. */
  add(literals: Int32Array): ClauseId {
    const clause = this.end;
    const size = Math.max(literals.length, 2);
    this.end += LITERALS + size;
    const arena = (this.arena = withRoom(this.arena, this.end));
    arena[clause + SIZE] = size;
    arena[clause + LITERALS + 1] = ZERO;
    arena.set(literals, clause + LITERALS);
    this.watch(clause, 0);
    this.watch(clause, 1);
    this.count++;
    return -clause;
  }

  /** Writes the nodes of a clause into `nodes`, and returns how many they are. */
  listNodes(id: ClauseId, nodes: Int32Array): number {
    const { arena } = this;
    const size = arena[SIZE - id];
    for (let i = 0; i < size; i++) nodes[i] = arena[LITERALS - id + i] >> 1;
    return size;
  }

  forget(): void {
    const { arena, firstWatches } = this;
    for (let clause = HEAD + 1; clause < this.end; clause += LITERALS + arena[clause + SIZE])
      firstWatches[arena[clause + LITERALS]] = firstWatches[arena[clause + LITERALS + 1]] = END_OF_LIST;
    this.end = HEAD + 1;
    this.count = 0;
  }

  /** Like that of `Gates`. What an earlier query has learnt must not draw this one into logic that it does not need. */
  propagate(literal: Literal): ClauseId {
    return this.firstWatches[literal ^ 1] === END_OF_LIST ? NO_CLAUSE : this.visitWatches(literal ^ 1);
  }

  private visitWatches(falsified: Literal): ClauseId {
    const { arena, firstWatches, trail } = this;
    const { isTrue } = trail;
    let conflict = NO_CLAUSE;
    let link = HEAD;
    arena[link] = firstWatches[falsified];
    for (let clause = arena[link]; clause !== END_OF_LIST && conflict === NO_CLAUSE; clause = arena[link]) {
      const first = clause + LITERALS;
      const end = first + arena[clause + SIZE];
      const side = arena[first] === falsified ? 0 : 1;
      const other = arena[first + (side ^ 1)];
      let free = isTrue[other] ? end : first + 2;
      while (free < end && isTrue[arena[free] ^ 1]) free++;
      this.steps++;
      if (free < end) {
        arena[first + side] = arena[free];
        arena[free] = falsified;
        arena[link] = arena[clause + NEXT + side];
        this.watch(clause, side);
        continue;
      }
      link = clause + NEXT + side;
      if (isTrue[other ^ 1]) conflict = -clause;
      else if (!isTrue[other] && this.gates.touches(other >> 1)) trail.assign(other, -clause);
    }
    firstWatches[falsified] = arena[HEAD];
    return conflict;
  }

  private watch(clause: number, side: number): void {
    const literal = this.arena[clause + LITERALS + side];
    this.arena[clause + NEXT + side] = this.firstWatches[literal];
    this.firstWatches[literal] = clause;
  }
}
