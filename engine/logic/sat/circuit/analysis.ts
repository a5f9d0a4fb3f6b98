import { withRoom } from '../../../support/arrays.ts';
import type { Aig, Literal } from '../../aig/aig.ts';
import { BOTH_CLAUSE, NO_CLAUSE, RIGHT_CLAUSE } from '../derivation.ts';
import type { ClauseId } from '../derivation.ts';
import type { Learnts } from './learnts.ts';
import type { Trail } from './trail.ts';

/** Follows a conflict back through the reasons of the trail. Each result lasts until the next call. */
export class Analysis {
  /** The nodes that the last analysis has met. */
  seen = new Int32Array(0);
  seenCount = 0;
  /** Literals visited so far. */
  steps = 0;
  /** By node. The constant counts as seen, which keeps it out of every clause. */
  private isSeen = Uint8Array.of(1);
  private causes = new Int32Array(0);
  private clause = new Int32Array(0);

  constructor(
    private readonly aig: Aig,
    private readonly trail: Trail,
    private readonly learnts: Learnts,
  ) {}

  grow(nodeCount: number): void {
    this.seen = withRoom(this.seen, nodeCount);
    this.isSeen = withRoom(this.isSeen, nodeCount);
    this.causes = withRoom(this.causes, nodeCount + 2);
    this.clause = withRoom(this.clause, nodeCount);
  }

  /** The clause of the first unique implication point, which comes first. The latest of the others comes second. */
  learn(conflict: ClauseId): Int32Array {
    const { trail, clause, seen, isSeen } = this;
    const { literals, levels, reasons } = trail;
    this.clear();
    let place = trail.size;
    for (let open = this.see(conflict); ; open += this.see(reasons[literals[place] >> 1])) {
      do place--;
      while (!isSeen[literals[place] >> 1]);
      if (--open === 0) break;
    }
    clause[0] = literals[place] ^ 1;
    let size = 1;
    for (let i = 0; i < this.seenCount; i++) {
      const node = seen[i];
      if (levels[node] === trail.level || this.isImplied(node)) continue;
      const isLatest = size > 1 && levels[node] > levels[clause[1] >> 1];
      if (isLatest) clause[size] = clause[1];
      clause[isLatest ? 1 : size] = trail.literalOf(node) ^ 1;
      size++;
    }
    return clause.subarray(0, size);
  }

  /** The assumptions behind a conflict at level 0. */
  core(conflict: ClauseId): Literal[] {
    const { trail, seen } = this;
    const core: Literal[] = [];
    this.clear();
    if (conflict !== NO_CLAUSE) this.see(conflict);
    for (let i = 0; i < this.seenCount; i++) {
      const reason = trail.reasons[seen[i]];
      if (reason === NO_CLAUSE) core.push(trail.literalOf(seen[i]));
      else this.see(reason);
    }
    return core;
  }

  /** How `literals`, the result of the last analysis, follow: by the reasons of the other nodes that it has met. */
  hints(literals: Int32Array, conflict: ClauseId): Int32Array {
    const { trail, seen, isSeen, causes } = this;
    for (const literal of literals) if (literal > 1) isSeen[literal >> 1] = 0;
    let count = 0;
    for (let i = 0; i < this.seenCount; i++) if (isSeen[seen[i]]) causes[count++] = trail.places[seen[i]];
    causes.subarray(0, count).sort();
    for (let i = 0; i < count; i++) causes[i] = trail.reasons[trail.literals[causes[i]] >> 1];
    causes[count] = conflict;
    return causes.subarray(0, count + 1);
  }

  private clear(): void {
    while (this.seenCount > 0) this.isSeen[this.seen[--this.seenCount]] = 0;
  }

  /** Marks the nodes of a clause as seen. Returns how many of the new ones are of the current level. */
  private see(clause: ClauseId): number {
    const { causes, isSeen, seen } = this;
    const { levels, level } = this.trail;
    const count = this.listCauses(clause);
    let current = 0;
    for (let i = 0; i < count; i++) {
      const node = causes[i];
      if (isSeen[node]) continue;
      isSeen[node] = 1;
      seen[this.seenCount++] = node;
      if (levels[node] === level) current++;
    }
    return current;
  }

  /** Whether the node follows from others that have been seen, so that the clause can do without it. */
  private isImplied(node: number): boolean {
    const reason = this.trail.reasons[node];
    if (reason === NO_CLAUSE) return false;
    const count = this.listCauses(reason);
    for (let i = 0; i < count; i++) if (!this.isSeen[this.causes[i]]) return false;
    return true;
  }

  /** Writes the nodes of a clause into `causes`, and returns how many they are. */
  private listCauses(clause: ClauseId): number {
    const { causes } = this;
    const { left, right } = this.aig;
    this.steps++;
    if (clause < 0) return this.learnts.listNodes(clause, causes);
    const gate = (causes[0] = clause >> 2);
    causes[1] = ((clause & 3) === RIGHT_CLAUSE ? right[gate] : left[gate]) >> 1;
    causes[2] = right[gate] >> 1;
    return (clause & 3) === BOTH_CLAUSE ? 3 : 2;
  }
}
