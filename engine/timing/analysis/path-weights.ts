import type { Delays } from '../../arch/delays.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { NO_EDGE } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { withRoom } from '../../support/arrays.ts';
import type { TimingAnalyser } from './analyser.ts';
import { groupIn, maskOf } from './group-mask.ts';
import { NO_GROUP } from './path-groups.ts';

const TABULATED_PS = 16_384;
const PASSED = NO_GROUP - 1;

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
  private readonly launchCount: number;
  private readonly factors = new Float64Array(TABULATED_PS);
  /** By node and launch group: the weight of the paths that reach its output. */
  private arriving = new Float64Array(0);
  /** By node: see `group-mask.ts`. Nothing arrives from any other group, and what lies onward is not worked out. */
  private masks = new Int32Array(0);
  /** By gate or junction, and launch group: what a path is multiplied by from here on. */
  private onward = new Float64Array(0);
  /** By node: the capture group, for which that is the factor of a path's pair, or else `PASSED`. */
  private captures = new Int16Array(0);
  private stamps = new Int32Array(0);
  private stamp = 0;

  constructor(private readonly analyser: TimingAnalyser) {
    ({ netlist: this.netlist, delays: this.delays, groupCount: this.groupCount } = analyser);
    this.launchCount = analyser.launchCount;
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
    const { netlist, analyser, groupCount, launchCount } = this;
    analyser.sort();
    this.cover();
    for (const node of analyser.terminals) {
      this.setTerminal(node, analyser.launchGroups[node], analyser.captureGroups[node]);
    }
    for (const node of analyser.sequence) this.arriveAt(node);
    this.pairTotals.fill(0);
    this.total = 0;
    for (const end of analyser.ends) {
      const first = netlist.source(end) * launchCount;
      const capture = analyser.captureGroups[netlist.sink(end)];
      const factor = this.factor(this.delays.edgePs(end));
      const mask = this.masks[netlist.source(end)];
      for (let launch = groupIn(mask); launch < launchCount; launch = groupIn(mask, launch + 1)) {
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
    const { netlist, analyser } = this;
    const { sequence, order, ends } = analyser;
    for (const gate of order) this.clear(this.onward, gate);
    for (const end of ends) if (!analyser.isJunction(netlist.sink(end))) this.passBack(end);
    for (let rank = sequence.length - 1; rank >= 0; rank--) {
      const node = sequence[rank];
      if (analyser.isJunction(node)) this.departFromJunction(node);
      const first = netlist.faninEdge(node, 0);
      const end = first + netlist.faninCount(node);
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
    const { launchCount, arriving } = this;
    let weight = 0;
    const mask = this.masks[source];
    for (let g = groupIn(mask); g < launchCount; g = groupIn(mask, g + 1))
      weight += arriving[source * launchCount + g] * this.onwardOf(sink, g);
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
    if (this.analyser.isJunction(gate)) return this.arriveAtJunction(gate);
    const { netlist, launchCount, arriving, masks } = this;
    const own = gate * launchCount;
    this.clear(arriving, gate);
    this.captures[gate] = PASSED;
    let ownMask = 0;
    const first = netlist.faninEdge(gate, 0);
    const end = first + netlist.faninCount(gate);
    for (let edge = first; edge < end; edge++) {
      const factor = this.factor(this.delays.edgePs(edge));
      if (factor === 0) continue;
      const source = netlist.source(edge);
      const mask = masks[source];
      for (let g = groupIn(mask); g < launchCount; g = groupIn(mask, g + 1))
        arriving[own + g] += arriving[source * launchCount + g] * factor;
      ownMask |= mask;
    }
    masks[gate] = ownMask;
  }

  /** Recomputes what lies onward of a gate from what lies onward of its readers. */
  departFrom(gate: NodeId): void {
    const { netlist } = this;
    this.clear(this.onward, gate);
    for (let edge = netlist.firstFanout(gate); edge !== NO_EDGE; edge = netlist.nextFanout(edge))
      this.passBack(edge);
    if (this.analyser.isJunction(gate)) this.departFromJunction(gate);
  }

  cover(): void {
    const { nodeCount } = this.netlist;
    if (nodeCount <= this.stamps.length) return;
    this.stamps = withRoom(this.stamps, nodeCount);
    this.masks = withRoom(this.masks, this.stamps.length);
    this.captures = withRoom(this.captures, this.stamps.length, PASSED);
    this.arriving = withRoom(this.arriving, this.stamps.length * this.launchCount);
    this.onward = withRoom(this.onward, this.stamps.length * this.launchCount);
  }

  private onwardOf(node: NodeId, launch: number): number {
    const capture = this.captures[node];
    if (capture === PASSED) return this.onward[node * this.launchCount + launch];
    return capture === NO_GROUP ? 0 : this.pairFactors[launch * this.groupCount + capture];
  }

  private clear(table: Float64Array, node: NodeId): void {
    const { launchCount } = this;
    const mask = this.masks[node];
    for (let g = groupIn(mask); g < launchCount; g = groupIn(mask, g + 1)) table[node * launchCount + g] = 0;
  }

  private passBack(edge: EdgeId): void {
    const { netlist, launchCount, onward } = this;
    const source = netlist.source(edge);
    if (!this.analyser.isPassed(source)) return;
    const factor = this.factor(this.delays.edgePs(edge));
    const mask = factor === 0 ? 0 : this.masks[source];
    const sink = netlist.sink(edge);
    for (let g = groupIn(mask); g < launchCount; g = groupIn(mask, g + 1))
      onward[source * launchCount + g] += this.onwardOf(sink, g) * factor;
  }

  private arriveAtJunction(node: NodeId): void {
    const { analyser, launchCount, arriving, masks } = this;
    this.launch(node, analyser.launchGroups[node]);
    analyser.forEachWayInto(node, (source, delayPs) => {
      const factor = this.factor(delayPs);
      const mask = factor === 0 ? 0 : masks[source];
      for (let g = groupIn(mask); g < launchCount; g = groupIn(mask, g + 1)) {
        const group = analyser.turned(node, g);
        arriving[node * launchCount + group] += arriving[source * launchCount + g] * factor;
        masks[node] |= maskOf(group);
      }
    });
  }

  private departFromJunction(node: NodeId): void {
    const { analyser, launchCount, onward } = this;
    for (const arc of analyser.arcsAt(node)) {
      const factor = arc.from === node ? this.factor(analyser.arcPs(arc)) : 0;
      const mask = factor === 0 ? 0 : this.masks[node];
      for (let g = groupIn(mask); g < launchCount; g = groupIn(mask, g + 1))
        onward[node * launchCount + g] += onward[arc.to * launchCount + g] * factor;
    }
    analyser.turnBack(node, onward);
  }

  private setTerminal(node: NodeId, launch: number, capture: number): void {
    this.launch(node, launch);
    this.captures[node] = capture;
    if (!this.analyser.isJunction(node)) return;
    for (let g = 0; g < this.launchCount; g++)
      this.onward[node * this.launchCount + g] = this.onwardOf(node, g);
    this.captures[node] = PASSED;
  }

  private launch(node: NodeId, group: number): void {
    this.clear(this.arriving, node);
    this.masks[node] = group === NO_GROUP ? 0 : maskOf(group);
    if (group !== NO_GROUP)
      this.arriving[node * this.launchCount + group] = this.factor(this.delays.launchPs[node]);
  }
}
