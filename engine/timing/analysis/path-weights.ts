import type { Delays } from '../../arch/delays.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind, NO_EDGE } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { withRoom } from '../../support/arrays.ts';
import type { TimingAnalyser } from './analyser.ts';
import { NO_GROUP } from './path-groups.ts';

const TABULATED_PS = 16_384;

/**
 * A smooth measure of lateness: the sum, over all paths, of exp(delay / τ), times a factor for the path's
 * pair of groups (Kong, "A novel net weighting algorithm for timing-driven placement", ICCAD 2002).
 *
 * The longest path alone cannot see progress on wide logic, where many paths must each get shorter before
 * the period does. This sum falls with every one of them. It also factors: the paths through a node weigh
 * (what arrives) × (what lies onward), so the effect of a local change is known from its neighbours alone.
 */
export class PathWeights {
  tauPs = 1;
  /** The weight of all paths, as of the last `refresh`. */
  total = 0;
  /** The same for each pair of groups, indexed by `launch * groupCount + capture`. */
  readonly pairTotals: Float64Array;
  /** By pair: what a path's exp(delay / τ) is multiplied by. */
  readonly pairFactors: Float64Array;

  private readonly netlist: Netlist;
  private readonly delays: Delays;
  private readonly groupCount: number;
  private readonly factors = new Float64Array(TABULATED_PS);
  /** By node and launch group: the weight of the paths that reach its output. */
  private arriving = new Float64Array(0);
  /** By node and launch group: what a path is multiplied by from here on. For an end, that is its pair's factor. */
  private onward = new Float64Array(0);
  private stamps = new Int32Array(0);
  private stamp = 0;

  constructor(private readonly analyser: TimingAnalyser) {
    ({ netlist: this.netlist, delays: this.delays, groupCount: this.groupCount } = analyser);
    this.pairTotals = new Float64Array(this.groupCount ** 2);
    this.pairFactors = new Float64Array(this.groupCount ** 2);
  }

  setTau(tauPs: number): void {
    if (tauPs === this.tauPs) return;
    this.tauPs = tauPs;
    const step = Math.exp(1 / tauPs);
    this.factors[0] = 1;
    for (let ps = 1; ps < TABULATED_PS; ps++) this.factors[ps] = this.factors[ps - 1] * step;
  }

  factor(delayPs: number): number {
    if (delayPs >= 0 && delayPs < TABULATED_PS) return this.factors[delayPs | 0];
    return delayPs === -Infinity ? 0 : Math.exp(delayPs / this.tauPs);
  }

  /** Walks the whole netlist forward, and so finds `total`. */
  walkForward(): number {
    const { netlist, analyser, groupCount } = this;
    analyser.sort();
    this.cover();
    for (const node of analyser.terminals) {
      this.setTerminal(node, analyser.launchGroups[node], analyser.captureGroups[node]);
    }
    for (const gate of analyser.order) this.arriveAt(gate);
    this.pairTotals.fill(0);
    this.total = 0;
    for (const end of analyser.ends) {
      const first = netlist.source(end) * groupCount;
      const capture = analyser.captureGroups[netlist.sink(end)];
      const factor = this.factor(this.delays.edgePs(end));
      for (let launch = 0; launch < groupCount; launch++) {
        const weight =
          this.arriving[first + launch] * factor * this.pairFactors[launch * groupCount + capture];
        this.pairTotals[launch * groupCount + capture] += weight;
        this.total += weight;
      }
    }
    return this.total;
  }

  /** Completes a forward walk. */
  walkBackward(): void {
    const { netlist, groupCount, onward } = this;
    const { order, ends } = this.analyser;
    for (const gate of order) for (let g = 0; g < groupCount; g++) onward[gate * groupCount + g] = 0;
    for (const end of ends) this.passBack(end);
    for (let rank = order.length - 1; rank >= 0; rank--) {
      const first = netlist.faninEdge(order[rank], 0);
      const end = first + netlist.faninCount(order[rank]);
      for (let edge = first; edge < end; edge++) this.passBack(edge);
    }
  }

  refresh(): void {
    this.walkForward();
    this.walkBackward();
  }

  /** Takes in a register that was added since the last walk. */
  adopt(register: NodeId): void {
    this.cover();
    const { groups } = this.analyser;
    this.setTerminal(
      register,
      groups.launchOf(this.netlist, register),
      groups.captureOf(this.netlist, register),
    );
  }

  /** The weight of the paths through an edge. */
  ofEdge(edge: EdgeId): number {
    return (
      this.joining(this.netlist.source(edge), this.netlist.sink(edge)) * this.factor(this.delays.edgePs(edge))
    );
  }

  /** The weight of the paths that leave a node. */
  leaving(node: NodeId): number {
    const { netlist } = this;
    if (netlist.isGate(node)) return this.joining(node, node);
    let weight = 0;
    for (let edge = netlist.firstFanout(node); edge !== NO_EDGE; edge = netlist.nextFanout(edge)) {
      weight += this.ofEdge(edge);
    }
    return weight;
  }

  /** The weight of the paths that end at a node. */
  entering(end: NodeId): number {
    let weight = 0;
    for (let pin = 0; pin < this.netlist.faninCount(end); pin++)
      weight += this.ofEdge(this.netlist.faninEdge(end, pin));
    return weight;
  }

  /** The weight that the paths from `source` into `sink` would have over an edge with no delay. */
  joining(source: NodeId, sink: NodeId): number {
    const { groupCount, arriving, onward } = this;
    let weight = 0;
    for (let g = 0; g < groupCount; g++)
      weight += arriving[source * groupCount + g] * onward[sink * groupCount + g];
    return weight;
  }

  /**
   * The weight of the paths that touch `region`, whose gates must come in topological order. The region may
   * have been edited since the last walk; the rest is taken as it was. A path that leaves the region and
   * comes back counts twice, before an edit as after it.
   */
  ofRegion(region: readonly NodeId[]): number {
    const { netlist } = this;
    this.cover();
    const stamp = ++this.stamp;
    for (const node of region) {
      this.stamps[node] = stamp;
      if (netlist.isGate(node)) this.arriveAt(node);
    }
    let weight = 0;
    for (const node of region) {
      if (!netlist.isGate(node)) weight += this.entering(node);
      for (let edge = netlist.firstFanout(node); edge !== NO_EDGE; edge = netlist.nextFanout(edge)) {
        if (this.stamps[netlist.sink(edge)] !== stamp) weight += this.ofEdge(edge);
      }
    }
    return weight;
  }

  /** Recomputes what arrives at a gate from what arrives at its fanins. */
  arriveAt(gate: NodeId): void {
    const { netlist, groupCount, arriving } = this;
    const own = gate * groupCount;
    for (let g = 0; g < groupCount; g++) arriving[own + g] = 0;
    const first = netlist.faninEdge(gate, 0);
    const end = first + netlist.faninCount(gate);
    for (let edge = first; edge < end; edge++) {
      const factor = this.factor(this.delays.edgePs(edge));
      if (factor === 0) continue;
      const source = netlist.source(edge) * groupCount;
      for (let g = 0; g < groupCount; g++) arriving[own + g] += arriving[source + g] * factor;
    }
  }

  /** Recomputes what lies onward of a gate from what lies onward of its readers. */
  departFrom(gate: NodeId): void {
    const { netlist, groupCount } = this;
    for (let g = 0; g < groupCount; g++) this.onward[gate * groupCount + g] = 0;
    for (let edge = netlist.firstFanout(gate); edge !== NO_EDGE; edge = netlist.nextFanout(edge))
      this.passBack(edge);
  }

  cover(): void {
    const { nodeCount } = this.netlist;
    if (nodeCount <= this.stamps.length) return;
    this.stamps = withRoom(this.stamps, nodeCount);
    this.arriving = withRoom(this.arriving, this.stamps.length * this.groupCount);
    this.onward = withRoom(this.onward, this.stamps.length * this.groupCount);
  }

  private passBack(edge: EdgeId): void {
    const { netlist, groupCount, onward } = this;
    const source = netlist.source(edge);
    if (netlist.kind(source) !== Kind.Gate) return;
    const factor = this.factor(this.delays.edgePs(edge));
    const sink = netlist.sink(edge) * groupCount;
    for (let g = 0; g < groupCount; g++) onward[source * groupCount + g] += onward[sink + g] * factor;
  }

  private setTerminal(node: NodeId, launch: number, capture: number): void {
    const { groupCount } = this;
    for (let g = 0; g < groupCount; g++) {
      this.arriving[node * groupCount + g] = g === launch ? this.factor(this.delays.launchPs[node]) : 0;
      this.onward[node * groupCount + g] =
        capture === NO_GROUP ? 0 : this.pairFactors[g * groupCount + capture];
    }
  }
}
