import { NO_ARC } from '../../arch/delays.ts';
import type { BlockArc, Delays } from '../../arch/delays.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { endsPath } from '../../netlist/pins.ts';
import { Kind, NO_EDGE } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { withRoom } from '../../support/arrays.ts';
import { groupIn, maskOf } from './group-mask.ts';
import { timingOrder } from './order.ts';
import { leastPeriodPs, NO_GROUP } from './path-groups.ts';
import type { PathGroup, PathGroups, Requirement } from './path-groups.ts';
import FlatQueue from 'flatqueue';

/** The time allowed from a launch group to a capture group; `Infinity` where the paths do not count. */
export type Deadlines = (launch: number, capture: number) => number;

/** The arrival where no path of the group leads. */
export const NEVER = -Infinity;

/**
 * Static timing. Arrivals are kept for each launch group apart, so one pass times every pair of
 * clocks, edges, pads and exceptions.
 *
 * Paths run through gates, and through the few nodes that are *junctions*: the pins of a block's arcs, and
 * the nodes at which a `-through` turns paths into another group. Junctions take a slower way through the code.
 */
export class TimingAnalyser {
  readonly groupCount: number;
  /** The groups from this index on only capture. */
  readonly launchCount: number;
  /** The gates and junctions, each after those whose arcs lead to it. */
  sequence: NodeId[] = [];
  /** The gates among them. */
  order: NodeId[] = [];
  /** The registers, ports and box pins. */
  terminals: NodeId[] = [];
  /** The edges that end a timed path. */
  ends: EdgeId[] = [];
  /** By node: its launch or capture group, or `NO_GROUP`. */
  launchGroups = new Int16Array(0);
  captureGroups = new Int16Array(0);
  /** By node: its place in `sequence`. */
  ranks = new Int32Array(0);

  private readonly junctions: Uint8Array;
  private arrivals = new Float64Array(0);
  /** By node: see `group-mask.ts`. Any other group's arrival is `NEVER`, and its required time is not worked out. */
  private masks = new Int32Array(0);
  private requireds = new Float64Array(0);
  private deadlines: Float64Array;
  private sortedRevision = -1;

  constructor(
    readonly netlist: Netlist,
    readonly delays: Delays,
    readonly groups: PathGroups,
  ) {
    this.launchCount = groups.putLaunchesFirst();
    this.groupCount = groups.groups.length;
    this.deadlines = new Float64Array(this.launchCount * this.groupCount).fill(Infinity);
    const junctions = [...delays.blockArcs.keys(), ...groups.turns.keys()];
    this.junctions = new Uint8Array(junctions.length > 0 ? netlist.nodeCount : 0);
    for (const node of junctions) this.junctions[node] = 1;
    this.analyse();
  }

  isJunction(node: NodeId): boolean {
    return node < this.junctions.length && this.junctions[node] === 1;
  }

  /** Whether paths go on through the node. */
  isPassed(node: NodeId): boolean {
    return this.netlist.isGate(node) || this.isJunction(node);
  }

  /** The arcs of a block that start or end at the node. */
  arcsAt(node: NodeId): readonly BlockArc[] {
    return this.delays.blockArcs.get(node) ?? [];
  }

  /** The arrival at a block's input includes its setup time, which the paths that go on do not need. */
  arcPs({ from, delayPs }: BlockArc): number {
    const setupPs = this.delays.cellPs[this.netlist.faninEdge(from, 0)];
    return setupPs === NO_ARC ? NO_ARC : delayPs - setupPs;
  }

  /** The group in which the paths of a launch group leave the node. */
  turned(node: NodeId, launch: number): number {
    return this.groups.turns.get(node)?.[launch] ?? launch;
  }

  /** Gives each group, in a table by node and launch group, the entry of the group that the node turns it into. */
  turnBack(node: NodeId, table: Float64Array): void {
    const first = node * this.launchCount;
    const turn = this.groups.turns.get(node)?.slice(0, this.launchCount);
    if (turn)
      table.set(
        turn.map((group) => table[first + group]),
        first,
      );
  }

  /** Computes all arrivals afresh. */
  analyse(): void {
    this.sort();
    for (let node = 0 as NodeId; node < this.netlist.nodeCount; node++) {
      if (!this.netlist.isGate(node)) this.launch(node);
    }
    for (const node of this.sequence) this.arriveAt(node);
  }

  /** Brings arrivals up to date after `nodes` were added, redefined or given other delays, going no further than they change. */
  update(nodes: Iterable<NodeId>): void {
    this.sort();
    const { netlist } = this;
    const queue = new FlatQueue<NodeId>();
    const queued = new Set<NodeId>();
    const enqueue = (node: NodeId): void => {
      if (!queued.has(node)) queue.push(node, this.isPassed(node) ? this.ranks[node] : -1);
      queued.add(node);
    };
    for (const node of nodes) enqueue(node);
    for (let node = queue.pop(); node !== undefined; node = queue.pop()) {
      if (!this.isPassed(node)) this.launch(node);
      else if (!this.arriveAt(node)) continue;
      if (this.isJunction(node)) for (const { to } of this.arcsAt(node)) enqueue(to);
      for (let edge = netlist.firstFanout(node); edge !== NO_EDGE; edge = netlist.nextFanout(edge)) {
        if (this.isPassed(netlist.sink(edge))) enqueue(netlist.sink(edge));
      }
    }
  }

  /** Sorts the gates and finds the ends again, if the netlist has changed. */
  sort(): void {
    const { netlist, delays, groups } = this;
    // A delay model that describes a cell anew gives it all its arcs.
    for (const edge of delays.cutEdges) delays.cellPs[edge] = NO_ARC;
    if (this.sortedRevision === netlist.revision) return;
    this.sortedRevision = netlist.revision;
    const { sequence, loops } = timingOrder(netlist, delays);
    for (const { closing } of loops) delays.cellPs[closing] = NO_ARC;
    this.sequence = sequence;
    this.order = delays.blockArcs.size > 0 ? sequence.filter((node) => netlist.isGate(node)) : sequence;
    this.ranks = withRoom(this.ranks, netlist.nodeCount);
    for (let rank = 0; rank < sequence.length; rank++) this.ranks[sequence[rank]] = rank;
    this.arrivals = withRoom(this.arrivals, netlist.nodeCount * this.launchCount, NEVER);
    this.masks = withRoom(this.masks, netlist.nodeCount);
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
    return launch < this.launchCount ? this.arrivals[node * this.launchCount + launch] : NEVER;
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
      const mask = this.masks[this.netlist.source(end)];
      for (let launch = groupIn(mask); launch < this.launchCount; launch = groupIn(mask, launch + 1)) {
        const pair = launch * this.groupCount + capture;
        longest[pair] = Math.max(longest[pair], this.arrivalThroughPs(end, launch));
      }
    }
    return longest;
  }

  /**
   * The edges of the longest path from the launch group through `last`, first edge first. Where it runs through
   * a block, one edge ends at the block's input and the next starts at its output.
   */
  pathTo(last: EdgeId, launch: number): EdgeId[] {
    const path = [last];
    let [node, group] = [this.netlist.source(last), launch];
    while (this.isPassed(node) && this.arrivalPs(node, group) !== NEVER) {
      const arrivalPs = this.arrivalPs(node, group);
      const latest = this.waysInto(node).find((way) => way.group === group && way.arrivalPs === arrivalPs);
      if (!latest) break;
      if (latest.edge !== NO_EDGE) path.push(latest.edge);
      [node, group] = [latest.source, latest.launch];
    }
    return path.reverse();
  }

  /** Walks backward from the deadlines. Slacks hold until the arrivals next change. */
  require(deadlines: Deadlines): void {
    const { netlist, groupCount } = this;
    for (let pair = 0; pair < this.deadlines.length; pair++)
      this.deadlines[pair] = deadlines(Math.floor(pair / groupCount), pair % groupCount);
    this.requireds = withRoom(this.requireds, netlist.nodeCount * this.launchCount).fill(Infinity);
    for (const end of this.ends) this.requireThrough(end);
    for (let rank = this.sequence.length - 1; rank >= 0; rank--) {
      const node = this.sequence[rank];
      if (this.isJunction(node)) this.requireAtJunction(node);
      for (let pin = 0; pin < netlist.faninCount(node); pin++)
        this.requireThrough(netlist.faninEdge(node, pin));
    }
  }

  /** The latest that a signal from the launch group may leave the node. Its departure is the deadline less this. */
  private requiredPs(node: NodeId, launch: number): number {
    return this.requireds[node * this.launchCount + launch];
  }

  /** The least slack of any path through the node's output; `Infinity` if none has a deadline. */
  slackPs(node: NodeId): number {
    let slackPs = Infinity;
    const mask = this.masks[node];
    for (let launch = groupIn(mask); launch < this.launchCount; launch = groupIn(mask, launch + 1)) {
      slackPs = Math.min(slackPs, this.requiredPs(node, launch) - this.arrivalPs(node, launch));
    }
    return slackPs;
  }

  edgeSlackPs(edge: EdgeId): number {
    let slackPs = Infinity;
    const mask = this.masks[this.netlist.source(edge)];
    for (let launch = groupIn(mask); launch < this.launchCount; launch = groupIn(mask, launch + 1)) {
      slackPs = Math.min(slackPs, this.requiredAfterPs(edge, launch) - this.arrivalThroughPs(edge, launch));
    }
    return slackPs;
  }

  private requiredAfterPs(edge: EdgeId, launch: number): number {
    const sink = this.netlist.sink(edge);
    if (this.netlist.isGate(sink)) return this.requiredPs(sink, launch);
    const capture = this.captureGroups[sink];
    const deadlinePs = capture === NO_GROUP ? Infinity : this.deadlines[launch * this.groupCount + capture];
    return this.isJunction(sink) ? Math.min(deadlinePs, this.requiredPs(sink, launch)) : deadlinePs;
  }

  private requireThrough(edge: EdgeId): void {
    const first = this.netlist.source(edge) * this.launchCount;
    const delayPs = this.delays.edgePs(edge);
    const mask = this.masks[this.netlist.source(edge)];
    for (let launch = groupIn(mask); launch < this.launchCount; launch = groupIn(mask, launch + 1)) {
      const requiredPs = this.requiredAfterPs(edge, launch) - delayPs;
      if (requiredPs < this.requireds[first + launch]) this.requireds[first + launch] = requiredPs;
    }
  }

  /** From here on a turn's entries are by the group in which paths enter it. */
  private requireAtJunction(node: NodeId): void {
    const { requireds, launchCount } = this;
    const first = node * launchCount;
    for (const arc of this.arcsAt(node)) {
      const mask = arc.from === node ? this.masks[node] : 0;
      for (let launch = groupIn(mask); launch < launchCount; launch = groupIn(mask, launch + 1)) {
        const requiredPs = this.requiredPs(arc.to, launch) - this.arcPs(arc);
        requireds[first + launch] = Math.min(requireds[first + launch], requiredPs);
      }
    }
    this.turnBack(node, requireds);
  }

  private launch(node: NodeId): void {
    const { arrivals, launchCount } = this;
    const [oldMask, group] = [this.masks[node], this.launchGroups[node]];
    for (let launch = groupIn(oldMask); launch < launchCount; launch = groupIn(oldMask, launch + 1))
      arrivals[node * launchCount + launch] = NEVER;
    this.masks[node] = group === NO_GROUP ? 0 : maskOf(group);
    if (group !== NO_GROUP) arrivals[node * launchCount + group] = this.delays.launchPs[node];
  }

  /** Returns whether any of the node's arrivals changed. */
  private arriveAt(node: NodeId): boolean {
    if (this.isJunction(node)) return this.arriveAtJunction(node);
    const { netlist, delays, arrivals, masks, launchCount } = this;
    const first = netlist.faninEdge(node, 0);
    const end = first + netlist.faninCount(node);
    let mask = masks[node];
    for (let edge = first; edge < end; edge++) mask |= masks[netlist.source(edge)];
    masks[node] = 0;
    let hasChanged = false;
    for (let launch = groupIn(mask); launch < launchCount; launch = groupIn(mask, launch + 1)) {
      let latestPs = NEVER;
      for (let edge = first; edge < end; edge++)
        latestPs = Math.max(
          latestPs,
          arrivals[netlist.source(edge) * launchCount + launch] + delays.edgePs(edge),
        );
      hasChanged ||= latestPs !== arrivals[node * launchCount + launch];
      arrivals[node * launchCount + launch] = latestPs;
      if (latestPs !== NEVER) masks[node] |= maskOf(launch);
    }
    return hasChanged;
  }

  /** Counts as a change, since to find out would take longer than to go on. */
  private arriveAtJunction(node: NodeId): boolean {
    const { arrivals, masks, launchCount } = this;
    this.launch(node);
    this.forEachWayInto(node, (source, delayPs) => {
      const mask = delayPs === NO_ARC ? 0 : masks[source];
      for (let launch = groupIn(mask); launch < launchCount; launch = groupIn(mask, launch + 1)) {
        const group = this.turned(node, launch);
        const own = node * launchCount + group;
        arrivals[own] = Math.max(arrivals[own], this.arrivalPs(source, launch) + delayPs);
        masks[node] |= maskOf(group);
      }
    });
    return true;
  }

  /** Visits the node's fanin edges, or for a block's output its arcs, which have no edge. */
  forEachWayInto(node: NodeId, visit: (source: NodeId, delayPs: number, edge: EdgeId) => void): void {
    const { netlist } = this;
    for (let pin = 0; pin < netlist.faninCount(node); pin++) {
      const edge = netlist.faninEdge(node, pin);
      visit(netlist.source(edge), this.delays.edgePs(edge), edge);
    }
    for (const arc of this.arcsAt(node)) if (arc.to === node) visit(arc.from, this.arcPs(arc), NO_EDGE);
  }

  private waysInto(node: NodeId) {
    const ways: { source: NodeId; edge: EdgeId; launch: number; group: number; arrivalPs: number }[] = [];
    this.forEachWayInto(node, (source, delayPs, edge) => {
      for (let launch = 0; launch < this.launchCount; launch++) {
        const arrivalPs = this.arrivalPs(source, launch) + delayPs;
        ways.push({ source, edge, launch, group: this.turned(node, launch), arrivalPs });
      }
    });
    return ways;
  }
}

/**
 * For the paths with no deadline, which are only compared before and after. Swapped pins count just on a clock's
 * longest paths, so they would make the others seem to grow or shrink.
 */
export function withoutPinSwaps(analyser: TimingAnalyser): TimingAnalyser {
  const { netlist, delays, groups } = analyser;
  if (delays.pinSwapsPs.size === 0) return analyser;
  const plain = delays.cloneFor(netlist);
  for (const [edge, swapPs] of delays.pinSwapsPs) plain.wirePs[edge] -= swapPs;
  return new TimingAnalyser(netlist, plain, groups);
}

/** By clock: the shortest period that all of its constrained paths fit. */
export function clockPeriodsPs(
  analyser: TimingAnalyser,
  requirementOf?: (launch: PathGroup, capture: PathGroup) => Requirement,
): Map<NodeId, number> {
  const periods = new Map<NodeId, number>();
  analyser.longestPaths().forEach((delayPs, pair) => {
    if (delayPs === NEVER) return;
    const { groups, groupCount } = analyser;
    const [launch, capture] = [Math.floor(pair / groupCount), pair % groupCount];
    const requirement =
      requirementOf?.(groups.groups[launch], groups.groups[capture]) ?? groups.between(launch, capture);
    if (requirement.kind !== 'cycles') return;
    const periodPs = leastPeriodPs(requirement, delayPs);
    if (periodPs > (periods.get(requirement.clock) ?? 0)) periods.set(requirement.clock, periodPs);
  });
  return periods;
}
