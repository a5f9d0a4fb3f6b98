import FlatQueue from 'flatqueue';
import { NO_SWITCH } from '../arch/routing-graph.ts';
import type { RoutingGraph } from '../arch/routing-graph.ts';
import type { Connection } from './connection.ts';

/** What a wire's delay costs even a connection with all the slack in the world, so that it wastes none. */
const BASE_WEIGHT = 0.04;
/** The estimate of the remaining cost is stretched by this, which loses little and searches far less. */
const HASTE = 1.1;

const HISTORY_SCALE_PS = 30;
/** A wire remembers only its cheapest way in, which may be too slow for a budget. These make it ever more the fastest. */
const URGENT_CRITICALITIES = [8, 200];

/** A wire of a net's tree. */
interface Branch {
  via: number;
  /** The connections that run over it. */
  users: number;
  /** What a further switch on the wire before it would cost those. */
  tollPs: number;
}

/** The least that it takes to get from a span to a pin. */
interface Approach {
  cost: number;
  delayPs: number;
  /** A wire of the tile in which that way leaves the spans. A hard block's pins lie some tiles off theirs. */
  entry: number;
}

/** The switches into a wire: the fastest from a span, and all others. */
interface Feeds {
  spanPs: number;
  fromTile: number[];
}

/**
 * Routing by negotiated congestion (McMurchie and Ebeling, "PathFinder", FPGA 1995), one connection at a
 * time. Nets may share a wire for a while; its price rises until the one with the least to lose gives way.
 */
export class Negotiator {
  private static readonly lastByGraph = new WeakMap<RoutingGraph, Negotiator>();

  /** It replaces the one that the last call gave: on a large die, new tables take longer than a small routing. */
  static emptyOn(graph: RoutingGraph): Negotiator {
    const negotiator = Negotiator.lastByGraph.get(graph) ?? new Negotiator(graph);
    Negotiator.lastByGraph.set(graph, negotiator);
    negotiator.clear();
    return negotiator;
  }

  /** What it costs, in picoseconds of a fully critical connection, to take a wire from one other net. */
  sharingPricePs = 0;
  /** Counts the switches that searches have looked at. */
  work = 0;

  private readonly trees = new Map<number, Map<number, Branch>>();
  private readonly feeds = new Map<number, Feeds>();
  /** By wire: the nets on it, and what its past overuse adds to its price. */
  private readonly occupancy: Uint16Array;
  private readonly historyPs: Float32Array;
  private readonly wiresWithHistory = new Set<number>();
  /** By wire: the switches in use that leave it, and what one more would cost their connections. */
  private readonly forks: Uint8Array;
  private readonly forkTollsPs: Float32Array;
  /** By wire: the exclusive or of the nets on it, which names the net if there is just one. */
  private readonly owners: Int32Array;
  /** The nets that have ever shared a wire. In a large design they are few. */
  private readonly rivals = new Set<number>();
  private changedNets = new Set<number>();

  // The state of one search. An entry counts only where its stamp is the search's.
  private readonly queue = new FlatQueue<number>();
  private readonly costs: Float64Array;
  private readonly delaysPs: Int32Array;
  private readonly vias: Int32Array;
  private readonly reached: Int32Array;
  private readonly settled: Int32Array;
  private readonly inTree: Int32Array;
  private readonly leadsToPin: Int32Array;
  private readonly remainingCosts: Float64Array;
  private stamp = 0;

  constructor(private readonly graph: RoutingGraph) {
    const { wireCount } = graph;
    this.occupancy = new Uint16Array(wireCount);
    this.historyPs = new Float32Array(wireCount);
    this.owners = new Int32Array(wireCount);
    this.forks = new Uint8Array(wireCount);
    this.forkTollsPs = new Float32Array(wireCount);
    this.remainingCosts = new Float64Array(wireCount);
    this.costs = new Float64Array(wireCount);
    [this.delaysPs, this.vias, this.reached, this.settled, this.inTree, this.leadsToPin] = Array.from(
      { length: 6 },
      () => new Int32Array(wireCount),
    );
  }

  /** Gives an unrouted connection this path. */
  lay(connection: Connection, path: number[]): void {
    const tree = this.treeOf(connection.source);
    for (const via of path) {
      const wire = this.graph.switchTarget[via];
      const branch = tree.get(wire);
      if (branch) branch.users++;
      else {
        const tollPs = Math.min(connection.criticality, 1) * (this.graph.siblingPs?.[via] ?? 0);
        tree.set(wire, { via, users: 1, tollPs });
        if (this.occupancy[wire] === 1) this.rivals.add(this.owners[wire]);
        if (this.occupancy[wire]++ > 0) this.rivals.add(connection.source);
        this.owners[wire] ^= connection.source;
        this.fork(connection.source, via, 1, tollPs);
      }
    }
    connection.path = path;
  }

  /** Gives each connection the path of its index. */
  layAll(connections: readonly Connection[], paths: readonly Connection['path'][]): void {
    const changed = [...connections.keys()].filter((index) => connections[index].path !== paths[index]);
    for (const index of changed) this.ripUp(connections[index]);
    for (const index of changed) this.lay(connections[index], paths[index] ?? []);
  }

  ripUp(connection: Connection): void {
    const tree = this.treeOf(connection.source);
    for (const via of connection.path ?? []) {
      const wire = this.graph.switchTarget[via];
      const branch = tree.get(wire);
      if (!branch || --branch.users > 0) continue;
      tree.delete(wire);
      this.occupancy[wire]--;
      this.owners[wire] ^= connection.source;
      this.fork(connection.source, via, -1, branch.tollPs);
    }
    connection.path = undefined;
  }

  /** The delay of a path, under the load of the branches that its net has now. */
  delayPs(path: readonly number[] = []): number {
    let delayPs = 0;
    for (const via of path)
      delayPs += this.hopPs(via, Math.max(this.forks[this.graph.switchSource[via]] - 1, 0));
    return delayPs;
  }

  /** The sources of the nets whose connections may have other delays than at the last call, though the same routes. */
  takeReloadedNets(): ReadonlySet<number> {
    const nets = this.changedNets;
    this.changedNets = new Set();
    return nets;
  }

  isContested({ source, path }: Connection): boolean {
    if (!this.rivals.has(source)) return false;
    return path?.some((via) => this.occupancy[this.graph.switchTarget[via]] > 1) ?? false;
  }

  /** Makes the wires that the connection shares with other nets dearer for good. */
  raiseHistory({ path }: Connection, stepPs: number): void {
    for (const via of path ?? []) {
      const wire = this.graph.switchTarget[via];
      if (this.occupancy[wire] < 2) continue;
      this.historyPs[wire] += stepPs / this.occupancy[wire];
      this.wiresWithHistory.add(wire);
    }
  }

  fadeHistory(factor: number): void {
    for (const wire of this.wiresWithHistory) this.historyPs[wire] *= factor;
  }

  /** Whether the path could be laid with no wire shared, and with the net still a tree. */
  isOpen({ source }: Connection, path: readonly number[]): boolean {
    const tree = this.treeOf(source);
    return path.every((via) => {
      const wire = this.graph.switchTarget[via];
      return tree.has(wire) ? tree.get(wire)?.via === via : this.occupancy[wire] === 0;
    });
  }

  /** Reroutes the connection, or keeps its route if no other is found that takes at most `extraPs` longer. */
  rerouteWithin(connection: Connection, extraPs: number): void {
    const oldPath = connection.path ?? [];
    const budgetPs = this.delayPs(oldPath) + extraPs;
    for (const criticality of [connection.criticality, ...URGENT_CRITICALITIES]) {
      this.search(connection, criticality, budgetPs);
      if (connection.path) return;
    }
    this.lay(connection, oldPath);
  }

  /** Gives the connection its cheapest route. It stays unrouted if there is none. */
  reroute(connection: Connection): void {
    this.search(connection, connection.criticality, Infinity);
  }

  private clear(): void {
    for (const table of [this.occupancy, this.historyPs, this.owners, this.forks, this.forkTollsPs])
      table.fill(0);
    for (const set of [this.trees, this.wiresWithHistory, this.rivals, this.changedNets]) set.clear();
    this.sharingPricePs = this.work = 0;
  }

  /** Rips the connection up, and routes it by A* from its net's tree. */
  private search(connection: Connection, criticality: number, budgetPs: number): void {
    this.ripUp(connection);
    const { graph, queue, costs, delaysPs, vias, reached, settled, inTree, leadsToPin } = this;
    const stamp = ++this.stamp;
    const tree = this.treeOf(connection.source);
    const entrances = connection.entrances.filter(({ wire }) => !tree.has(wire));
    if (entrances.length === 0) return;
    const weight = BASE_WEIGHT + criticality;
    const approach = this.markApproaches(entrances, criticality);
    const [x, y] = [graph.left[approach.entry], graph.bottom[approach.entry]];

    const visit = (wire: number, via: number, cost: number, delayPs: number): void => {
      const isApproach = leadsToPin[wire] === stamp;
      const spanPs = isApproach ? 0 : graph.leastOnwardPs(wire, x, y);
      if (delayPs + (isApproach ? 0 : spanPs + approach.delayPs) > budgetPs) return;
      reached[wire] = stamp;
      costs[wire] = cost;
      delaysPs[wire] = delayPs;
      vias[wire] = via;
      queue.push(
        wire,
        cost + (isApproach ? this.remainingCosts[wire] : approach.cost + HASTE * weight * spanPs),
      );
    };

    queue.clear();
    visit(connection.source, NO_SWITCH, 0, 0);
    // Paths lead back to the source even where the estimate from there is over the budget.
    delaysPs[connection.source] = 0;
    vias[connection.source] = NO_SWITCH;
    // A wire enters the tree after the one that drives it.
    for (const [wire, { via }] of tree) {
      const driver = graph.switchSource[via];
      const delayPs = (delaysPs[wire] = delaysPs[driver] + this.hopPs(via, this.forks[driver] - 1));
      inTree[wire] = stamp;
      vias[wire] = via;
      if (!graph.isSpan[wire] && leadsToPin[wire] !== stamp) continue;
      visit(wire, via, criticality * delayPs + this.tollAlong(tree, wire), delayPs);
    }
    this.work += tree.size;

    for (let wire = queue.pop(); wire !== undefined; wire = queue.pop()) {
      if (settled[wire] === stamp) continue;
      settled[wire] = stamp;
      if (leadsToPin[wire] === stamp && entrances.some((entrance) => entrance.wire === wire)) {
        return this.lay(connection, this.pathTo(wire));
      }
      const end = graph.firstSwitch[wire + 1];
      this.work += end - graph.firstSwitch[wire];
      const isOwn = inTree[wire] === stamp || wire === connection.source;
      const siblings = isOwn ? this.forks[wire] : 0;
      const costHere = costs[wire] + (isOwn ? this.forkTollsPs[wire] : 0);
      for (let via = graph.firstSwitch[wire]; via < end; via++) {
        const next = graph.switchTarget[via];
        if ((!graph.isSpan[next] && leadsToPin[next] !== stamp) || inTree[next] === stamp) continue;
        if (settled[next] === stamp || next === connection.source || graph.isThroughCell(via)) continue;
        const hopPs = siblings === 0 ? graph.switchPs[via] : this.hopPs(via, siblings);
        const cost = costHere + weight * hopPs + this.priceOf(next, this.occupancy[next]);
        if (reached[next] !== stamp || cost < costs[next]) visit(next, via, cost, delaysPs[wire] + hopPs);
      }
    }
  }

  private hopPs(via: number, siblings: number): number {
    return this.graph.switchPs[via] + siblings * (this.graph.siblingPs?.[via] ?? 0);
  }

  private fork(net: number, via: number, change: 1 | -1, tollPs: number): void {
    if (!this.graph.siblingPs) return;
    const wire = this.graph.switchSource[via];
    this.forks[wire] += change;
    this.forkTollsPs[wire] += change * tollPs;
    this.changedNets.add(net);
  }

  /** History multiplies the price of sharing, so that it still steers once that price is high. */
  private priceOf(wire: number, otherNets: number): number {
    const historyPs = this.historyPs[wire];
    return historyPs + otherNets * this.sharingPricePs * (1 + historyPs / HISTORY_SCALE_PS);
  }

  /** The price of the contested wires up to a wire of the tree. Were they free, no user would ever leave them. */
  private tollAlong(tree: Map<number, Branch>, wire: number): number {
    let tollPs = 0;
    for (let branch = tree.get(wire); branch; branch = tree.get(wire)) {
      if (this.occupancy[wire] > 1) tollPs += this.priceOf(wire, this.occupancy[wire] - 1);
      wire = this.graph.switchSource[branch.via];
    }
    return tollPs;
  }

  /**
   * Marks the wires inside the pin's tile that lead to it, with their cost to it. Returns the least from a span.
   * That cost holds their prices too, or a search for a crowded tile would flood the die in the hope of a free way in.
   */
  private markApproaches(entrances: Connection['entrances'], criticality: number): Approach {
    const { graph, leadsToPin, remainingCosts, stamp } = this;
    const weight = BASE_WEIGHT + criticality;
    const pending: { wire: number; delayPs: number }[] = [];
    const mark = (wire: number, cost: number, delayPs: number): void => {
      if (leadsToPin[wire] === stamp && remainingCosts[wire] <= cost) return;
      leadsToPin[wire] = stamp;
      remainingCosts[wire] = cost;
      pending.push({ wire, delayPs });
    };
    for (const { wire, penaltyPs } of entrances) mark(wire, criticality * penaltyPs, 0);
    const least = { cost: Infinity, delayPs: Infinity, entry: entrances[0].wire };
    for (const { wire, delayPs } of pending) {
      const costOnward = remainingCosts[wire] + this.priceOf(wire, this.occupancy[wire]);
      const { spanPs, fromTile } = this.feedsOf(wire);
      if (least.cost === Infinity && spanPs < Infinity) least.entry = wire;
      least.cost = Math.min(least.cost, costOnward + weight * spanPs);
      least.delayPs = Math.min(least.delayPs, delayPs + spanPs);
      for (const via of fromTile) {
        const switchPs = graph.switchPs[via];
        mark(graph.switchSource[via], costOnward + weight * switchPs, delayPs + switchPs);
      }
    }
    return least.cost === Infinity ? { ...least, cost: 0, delayPs: 0 } : least;
  }

  /** Kept, since a crowded tile is searched for thousands of times. */
  private feedsOf(wire: number): Feeds {
    const { graph } = this;
    let feeds = this.feeds.get(wire);
    if (feeds) return feeds;
    this.feeds.set(wire, (feeds = { spanPs: Infinity, fromTile: [] }));
    for (const via of graph.switchesInto(wire)) {
      if (graph.isSpan[graph.switchSource[via]]) feeds.spanPs = Math.min(feeds.spanPs, graph.switchPs[via]);
      else feeds.fromTile.push(via);
    }
    return feeds;
  }

  private pathTo(wire: number): number[] {
    const path: number[] = [];
    for (let via = this.vias[wire]; via !== NO_SWITCH; via = this.vias[this.graph.switchSource[via]])
      path.push(via);
    return path.reverse();
  }

  private treeOf(source: number): Map<number, Branch> {
    let tree = this.trees.get(source);
    if (!tree) this.trees.set(source, (tree = new Map()));
    return tree;
  }
}
