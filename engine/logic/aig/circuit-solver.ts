import { withRoom } from '../../support/arrays.ts';
import type { SatAnswer } from '../sat/solver.ts';
import { literalOf, NO_LITERAL, nodeOf, not, ONE, ZERO } from './aig.ts';
import type { Aig, Literal } from './aig.ts';

const NONE = -1;
/** In place of a first cause: the second is then the index of a learnt clause. */
const LEARNT = -2;

/**
 * Conflict-driven search on the gates themselves, for the many easy queries of SAT sweeping.
 *
 * A clausal solver must assign all that it has loaded before it answers "satisfiable". This one stops when
 * every assigned gate is justified by its fanins, so a query costs only what it touches, and its model leaves
 * most inputs alone. It keeps nothing from one query to the next. Hard queries belong to CaDiCaL.
 */
export class CircuitSolver {
  /** The true literals, in the order of their assignment. After "satisfiable", the model. */
  trail = new Int32Array(0);
  trailSize = 0;
  /** Gates and clauses visited so far. */
  steps = 0;

  /** By literal. */
  private isTrue = new Uint8Array(2);
  // By node. The causes are the true literals that implied it.
  private levels = new Int32Array(0);
  private firstCauses = new Int32Array(0);
  private secondCauses = new Int32Array(0);
  private isSeen = new Uint8Array(0);

  // A gate wakes when it is first assigned, and from then on its fanins propagate to it. Pin 2g + i is fanin i of g.
  private isAwake = new Uint8Array(0);
  private firstPins = new Int32Array(0);
  private nextPins = new Int32Array(0);
  private readonly awakeGates: number[] = [];

  private readonly learnts: Literal[][] = [];
  /** By literal: the learnt clauses to visit when it turns false. */
  private readonly watches = new Map<Literal, number[]>();
  /** Nodes in the order in which conflicts met them. The latest is decided first, as in VMTF. */
  private readonly bumped: number[] = [];
  private bumpCursor = NONE;

  // By decision level: the size of the trail, and how much of it was justified, before the decision.
  private readonly levelStarts: number[] = [];
  private readonly levelJustified: number[] = [];
  private propagated = 0;
  private justified = 0;
  private conflictCount = 0;
  /** True literals that cannot all hold. Empty if there is no conflict. */
  private conflict: Literal[] = [];

  constructor(private readonly aig: Aig) {
    this.isTrue[ONE] = 1;
  }

  /** Forgets the last query. The graph may have grown since. */
  reset(): void {
    const { left, right, size } = this.aig;
    this.undoTo(0);
    for (const gate of this.awakeGates) {
      this.isAwake[gate] = 0;
      this.firstPins[nodeOf(left[gate])] = this.firstPins[nodeOf(right[gate])] = NONE;
    }
    if (this.learnts.length > 0) this.watches.clear();
    this.awakeGates.length = this.learnts.length = 0;
    this.levelStarts.length = this.levelJustified.length = this.conflict.length = 0;
    this.justified = this.conflictCount = 0;
    if (size > this.levels.length) this.grow(size);
  }

  /** Adds a condition to the query, before a search or between two. */
  require(literal: Literal): void {
    this.backtrack(0);
    this.imply(literal, ONE, ONE);
  }

  /** The limit is for the whole query. Where there is a choice, the search keeps to `preferred`, which holds a 0 or 1 for each node. */
  search(conflictLimit: number, preferred: Uint8Array): SatAnswer {
    this.bumped.length = 0;
    this.bumpCursor = NONE;
    for (;;) {
      this.propagate();
      if (this.conflict.length > 0) {
        if (this.levelStarts.length === 0) return 'unsatisfiable';
        if (++this.conflictCount > conflictLimit) return 'unknown';
        this.learn();
        continue;
      }
      const justification = this.nextJustification(preferred);
      if (justification === NO_LITERAL) return 'satisfiable';
      const node = this.nextBumped();
      this.levelStarts.push(this.trailSize);
      this.levelJustified.push(this.justified);
      this.imply(node === NONE ? justification : literalOf(node) ^ preferred[node] ^ 1, ONE, ONE);
    }
  }

  private imply(literal: Literal, firstCause: Literal, secondCause: Literal): void {
    if (this.isTrue[literal]) return;
    if (this.isTrue[not(literal)]) {
      this.conflict =
        firstCause === LEARNT ? this.learnts[secondCause].map(not) : [not(literal), firstCause, secondCause];
      return;
    }
    const node = nodeOf(literal);
    this.isTrue[literal] = 1;
    this.levels[node] = this.levelStarts.length;
    this.firstCauses[node] = firstCause;
    this.secondCauses[node] = secondCause;
    this.trail[this.trailSize++] = literal;
  }

  private propagate(): void {
    const { trail, firstPins, nextPins, isAwake } = this;
    while (this.propagated < this.trailSize && this.conflict.length === 0) {
      const literal = trail[this.propagated++];
      const node = nodeOf(literal);
      if (this.aig.isGate(node)) {
        if (!isAwake[node]) this.wake(node);
        this.examine(node);
      }
      for (let pin = firstPins[node]; pin !== NONE && this.conflict.length === 0; pin = nextPins[pin]) {
        this.examine(pin >> 1);
      }
      if (this.learnts.length > 0 && this.conflict.length === 0) this.visitLearnts(not(literal));
    }
  }

  private wake(gate: number): void {
    const { firstPins, nextPins } = this;
    const left = nodeOf(this.aig.left[gate]);
    const right = nodeOf(this.aig.right[gate]);
    nextPins[2 * gate] = firstPins[left];
    firstPins[left] = 2 * gate;
    nextPins[2 * gate + 1] = firstPins[right];
    firstPins[right] = 2 * gate + 1;
    this.isAwake[gate] = 1;
    this.awakeGates.push(gate);
  }

  private examine(gate: number): void {
    const { isTrue } = this;
    const output = literalOf(gate);
    const a = this.aig.left[gate];
    const b = this.aig.right[gate];
    this.steps++;
    if (isTrue[not(a)]) this.imply(not(output), not(a), ONE);
    else if (isTrue[not(b)]) this.imply(not(output), not(b), ONE);
    else if (isTrue[output]) {
      this.imply(a, output, ONE);
      this.imply(b, output, ONE);
    } else if (isTrue[a] && isTrue[b]) this.imply(output, a, b);
    else if (isTrue[not(output)]) {
      if (isTrue[a]) this.imply(not(b), not(output), a);
      else if (isTrue[b]) this.imply(not(a), not(output), b);
    }
  }

  /** Two watched literals, which stand first in their clause. */
  private visitLearnts(falsified: Literal): void {
    const watchers = this.watches.get(falsified);
    if (watchers === undefined) return;
    const { isTrue } = this;
    let kept = 0;
    for (const index of watchers) {
      const clause = this.learnts[index];
      const other = clause[0] === falsified ? clause[1] : clause[0];
      let free = isTrue[other] || this.conflict.length > 0 ? clause.length : 2;
      while (free < clause.length && isTrue[not(clause[free])]) free++;
      this.steps += 2;
      if (free < clause.length) {
        clause[0] = other;
        clause[1] = clause[free];
        clause[free] = falsified;
        this.watch(clause[1], index);
      } else {
        watchers[kept++] = index;
        if (this.conflict.length === 0) this.imply(other, LEARNT, index);
      }
    }
    watchers.length = kept;
  }

  private watch(literal: Literal, clause: number): void {
    const watchers = this.watches.get(literal);
    if (watchers) watchers.push(clause);
    else this.watches.set(literal, [clause]);
  }

  /** A decision that justifies the oldest gate which is 0 while neither of its fanins is. */
  private nextJustification(preferred: Uint8Array): Literal {
    const { trail, isTrue, aig } = this;
    for (; this.justified < this.trailSize; this.justified++) {
      const literal = trail[this.justified];
      if ((literal & 1) === 0 || !aig.isGate(nodeOf(literal))) continue;
      const a = aig.left[nodeOf(literal)];
      const b = aig.right[nodeOf(literal)];
      if (!isTrue[not(a)] && !isTrue[not(b)])
        return preferred[nodeOf(b)] === (b & 1) && preferred[nodeOf(a)] !== (a & 1) ? not(b) : not(a);
    }
    return NO_LITERAL;
  }

  private nextBumped(): number {
    for (; this.bumpCursor >= 0; this.bumpCursor--) {
      const literal = literalOf(this.bumped[this.bumpCursor]);
      if (!this.isTrue[literal] && !this.isTrue[not(literal)]) return nodeOf(literal);
    }
    return NONE;
  }

  /** Learns the clause of the first unique implication point, and jumps back to where it propagates. */
  private learn(): void {
    const { levels, isSeen, trail, bumped } = this;
    const level = this.levelStarts.length;
    const firstBump = bumped.length;
    const clause: Literal[] = [ZERO];
    let open = 0;
    const meet = (cause: Literal): void => {
      const node = nodeOf(cause);
      if (isSeen[node] || levels[node] === 0) return;
      isSeen[node] = 1;
      bumped.push(node);
      if (levels[node] === level) open++;
      else clause.push(this.isTrue[cause] ? not(cause) : cause);
    };
    this.conflict.forEach(meet);
    for (let place = this.trailSize - 1; ; place--) {
      const node = nodeOf(trail[place]);
      if (!isSeen[node]) continue;
      clause[0] = not(trail[place]);
      if (--open === 0) break;
      if (this.firstCauses[node] === LEARNT) this.learnts[this.secondCauses[node]].forEach(meet);
      else {
        meet(this.firstCauses[node]);
        meet(this.secondCauses[node]);
      }
    }
    for (let i = firstBump; i < bumped.length; i++) isSeen[bumped[i]] = 0;
    this.steps += bumped.length - firstBump;
    this.conflict.length = 0;
    this.assertLearnt(clause);
  }

  private assertLearnt(clause: Literal[]): void {
    if (clause.length === 1) return this.require(clause[0]);
    const levelAt = (place: number): number => this.levels[nodeOf(clause[place])];
    for (let place = 2; place < clause.length; place++) {
      if (levelAt(place) > levelAt(1)) [clause[1], clause[place]] = [clause[place], clause[1]];
    }
    this.backtrack(levelAt(1));
    const index = this.learnts.push(clause) - 1;
    this.watch(clause[0], index);
    this.watch(clause[1], index);
    this.imply(clause[0], LEARNT, index);
  }

  private backtrack(level: number): void {
    if (level >= this.levelStarts.length) return;
    this.undoTo(this.levelStarts[level]);
    this.justified = this.levelJustified[level];
    this.levelStarts.length = this.levelJustified.length = level;
    this.bumpCursor = this.bumped.length - 1;
  }

  private undoTo(trailSize: number): void {
    while (this.trailSize > trailSize) this.isTrue[this.trail[--this.trailSize]] = 0;
    this.propagated = trailSize;
  }

  private grow(size: number): void {
    this.levels = withRoom(this.levels, size);
    const room = this.levels.length;
    this.trail = withRoom(this.trail, room);
    this.isTrue = withRoom(this.isTrue, 2 * room);
    this.firstCauses = withRoom(this.firstCauses, room);
    this.secondCauses = withRoom(this.secondCauses, room);
    this.isSeen = withRoom(this.isSeen, room);
    this.isAwake = withRoom(this.isAwake, room);
    this.firstPins = withRoom(this.firstPins, room, NONE);
    this.nextPins = withRoom(this.nextPins, 2 * room);
  }
}
