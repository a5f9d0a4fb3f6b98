import type { Lags, RetimingProblem } from '../problem.ts';
import { findShortPaths, holdRule } from '../solve/hold.ts';
import type { HoldRule, ShortPath } from '../solve/hold.ts';
import { PathTimer, ROUNDING_PS } from '../solve/path-timer.ts';
import { retimingDelays } from './edge-delays.ts';
import type { EdgeDelays, RetimingDelays } from './edge-delays.ts';
import { RetimingGraph } from './graph.ts';
import type { Direction } from './graph.ts';
import { LagBounds } from './lag-bounds.ts';

/** A set of paths and the longest that they may be. */
export interface PathLimit {
  timer: PathTimer;
  limitPs: number;
}

/**
 * A retiming under study: lags on a netlist's graph, and their timing. The searches work on this,
 * and the netlist is not touched before `applyLags`. Any edit of the netlist ends its use.
 */
export class Retiming {
  readonly graph: RetimingGraph;
  readonly delays: RetimingDelays;
  bounds: LagBounds;
  readonly lags: Lags;
  /** By edge: its registers under the present lags. */
  readonly weights: Int32Array;

  private readonly hold: HoldRule | undefined;
  private readonly allowedOverrunsPs: number[];
  private readonly timers: { delays: EdgeDelays; timer: PathTimer }[] = [];
  /** The direction whose timers are the least stale. */
  private latest: Direction;

  constructor(problem: RetimingProblem) {
    const graph = (this.graph = new RetimingGraph(problem));
    this.delays = retimingDelays(graph);
    this.bounds = LagBounds.of(graph);
    this.lags = new Int32Array(graph.vertexCount);
    this.weights = graph.weights.slice();
    this.latest = graph.backward;
    const { delays, holdPs } = problem;
    this.hold = delays && holdPs ? holdRule(graph, delays, this.delays.newRegister, holdPs) : undefined;
    this.allowedOverrunsPs = this.delays.overruns.map((set) =>
      Math.max(0, this.timer(set, this.latest).longestPs()),
    );
  }

  /** The longest path that has no deadline of its own. */
  periodPs(): number {
    return Math.max(0, this.timer(this.delays.clocked, this.latest).longestPs());
  }

  registerCount(): number {
    return this.graph.registerCount(this.weights);
  }

  /** Whether the period, the deadlines and the hold time are all met. */
  meets(periodPs: number): boolean {
    const fits = ({ timer, limitPs }: PathLimit): boolean => timer.longestPs() <= limitPs + ROUNDING_PS;
    return this.pathLimits(this.latest, periodPs).every(fits) && this.shortPaths(this.latest).length === 0;
  }

  pathLimits(direction: Direction, periodPs: number): PathLimit[] {
    this.latest = direction;
    const limits = this.delays.overruns.map((set, i) => ({
      timer: this.timer(set, direction),
      limitPs: this.allowedOverrunsPs[i],
    }));
    return [{ timer: this.timer(this.delays.clocked, direction), limitPs: periodPs }, ...limits];
  }

  shortPaths(direction: Direction): ShortPath[] {
    if (!this.hold) return [];
    return findShortPaths(
      this.hold,
      this.timer(this.hold.shortfalls, this.graph.opposite(direction)),
      this.weights,
    );
  }

  mayMove(vertex: number, { sign }: Direction): boolean {
    const { reach } = this.bounds;
    return sign > 0
      ? this.lags[vertex] < reach.backward[vertex]
      : this.lags[vertex] + reach.forward[vertex] > 0;
  }

  /** Adds 1 or −1 to a vertex's lag. Weights may be negative between calls, but not when anything is timed. */
  shift(vertex: number, change: number): void {
    const { weights } = this;
    const { incoming, outgoing } = this.graph.backward;
    this.lags[vertex] += change;
    for (let i = incoming.first[vertex]; i < incoming.first[vertex + 1]; i++)
      weights[incoming.edges[i]] += change;
    for (let i = outgoing.first[vertex]; i < outgoing.first[vertex + 1]; i++)
      weights[outgoing.edges[i]] -= change;
    for (const { timer } of this.timers) timer.moved(vertex);
  }

  /** Takes on `lags`, or with none given, goes back to the netlist as it is. */
  setLags(lags?: Lags): void {
    for (let vertex = 0; vertex < this.lags.length; vertex++) {
      const lag = lags ? lags[vertex] : 0;
      while (this.lags[vertex] !== lag) this.shift(vertex, Math.sign(lag - this.lags[vertex]));
    }
  }

  private timer(delays: EdgeDelays, direction: Direction): PathTimer {
    const known = this.timers.find((entry) => entry.delays === delays && entry.timer.direction === direction);
    if (known) return known.timer;
    const timer = new PathTimer(this, direction, delays);
    this.timers.push({ delays, timer });
    return timer;
  }
}
