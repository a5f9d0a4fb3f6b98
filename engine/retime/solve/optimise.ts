// The fewest moves or registers under a period. Both are L♮-convex in the lags, and so are the constraints,
// so lags are optimal once no set of gates gains by one more move together. The best set is a minimum cut,
// as in Hurst, Mishchenko and Brayton's min-register retiming, and as there, a timing constraint enters the
// cut problem only when a cut has broken it.
import { NO_ARC } from '../../arch/delays.ts';
import { mirrored } from '../graph/edge-delays.ts';
import type { EdgeDelays } from '../graph/edge-delays.ts';
import { edgesOf, HOST } from '../graph/graph.ts';
import type { Direction } from '../graph/graph.ts';
import type { PathLimit, Retiming } from '../graph/retiming.ts';
import { MaxClosure } from './max-closure.ts';
import { ROUNDING_PS } from './path-timer.ts';

export type Objective = 'moves' | 'registers';

/** The other count breaks ties, and then forward moves are preferred. All sums stay exact in a double. */
const COSTS: Record<Objective, Costs> = {
  moves: { move: 2 ** 28, register: 2 ** 10, backwardMove: 1 },
  registers: { register: 2 ** 28, move: 2 ** 10, backwardMove: 1 },
};

/** The lag of `high` may exceed that of `low` by at most `most`. */
interface LagConstraint {
  high: number;
  low: number;
  most: number;
}

interface Costs {
  move: number;
  register: number;
  backwardMove: number;
}

/**
 * Improves the present lags, which must meet `periodPs`, until they are the best that do. For the fewest
 * registers in a region under deadlines, make a `Retiming` with those and call this with its own period.
 */
export function optimiseLags(retiming: Retiming, objective: Objective, periodPs = Infinity): void {
  const learnt: LagConstraint[] = [];
  // Steps one way never make a step the other way pay again (Kolmogorov and Shioura).
  for (const direction of [retiming.graph.forward, retiming.graph.backward])
    while (new Step(retiming, direction, COSTS[objective], learnt).take(periodPs));
}

/** One more move in one direction, by the set of gates that gains the most from it. */
class Step {
  /** The gates that can move. They are the nodes 1, 2, … of the cut problem, and node 0 is all the others. */
  private readonly vertices = [HOST];
  private readonly nodes: Int32Array;
  private readonly closure: MaxClosure;
  /** By node: the vertex that it was last tied to, since many paths give the same constraint. */
  private readonly latestPartners: Int32Array;
  private chosen: Uint8Array;
  private hasNewConstraint = false;

  constructor(
    private readonly retiming: Retiming,
    private readonly direction: Direction,
    costs: Costs,
    private readonly learnt: LagConstraint[],
  ) {
    const { lags, weights } = retiming;
    const { to, outgoing } = direction;
    this.nodes = new Int32Array(lags.length);
    for (let vertex = 0; vertex < lags.length; vertex++)
      if (retiming.mayMove(vertex, direction)) this.nodes[vertex] = this.vertices.push(vertex) - 1;
    const costOf = (lag: number): number =>
      costs.move * Math.abs(lag) + costs.backwardMove * Math.max(lag, 0);
    const gains = this.vertices.map((vertex) => costOf(lags[vertex]) - costOf(lags[vertex] + direction.sign));
    gains[0] = -Infinity;
    const arcs = this.addRegisterGains(gains, costs.register);

    this.closure = new MaxClosure(new Float64Array(gains));
    this.chosen = new Uint8Array(gains.length);
    this.latestPartners = new Int32Array(this.vertices.length).fill(-1);
    for (let i = 0; i < arcs.length; i += 2) this.closure.addArc(arcs[i], arcs[i + 1]);
    for (const { high, low, most } of learnt) {
      const [vertex, partner] = direction.sign > 0 ? [high, low] : [low, high];
      if (lags[high] - lags[low] === most) this.closure.addArc(this.nodes[vertex], this.nodes[partner]);
    }
    for (let node = 1; node < this.vertices.length; node++) {
      const vertex = this.vertices[node];
      for (let i = outgoing.first[vertex]; i < outgoing.first[vertex + 1]; i++)
        if (weights[outgoing.edges[i]] === 0) this.closure.addArc(node, this.nodes[to[outgoing.edges[i]]]);
    }
  }

  /** Returns whether any gate moved. */
  take(periodPs: number): boolean {
    const { retiming, direction } = this;
    const opposite = retiming.graph.opposite(direction);
    for (let round = 0; this.choose(this.closure.solve()); round++) {
      this.hasNewConstraint = false;
      // The first cut is far off, and timing it from one side is enough to bring the next one near.
      for (const side of round === 0 ? [opposite] : [direction, opposite])
        for (const limit of retiming.pathLimits(side, periodPs)) this.constrainLongPaths(limit);
      for (const { near, far } of retiming.shortPaths(direction)) this.tie(far, near);
      if (this.hasNewConstraint) continue;
      if (retiming.meets(periodPs)) return true;
      // No constraint between two lags explains the miss, so the step is given up.
      return this.choose(new Uint8Array(this.chosen.length));
    }
    return false;
  }

  /** Moves the chosen gates and no others. Returns whether there are any. */
  private choose(chosen: Uint8Array): boolean {
    let isAny = false;
    for (let node = 1; node < this.vertices.length; node++) {
      const change = chosen[node] - this.chosen[node];
      if (change !== 0) this.retiming.shift(this.vertices[node], change * this.direction.sign);
      isAny ||= chosen[node] === 1;
    }
    this.chosen = chosen;
    return isAny;
  }

  /**
   * A net has as many registers as its fullest edges. A backward step adds one if any of their heads
   * moves, and a forward step saves one if all do. Where there are several, a node stands for the net.
   * Returns the arcs to or from those nodes, tail and head in turn.
   */
  private addRegisterGains(gains: number[], cost: number): number[] {
    const { graph, weights } = this.retiming;
    const { nets, tails, heads } = graph;
    const { sign } = this.direction;
    const netWeights = graph.netWeights(weights);
    const isFullest = (edge: number): boolean =>
      weights[edge] === netWeights[nets[edge]] && !graph.isTie(edge);
    const fullestCounts = new Int32Array(graph.vertexCount);
    for (let edge = 0; edge < graph.edgeCount; edge++)
      if (isFullest(edge) && fullestCounts[nets[edge]]++ === 0) gains[this.nodes[tails[edge]]] += sign * cost;

    const netNodes = new Int32Array(graph.vertexCount);
    const arcs: number[] = [];
    for (let edge = 0; edge < graph.edgeCount; edge++) {
      if (!isFullest(edge)) continue;
      const [net, head] = [nets[edge], this.nodes[heads[edge]]];
      if (fullestCounts[net] === 1) gains[head] -= sign * cost;
      else if (head === 0 && sign < 0) gains[(netNodes[net] ||= gains.length)] = -Infinity;
      else if (head !== 0) {
        netNodes[net] ||= gains.push(-sign * cost) - 1;
        if (sign > 0) arcs.push(head, netNodes[net]);
        else arcs.push(netNodes[net], head);
      }
    }
    return arcs;
  }

  /** Constrains the longest path into each late end, or with a timer that runs the other way, from each early start. */
  private constrainLongPaths({ timer, limitPs }: PathLimit): void {
    const { to, outgoing } = timer.direction;
    const isAlong = timer.direction === this.direction;
    const delays = isAlong ? timer.delays : mirrored(timer.delays);
    const mostPs = limitPs + ROUNDING_PS;
    for (const edge of edgesOf(outgoing, HOST)) if (timer.endOfPs(edge) > mostPs) this.tie(to[edge], HOST);
    for (const vertex of timer.lateVertices(limitPs)) {
      let late = outgoing.first[vertex];
      while (timer.endOfPs(outgoing.edges[late]) <= mostPs) late++;
      const path = [outgoing.edges[late], ...timer.pathTo(vertex)];
      this.constrainPath(isAlong ? path.reverse() : path, delays, mostPs);
    }
  }

  /**
   * The chosen gates at the start of the path have given up the register that cut it. Each of them may
   * move only with the first gate that it would make late.
   */
  private constrainPath(path: number[], { startPs, throughPs, endPs }: EdgeDelays, limitPs: number): void {
    const { from, to } = this.direction;
    const last = path[path.length - 1];
    const terminalPs = this.retiming.weights[last] === 0 ? throughPs[last] : NO_ARC;
    let isExplained = false;
    // The stretch from edge `first` to edge `next` slides along the path, as short as it can be and still too long.
    let next = 1;
    let betweenPs = 0;
    for (let first = 0; first < next && this.isChosen(to[path[first]]); first++) {
      if (first > 0) betweenPs -= throughPs[path[first]];
      const isLateAt = (edge: number): boolean =>
        startPs[path[first]] + betweenPs + endPs[edge] > limitPs && !this.isChosen(from[edge]);
      while (next < path.length - 1 && !isLateAt(path[next])) betweenPs += throughPs[path[next++]];
      if (isLateAt(path[next])) this.tie(to[path[first]], from[path[next]]);
      else if (startPs[path[first]] + betweenPs + terminalPs > limitPs) this.tie(to[path[first]], HOST);
      else break;
      isExplained = true;
    }
    // Otherwise the path has gained a register at one end, which is slower than the gates that it cuts off.
    if (isExplained) return;
    this.tie(to[path[0]], from[path[0]]);
    this.tie(to[last], from[last]);
  }

  private isChosen(vertex: number): boolean {
    return this.chosen[this.nodes[vertex]] === 1;
  }

  /** If the cut parts the two, lets `vertex` move only with `partner` from now on. */
  private tie(vertex: number, partner: number): void {
    if (!this.isChosen(vertex) || this.isChosen(partner)) return;
    this.hasNewConstraint = true;
    if (this.latestPartners[this.nodes[vertex]] === partner) return;
    this.latestPartners[this.nodes[vertex]] = partner;
    const { lags } = this.retiming;
    const [high, low] = this.direction.sign > 0 ? [vertex, partner] : [partner, vertex];
    this.learnt.push({ high, low, most: lags[high] - lags[low] - 1 });
    this.closure.addArc(this.nodes[vertex], this.nodes[partner]);
  }
}
