import { NO_ARC } from '../../arch/delays.ts';
import { mirrored } from '../graph/edge-delays.ts';
import type { EdgeDelays } from '../graph/edge-delays.ts';
import { HOST } from '../graph/graph.ts';
import type { Direction, RetimingGraph } from '../graph/graph.ts';
import type { Lags } from '../problem.ts';

/** Sums of the same delays in another order may differ by this much. */
export const ROUNDING_PS = 1e-6;

/** A walk of so few gates costs less than remembering where it led. */
const SHORT_WALK = 32;

const ANY_LEVEL = 2 ** 30 - 1;
const NO_LEVEL = -ANY_LEVEL;

/** What a timer follows. Whoever changes the lags keeps the weights in step, and calls `moved`. */
export interface TimedState {
  graph: RetimingGraph;
  lags: Lags;
  weights: Int32Array;
}

/**
 * Longest paths over the edges that have no register, kept up to date as registers move. The times
 * are arrivals in the backward direction and departures in the forward one.
 */
export class PathTimer {
  readonly delays: EdgeDelays;
  readonly timesPs: Float64Array;
  /** By vertex: the last edge of the longest path into it. */
  private readonly latestEdges: Int32Array;
  /** By vertex: the longest path that ends on one of its outgoing edges. */
  private readonly endsPs: Float64Array;
  /** A bit for each rank in the direction's order, set where the vertex must be timed again. */
  private readonly stale: Int32Array;
  /** While updating: the most moves of any stale vertex that must wait for a later sweep. */
  private nextLevel = NO_LEVEL;
  private readonly lags: Lags;
  private readonly weights: Int32Array;

  constructor(
    { graph, lags, weights }: TimedState,
    readonly direction: Direction,
    delays: EdgeDelays,
  ) {
    [this.lags, this.weights] = [lags, weights];
    this.delays = direction.sign > 0 ? delays : mirrored(delays);
    this.timesPs = new Float64Array(graph.vertexCount);
    this.endsPs = new Float64Array(graph.vertexCount).fill(NO_ARC);
    this.latestEdges = new Int32Array(graph.vertexCount);
    this.stale = new Int32Array((direction.order.length + 31) >> 5);
    for (let rank = 0; rank < direction.order.length; rank++) this.mark(direction.order[rank]);
  }

  /** Only an edge that has lost its last register, or gained its first, changes any time. */
  moved(vertex: number): void {
    const { weights } = this;
    const { from, to, incoming, outgoing } = this.direction;
    this.mark(vertex);
    for (let i = outgoing.first[vertex]; i < outgoing.first[vertex + 1]; i++)
      if (weights[outgoing.edges[i]] <= 1) this.mark(to[outgoing.edges[i]]);
    for (let i = incoming.first[vertex]; i < incoming.first[vertex + 1]; i++)
      if (weights[incoming.edges[i]] <= 1) this.mark(from[incoming.edges[i]]);
  }

  /** The longest path of all, those that cross no gate included. */
  longestPs(): number {
    this.update();
    const { endsPs, weights, delays } = this;
    const { incoming, outgoing } = this.direction;
    let longestPs = NO_ARC;
    for (let i = 0; i < outgoing.first[HOST + 1]; i++)
      longestPs = Math.max(longestPs, this.endOfPs(outgoing.edges[i]));
    for (let i = 0; i < incoming.first[HOST + 1]; i++)
      if (weights[incoming.edges[i]] > 0) longestPs = Math.max(longestPs, delays.startPs[incoming.edges[i]]);
    for (let vertex = 0; vertex < endsPs.length; vertex++)
      if (endsPs[vertex] > longestPs) longestPs = endsPs[vertex];
    return longestPs;
  }

  /** The last gates of the paths that are longer than `limitPs`. */
  lateVertices(limitPs: number): number[] {
    this.update();
    const { endsPs } = this;
    const late: number[] = [];
    for (let vertex = 0; vertex < endsPs.length; vertex++)
      if (endsPs[vertex] > limitPs + ROUNDING_PS) late.push(vertex);
    return late;
  }

  /** The longest path that ends on the edge; `NO_ARC` if paths pass through it. */
  endOfPs(edge: number): number {
    const { from, to } = this.direction;
    if (this.weights[edge] > 0) return this.timesPs[from[edge]] + this.delays.endPs[edge];
    return to[edge] === HOST ? this.timesPs[from[edge]] + this.delays.throughPs[edge] : NO_ARC;
  }

  /** The edges of the longest path into the vertex, last edge first. */
  pathTo(vertex: number): number[] {
    const path = [this.latestEdges[vertex]];
    for (let edge = path[0]; !this.startsPath(edge); path.push(edge))
      edge = this.latestEdges[this.direction.from[edge]];
    return path;
  }

  /** The first gate of that path, or the host if it starts at a terminal. `known` spares walking a path twice. */
  originOf(vertex: number, known: Map<number, number>): number {
    const { from } = this.direction;
    const trail: number[] = [];
    let origin = known.get(vertex);
    for (let gate = vertex; origin === undefined;) {
      const edge = this.latestEdges[gate];
      trail.push(gate);
      if (this.startsPath(edge)) origin = this.weights[edge] > 0 ? gate : HOST;
      else origin = known.get((gate = from[edge]));
    }
    if (trail.length > SHORT_WALK) for (const gate of trail) known.set(gate, origin);
    return origin;
  }

  private startsPath(edge: number): boolean {
    return this.weights[edge] > 0 || this.direction.from[edge] === HOST;
  }

  private mark(vertex: number): void {
    const rank = this.direction.ranks[vertex];
    if (vertex !== HOST) this.stale[rank >> 5] |= 1 << rank;
  }

  /**
   * Brings the times up to date. An edge without a register leads to a vertex that has moved less, or as far and comes later in the
   * original order. So one sweep for each lag, the furthest first, is a topological order.
   */
  update(): void {
    // Levels stay small integers, since an infinity or a −0 among them would slow every step.
    for (let level = ANY_LEVEL; level > NO_LEVEL; level = this.nextLevel) {
      this.nextLevel = NO_LEVEL;
      for (let word = 0; word < this.stale.length; word++)
        if (this.stale[word] !== 0) this.sweep(word, level);
    }
  }

  private sweep(word: number, level: number): void {
    const { stale, lags } = this;
    const { order, sign } = this.direction;
    for (let pending = stale[word]; pending !== 0;) {
      const bit = pending & -pending;
      const vertex = order[32 * word + 31 - Math.clz32(bit)];
      const own = Math.imul(sign, lags[vertex]);
      if (own >= level) {
        stale[word] ^= bit;
        this.time(vertex);
      } else if (own > this.nextLevel) this.nextLevel = own;
      pending = stale[word] & ~(bit | (bit - 1));
    }
  }

  /** Times the vertex, and marks those that this changes. */
  private time(vertex: number): void {
    const { weights, timesPs, lags } = this;
    const { from, to, incoming, outgoing, sign } = this.direction;
    const { startPs, throughPs, endPs } = this.delays;
    let timePs = -Infinity;
    let latest = 0;
    for (let i = incoming.first[vertex], last = incoming.first[vertex + 1]; i < last; i++) {
      const edge = incoming.edges[i];
      const edgePs = weights[edge] > 0 ? startPs[edge] : timesPs[from[edge]] + throughPs[edge];
      if (edgePs <= timePs) continue;
      timePs = edgePs;
      latest = edge;
    }
    const hasChanged = timePs !== timesPs[vertex];
    timesPs[vertex] = timePs;
    this.latestEdges[vertex] = latest;

    let beyondPs = -Infinity;
    for (let i = outgoing.first[vertex], last = outgoing.first[vertex + 1]; i < last; i++) {
      const edge = outgoing.edges[i];
      const next = to[edge];
      if (weights[edge] > 0 || next === HOST) {
        const edgePs = weights[edge] > 0 ? endPs[edge] : throughPs[edge];
        if (edgePs > beyondPs) beyondPs = edgePs;
      } else if (hasChanged && throughPs[edge] > -Infinity) {
        this.mark(next);
        if (lags[next] !== lags[vertex])
          this.nextLevel = Math.max(this.nextLevel, Math.imul(sign, lags[next]));
      }
    }
    this.endsPs[vertex] = timePs + beyondPs;
  }
}
