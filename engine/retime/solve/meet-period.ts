// Leiserson and Saxe's FEAS, made incremental. In the forward direction it is the reversed retiming of
// Even, Spillinger and Stok.
import { NO_ARC } from '../../arch/delays.ts';
import { HOST } from '../graph/graph.ts';
import type { Direction } from '../graph/graph.ts';
import type { PathLimit, Retiming } from '../graph/retiming.ts';
import type { DirectionName } from '../problem.ts';
import { ROUNDING_PS } from './path-timer.ts';

/** Makes only the moves that a period forces. */
export class PeriodSearch {
  /** Every move so far: the vertex for a backward one, and its negation for a forward one. */
  readonly moves: number[] = [];

  /** By vertex: the one whose lag forced its last move. A ring of these is a loop that is too slow. */
  private readonly causes: Int32Array;
  /** By vertex: the round of its last move. */
  private readonly rounds: Int32Array;
  private readonly walks: Int32Array;
  private round = 0;
  private walk = 0;

  constructor(private readonly retiming: Retiming) {
    [this.causes, this.rounds, this.walks] = [0, 1, 2].map(() => new Int32Array(retiming.lags.length));
  }

  /**
   * Moves in the first direction as far as that helps, then mends what is left in the second. With both,
   * it finds lags whenever there are any, and goes no further the second way than it must. On failure
   * the lags are as they were.
   */
  meet(periodPs: number, directions: readonly DirectionName[]): boolean {
    const mark = this.moves.length;
    for (const name of directions) {
      if (!this.push(periodPs, name)) break;
      if (this.retiming.meets(periodPs)) return true;
    }
    this.undoTo(mark);
    return false;
  }

  /** Moves every late vertex that can move, until none is left. False if a loop rules the period out. */
  push(periodPs: number, name: DirectionName): boolean {
    const { retiming } = this;
    const direction = retiming.graph[name];
    const firstRound = this.round + 1;
    for (;;) {
      this.round++;
      const batch: number[] = [];
      for (const limit of retiming.pathLimits(direction, periodPs)) this.addLateVertices(batch, limit);
      for (const { near, far } of retiming.shortPaths(direction))
        if (this.mayJoin(near, direction)) this.add(batch, near, far);
      if (batch.length === 0) return true;
      this.addSuccessors(batch, direction);
      for (const vertex of batch) {
        retiming.shift(vertex, direction.sign);
        this.moves.push(vertex * direction.sign);
      }
      if (this.causesFormRing(batch, firstRound)) return false;
    }
  }

  undoTo(moveCount: number): void {
    for (const move of this.moves.splice(moveCount)) this.retiming.shift(Math.abs(move), -Math.sign(move));
  }

  private mayJoin(vertex: number, direction: Direction): boolean {
    return this.rounds[vertex] !== this.round && this.retiming.mayMove(vertex, direction);
  }

  private add(batch: number[], vertex: number, cause: number): void {
    this.rounds[vertex] = this.round;
    this.causes[vertex] = cause;
    batch.push(vertex);
  }

  /** The ends of the paths that are too long, and the gates before them that would be late as ends too. */
  private addLateVertices(batch: number[], { timer, limitPs }: PathLimit): void {
    const { direction, timesPs, delays } = timer;
    const { from, incoming } = direction;
    const { weights } = this.retiming;
    const first = batch.length;
    const origins = new Map<number, number>();
    const addLate = (vertex: number): void => {
      if (this.mayJoin(vertex, direction)) this.add(batch, vertex, timer.originOf(vertex, origins));
    };
    for (const vertex of timer.lateVertices(limitPs)) addLate(vertex);
    for (let k = first; k < batch.length; k++) {
      for (let i = incoming.first[batch[k]]; i < incoming.first[batch[k] + 1]; i++) {
        const edge = incoming.edges[i];
        const before = from[edge];
        if (weights[edge] > 0 || delays.throughPs[edge] === NO_ARC) continue;
        if (timesPs[before] + delays.endPs[edge] > limitPs + ROUNDING_PS) addLate(before);
      }
    }
  }

  /** A vertex can give up a register on an edge that has none only if the vertex beyond it moves too. */
  private addSuccessors(batch: number[], direction: Direction): void {
    const { to, outgoing } = direction;
    const { weights } = this.retiming;
    for (const vertex of batch) {
      for (let i = outgoing.first[vertex]; i < outgoing.first[vertex + 1]; i++) {
        const edge = outgoing.edges[i];
        if (weights[edge] === 0 && this.mayJoin(to[edge], direction)) this.add(batch, to[edge], vertex);
      }
    }
  }

  private causesFormRing(batch: number[], firstRound: number): boolean {
    const { causes, rounds, walks } = this;
    const firstWalk = this.walk + 1;
    for (const start of batch) {
      const walk = ++this.walk;
      let vertex = start;
      for (
        ;
        vertex !== HOST && rounds[vertex] >= firstRound && walks[vertex] < firstWalk;
        vertex = causes[vertex]
      )
        walks[vertex] = walk;
      if (walks[vertex] === walk) return true;
    }
    return false;
  }
}
