import FlatQueue from 'flatqueue';
import { NO_ARC } from '../../arch/delays.ts';
import type { Delays } from '../../arch/delays.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { gateOrder } from '../../netlist/order.ts';
import { endsPath } from '../../netlist/pins.ts';
import { Kind, NO_EDGE } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { withRoom } from '../../support/arrays.ts';
import { NO_GROUP } from './path-groups.ts';
import type { PathGroups } from './path-groups.ts';

/** The time allowed from a launch group to a capture group; `Infinity` where the paths do not count. */
export type Deadlines = (launch: number, capture: number) => number;

/** The arrival where no path of the group leads. */
export const NEVER = -Infinity;

/**
 * Static timing. Arrivals are kept for each launch group apart, so one pass times every pair of
 * clocks, edges, pads and exceptions.
 */
export class TimingAnalyser {
  readonly groupCount: number;
  /** The gates, each after those whose arcs lead to it. */
  order: NodeId[] = [];
  /** The registers, ports and box pins. */
  terminals: NodeId[] = [];
  /** The edges that end a timed path. */
  ends: EdgeId[] = [];
  /** By node: its launch or capture group, or `NO_GROUP`. */
  launchGroups = new Int16Array(0);
  captureGroups = new Int16Array(0);
  /** By gate: its place in `order`. */
  ranks = new Int32Array(0);

  private arrivals = new Float64Array(0);
  private requireds = new Float64Array(0);
  private deadlines: Float64Array;
  private sortedRevision = -1;

  constructor(
    readonly netlist: Netlist,
    readonly delays: Delays,
    readonly groups: PathGroups,
  ) {
    this.groupCount = groups.groups.length;
    this.deadlines = new Float64Array(this.groupCount ** 2).fill(Infinity);
    this.analyse();
  }

  /** Computes all arrivals afresh. */
  analyse(): void {
    this.sort();
    for (let node = 0 as NodeId; node < this.netlist.nodeCount; node++) {
      if (!this.netlist.isGate(node)) this.launch(node);
    }
    for (const gate of this.order) this.arriveAt(gate);
  }

  /** Brings arrivals up to date after `nodes` were added, redefined or given other delays, going no further than they change. */
  update(nodes: Iterable<NodeId>): void {
    this.sort();
    const { netlist } = this;
    const queue = new FlatQueue<NodeId>();
    const queued = new Set<NodeId>();
    const enqueue = (node: NodeId): void => {
      if (!queued.has(node)) queue.push(node, netlist.isGate(node) ? this.ranks[node] : -1);
      queued.add(node);
    };
    for (const node of nodes) enqueue(node);
    for (let node = queue.pop(); node !== undefined; node = queue.pop()) {
      if (!netlist.isGate(node)) this.launch(node);
      else if (!this.arriveAt(node)) continue;
      for (let edge = netlist.firstFanout(node); edge !== NO_EDGE; edge = netlist.nextFanout(edge)) {
        if (netlist.isGate(netlist.sink(edge))) enqueue(netlist.sink(edge));
      }
    }
  }

  /** Sorts the gates and finds the ends again, if the netlist has changed. */
  sort(): void {
    const { netlist, delays, groups } = this;
    if (this.sortedRevision === netlist.revision) return;
    this.sortedRevision = netlist.revision;
    this.order = gateOrder(netlist, (edge) => delays.cellPs[edge] !== NO_ARC);
    this.ranks = withRoom(this.ranks, netlist.nodeCount);
    this.order.forEach((gate, rank) => (this.ranks[gate] = rank));
    this.arrivals = withRoom(this.arrivals, netlist.nodeCount * this.groupCount, NEVER);
    this.launchGroups = withRoom(this.launchGroups, netlist.nodeCount);
    this.captureGroups = withRoom(this.captureGroups, netlist.nodeCount);
    this.ends = [];
    this.terminals = [];
    for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
      const isTerminal = !netlist.isGate(node) && netlist.kind(node) !== Kind.Vacant;
      if (isTerminal) this.terminals.push(node);
      this.launchGroups[node] = isTerminal ? groups.launchOf(netlist, node) : NO_GROUP;
      this.captureGroups[node] = isTerminal ? groups.captureOf(netlist, node) : NO_GROUP;
      if (this.captureGroups[node] === NO_GROUP) continue;
      for (let pin = 0; pin < netlist.faninCount(node); pin++) {
        const edge = netlist.faninEdge(node, pin);
        if (endsPath(netlist, edge) && delays.cellPs[edge] !== NO_ARC) this.ends.push(edge);
      }
    }
  }

  /** The longest delay from a start in the group to the node's output. */
  arrivalPs(node: NodeId, launch: number): number {
    return this.arrivals[node * this.groupCount + launch];
  }

  /** The same through an edge: to its gate's output, or to the end of its setup time. */
  arrivalThroughPs(edge: EdgeId, launch: number): number {
    return this.arrivalPs(this.netlist.source(edge), launch) + this.delays.edgePs(edge);
  }

  /** The longest path between each pair of groups, indexed by `launch * groupCount + capture`. */
  longestPaths(): Float64Array {
    const longest = new Float64Array(this.groupCount ** 2).fill(NEVER);
    for (const end of this.ends) {
      const capture = this.captureGroups[this.netlist.sink(end)];
      for (let launch = 0; launch < this.groupCount; launch++) {
        const pair = launch * this.groupCount + capture;
        longest[pair] = Math.max(longest[pair], this.arrivalThroughPs(end, launch));
      }
    }
    return longest;
  }

  /** The edges of the longest path from the launch group through `last`, first edge first. */
  pathTo(last: EdgeId, launch: number): EdgeId[] {
    const { netlist } = this;
    const path = [last];
    for (
      let gate = netlist.source(last);
      netlist.isGate(gate);
      gate = netlist.source(path[path.length - 1])
    ) {
      const edges = netlist.fanins(gate).map((_, pin) => netlist.faninEdge(gate, pin));
      const latest = edges.find(
        (edge) => this.arrivalThroughPs(edge, launch) === this.arrivalPs(gate, launch),
      );
      if (latest === undefined || this.arrivalPs(gate, launch) === NEVER) break;
      path.push(latest);
    }
    return path.reverse();
  }

  /** Walks backward from the deadlines. Slacks hold until the arrivals next change. */
  require(deadlines: Deadlines): void {
    const { netlist, groupCount } = this;
    this.deadlines = this.deadlines.map((_, pair) =>
      deadlines(Math.floor(pair / groupCount), pair % groupCount),
    );
    this.requireds = withRoom(this.requireds, netlist.nodeCount * groupCount).fill(Infinity);
    for (const end of this.ends) this.requireThrough(end);
    for (let rank = this.order.length - 1; rank >= 0; rank--) {
      const gate = this.order[rank];
      for (let pin = 0; pin < netlist.faninCount(gate); pin++)
        this.requireThrough(netlist.faninEdge(gate, pin));
    }
  }

  /** The latest that a signal from the launch group may leave the node. Its departure is the deadline less this. */
  requiredPs(node: NodeId, launch: number): number {
    return this.requireds[node * this.groupCount + launch];
  }

  /** The least slack of any path through the node's output; `Infinity` if none has a deadline. */
  slackPs(node: NodeId): number {
    let slackPs = Infinity;
    for (let launch = 0; launch < this.groupCount; launch++) {
      slackPs = Math.min(slackPs, this.requiredPs(node, launch) - this.arrivalPs(node, launch));
    }
    return slackPs;
  }

  edgeSlackPs(edge: EdgeId): number {
    let slackPs = Infinity;
    for (let launch = 0; launch < this.groupCount; launch++) {
      slackPs = Math.min(slackPs, this.requiredAfterPs(edge, launch) - this.arrivalThroughPs(edge, launch));
    }
    return slackPs;
  }

  private requiredAfterPs(edge: EdgeId, launch: number): number {
    const sink = this.netlist.sink(edge);
    if (this.netlist.isGate(sink)) return this.requiredPs(sink, launch);
    const capture = this.captureGroups[sink];
    return capture === NO_GROUP ? Infinity : this.deadlines[launch * this.groupCount + capture];
  }

  private requireThrough(edge: EdgeId): void {
    const first = this.netlist.source(edge) * this.groupCount;
    const delayPs = this.delays.edgePs(edge);
    for (let launch = 0; launch < this.groupCount; launch++) {
      const requiredPs = this.requiredAfterPs(edge, launch) - delayPs;
      if (requiredPs < this.requireds[first + launch]) this.requireds[first + launch] = requiredPs;
    }
  }

  private launch(node: NodeId): void {
    for (let group = 0; group < this.groupCount; group++) {
      const isOwn = group === this.launchGroups[node];
      this.arrivals[node * this.groupCount + group] = isOwn ? this.delays.launchPs[node] : NEVER;
    }
  }

  /** Returns whether any of the gate's arrivals changed. */
  private arriveAt(gate: NodeId): boolean {
    const first = this.netlist.faninEdge(gate, 0);
    const end = first + this.netlist.faninCount(gate);
    let hasChanged = false;
    for (let launch = 0; launch < this.groupCount; launch++) {
      let latestPs = NEVER;
      for (let edge = first; edge < end; edge++)
        latestPs = Math.max(latestPs, this.arrivalThroughPs(edge, launch));
      hasChanged ||= latestPs !== this.arrivalPs(gate, launch);
      this.arrivals[gate * this.groupCount + launch] = latestPs;
    }
    return hasChanged;
  }
}

/** By clock: the shortest period that all of its constrained paths fit. */
export function clockPeriodsPs(analyser: TimingAnalyser): Map<NodeId, number> {
  const periods = new Map<NodeId, number>();
  analyser.longestPaths().forEach((delayPs, pair) => {
    const requirement = analyser.groups.between(
      Math.floor(pair / analyser.groupCount),
      pair % analyser.groupCount,
    );
    if (delayPs === NEVER || requirement.kind !== 'cycles') return;
    periods.set(
      requirement.clock,
      Math.max(periods.get(requirement.clock) ?? 0, delayPs / requirement.cycles),
    );
  });
  return periods;
}
