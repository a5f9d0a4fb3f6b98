import { withRoom } from '../../../support/arrays.ts';
import { NO_LITERAL, nodeOf, not } from '../../aig/aig.ts';
import type { Aig, Literal } from '../../aig/aig.ts';
import { NO_CLAUSE } from '../derivation.ts';
import type { ClauseId, DerivationListener } from '../derivation.ts';
import type { SatAnswer } from '../solver.ts';
import { Activity } from './activity.ts';
import { Analysis } from './analysis.ts';
import { Gates } from './gates.ts';
import { Learnts } from './learnts.ts';
import { Trail } from './trail.ts';

const CONFLICTS_PER_RESTART = 50;
/** A query that takes more is not local. Propagation through its whole cone then saves most further conflicts. */
const LOCAL_CONFLICTS = 4;
const MOST_LEARNTS = 2000;

/**
 * Conflict-driven search on the gates themselves, for the many related queries of SAT sweeping.
 *
 * A clausal solver must assign all that it has loaded before it answers "satisfiable". This one stops when every
 * assigned gate is justified by its fanins, so a query costs only what it touches, and its model leaves most inputs
 * alone. What it learns is true of the graph under any assumptions, and so serves later queries too.
 */
export class CircuitSolver {
  /** After "satisfiable", the model. */
  readonly trail = new Trail();
  /** After "unsatisfiable": assumptions that are enough for it. */
  core: Literal[] = [];

  private readonly activity = new Activity();
  private readonly gates: Gates;
  private readonly learnts: Learnts;
  private readonly analysis: Analysis;

  // By level: the size of the trail, and how much of it was justified, before the decision that ended the level.
  private levelEnds = new Int32Array(0);
  private levelJustified = new Int32Array(0);
  private propagated = 0;
  private justified = 0;
  private conflicts = 0;
  /** An assumption that was false when it was made. */
  private refuted = NO_LITERAL;

  constructor(
    private readonly aig: Aig,
    private readonly listener?: DerivationListener,
  ) {
    this.gates = new Gates(aig, this.trail);
    this.learnts = new Learnts(this.trail, this.gates);
    this.analysis = new Analysis(aig, this.trail, this.learnts);
  }

  /** The gates and clauses visited since the last call. */
  takeSteps(): number {
    const { gates, learnts, analysis } = this;
    const steps = gates.steps + 2 * (learnts.steps + analysis.steps);
    gates.steps = learnts.steps = analysis.steps = 0;
    return steps;
  }

  /** Starts a query with no assumptions. The graph may have grown since the last. */
  begin(): void {
    this.activity.clear();
    this.undoTo(0);
    this.gates.sleep();
    this.trail.level = this.justified = this.conflicts = 0;
    this.refuted = NO_LITERAL;
    if (this.learnts.count > MOST_LEARNTS) this.learnts.forget();
    if (this.aig.size > this.levelEnds.length) this.grow(this.aig.left.length);
  }

  /** Adds a condition to the query, before a search or between two. */
  assume(literal: Literal): void {
    const { trail } = this;
    this.backtrack(0);
    if (trail.isTrue[not(literal)]) this.refuted = literal;
    else if (!trail.isTrue[literal]) trail.assign(literal, NO_CLAUSE);
  }

  /** The limit is for the whole query. Where there is a choice, the search keeps to `preferred`: a 0 or 1 for each node. */
  search(conflictLimit: number, preferred: Uint8Array): SatAnswer {
    if (this.refuted !== NO_LITERAL) return this.refuteAssumption(this.refuted);
    for (;;) {
      const conflict = this.propagate();
      if (conflict === NO_CLAUSE) {
        if (!this.decide(preferred)) return 'satisfiable';
      } else if (this.trail.level === 0) return this.conclude(this.analysis.core(conflict), conflict);
      else {
        this.learn(conflict);
        if (++this.conflicts > conflictLimit) return 'unknown';
        if (this.conflicts % CONFLICTS_PER_RESTART === 0) this.backtrack(0);
        if (this.conflicts === LOCAL_CONFLICTS) this.widen();
      }
    }
  }

  private propagate(): ClauseId {
    const { trail, gates, learnts } = this;
    const { literals } = trail;
    let conflict = NO_CLAUSE;
    while (this.propagated < trail.size && conflict === NO_CLAUSE) {
      const literal = literals[this.propagated++];
      conflict = gates.propagate(literal);
      if (conflict === NO_CLAUSE) conflict = learnts.propagate(literal);
    }
    return conflict;
  }

  /** False if every gate is justified. The nodes that this query's conflicts have met come first. */
  private decide(preferred: Uint8Array): boolean {
    const { activity, trail } = this;
    let decision = this.nextJustification(preferred);
    if (decision === NO_LITERAL) return false;
    while (activity.size > 0) {
      const node = activity.pop();
      if (trail.isTrue[2 * node] || trail.isTrue[2 * node + 1]) continue;
      decision = 2 * node + (preferred[node] ^ 1);
      break;
    }
    this.levelEnds[trail.level] = trail.size;
    this.levelJustified[trail.level++] = this.justified;
    trail.assign(decision, NO_CLAUSE);
    return true;
  }

  /** A decision that justifies the oldest gate which is 0 while neither of its fanins is. */
  private nextJustification(preferred: Uint8Array): Literal {
    const { literals, size, isTrue } = this.trail;
    const { left, right } = this.aig;
    const { scores } = this.activity;
    for (; this.justified < size; this.justified++) {
      const literal = literals[this.justified];
      const a = left[literal >> 1];
      if ((literal & 1) === 0 || a < 0) continue;
      const b = right[literal >> 1];
      if (isTrue[a ^ 1] || isTrue[b ^ 1]) continue;
      const isALow = preferred[a >> 1] === (a & 1);
      const isBLow = preferred[b >> 1] === (b & 1);
      return (isALow === isBLow ? scores[b >> 1] > scores[a >> 1] : isBLow) ? b ^ 1 : a ^ 1;
    }
    return NO_LITERAL;
  }

  private learn(conflict: ClauseId): void {
    const { analysis, activity, trail } = this;
    const clause = analysis.learn(conflict);
    const id = this.learnts.add(clause);
    this.listener?.derive(id, clause, analysis.hints(clause, conflict));
    for (let i = 0; i < analysis.seenCount; i++) activity.bump(analysis.seen[i]);
    activity.decay();
    this.backtrack(clause.length > 1 ? trail.levels[clause[1] >> 1] : 0);
    trail.assign(clause[0], id);
  }

  private widen(): void {
    this.backtrack(0);
    this.gates.wakeCones();
    this.propagated = 0;
  }

  /** The reason why the literal is false is in conflict with it. Without a reason, the opposite was assumed. */
  private refuteAssumption(literal: Literal): SatAnswer {
    const reason = this.trail.reasons[nodeOf(literal)];
    const others = reason === NO_CLAUSE ? [not(literal)] : this.analysis.core(reason);
    return this.conclude([literal, ...others], reason);
  }

  private conclude(core: Literal[], conflict: ClauseId): SatAnswer {
    this.core = core;
    if (this.listener) {
      const clause = Int32Array.from(core.map(not));
      this.listener.derive(NO_CLAUSE, clause, this.analysis.hints(clause, conflict));
    }
    return 'unsatisfiable';
  }

  private backtrack(level: number): void {
    if (level >= this.trail.level) return;
    this.undoTo(this.levelEnds[level]);
    this.justified = this.levelJustified[level];
    this.trail.level = level;
  }

  private undoTo(size: number): void {
    const { trail, activity } = this;
    const { literals, isTrue } = trail;
    const { isMet } = activity;
    for (let place = trail.size - 1; place >= size; place--) {
      const literal = literals[place];
      isTrue[literal] = 0;
      if (isMet[literal >> 1]) activity.insert(literal >> 1);
    }
    this.propagated = trail.size = size;
  }

  private grow(nodeCount: number): void {
    this.levelEnds = withRoom(this.levelEnds, nodeCount);
    this.levelJustified = withRoom(this.levelJustified, nodeCount);
    for (const part of [this.trail, this.activity, this.gates, this.learnts, this.analysis])
      part.grow(nodeCount);
  }
}
