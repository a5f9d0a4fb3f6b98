// No retiming changes the registers on a loop or between two terminals, so the period is at least the
// greatest ratio of delay to stages among those. Howard's policy iteration finds it.
import { NO_ARC } from '../../arch/delays.ts';
import { RegisterPin } from '../../netlist/types.ts';
import type { EdgeId } from '../../netlist/types.ts';
import { edgesOf, HOST } from '../graph/graph.ts';
import type { Retiming } from '../graph/retiming.ts';
import { ROUNDING_PS } from '../solve/path-timer.ts';

export interface PeriodBound {
  /** The least period if registers could stand anywhere, even inside a gate, whatever their controls. */
  periodPs: number;
  /** A path runs from one terminal to another. */
  kind: 'loop' | 'path';
  /** The netlist's edges in signal order, through the registers too. */
  edges: EdgeId[];
  /** With the launch and setup times of its registers. */
  delayPs: number;
  /** The movable registers on it. A loop has as many stages, and a path one more. */
  registers: number;
}

const NO_POLICY = -1;

/** Undefined if nothing is timed. */
export function periodBound(retiming: Retiming): PeriodBound | undefined {
  const iteration = new PolicyIteration(retiming);
  do iteration.evaluate();
  while (iteration.improve());
  return iteration.bound();
}

/** Each vertex follows one incoming edge, its policy, back to a cycle. The host closes paths into cycles. */
class PolicyIteration {
  private readonly delaysPs: Float64Array;
  private readonly stages: Int32Array;
  private readonly policy: Int32Array;
  /** By vertex: the ratio of the cycle that it leads back to, and how far ahead of that pace it is. */
  private readonly ratios: Float64Array;
  private readonly potentials: Float64Array;
  private critical = NO_POLICY;

  constructor(private readonly retiming: Retiming) {
    const { weights, heads, vertexCount } = retiming.graph;
    const { clocked, newRegister } = retiming.delays;
    const registerPs = newRegister.launchPs + newRegister.setupPs;
    this.delaysPs = clocked.throughPs.map((throughPs, edge) => throughPs + weights[edge] * registerPs);
    this.stages = weights.map((weight, edge) => weight + Number(heads[edge] === HOST));
    this.policy = new Int32Array(vertexCount).fill(NO_POLICY);
    this.ratios = new Float64Array(vertexCount);
    this.potentials = new Float64Array(vertexCount);
    const isTimed = this.findFedVertices();
    for (let edge = 0; edge < heads.length; edge++) {
      if (this.delaysPs[edge] === NO_ARC || !isTimed[retiming.graph.tails[edge]]) continue;
      const old = this.policy[heads[edge]];
      if (old === NO_POLICY || this.stages[edge] < this.stages[old]) this.policy[heads[edge]] = edge;
    }
  }

  evaluate(): void {
    const { policy, ratios, potentials } = this;
    const { tails } = this.retiming.graph;
    const walks = new Int32Array(policy.length);
    const trail: number[] = [];
    this.critical = NO_POLICY;
    for (let start = 0; start < policy.length; start++) {
      if (policy[start] === NO_POLICY) ratios[start] = NO_ARC;
      if (policy[start] === NO_POLICY || walks[start] > 0) continue;
      let vertex = start;
      for (; walks[vertex] === 0; vertex = tails[policy[vertex]]) {
        walks[vertex] = start + 1;
        trail.push(vertex);
      }
      // The vertex that closes a new cycle keeps its potential.
      const anchor = walks[vertex] === start + 1 ? vertex : NO_POLICY;
      if (anchor !== NO_POLICY) {
        const { delayPs, stages } = this.cycleThrough(anchor);
        ratios[anchor] = delayPs / stages;
        if (this.critical === NO_POLICY || ratios[anchor] > ratios[this.critical]) this.critical = anchor;
      }
      for (let next = trail.pop(); next !== undefined; next = trail.pop()) {
        if (next === anchor) continue;
        ratios[next] = ratios[tails[policy[next]]];
        potentials[next] = this.potentialThrough(policy[next]);
      }
    }
  }

  /** Lets each vertex follow a slower cycle, or the same one by a longer way. Returns whether any changed. */
  improve(): boolean {
    const { policy, ratios, potentials, delaysPs } = this;
    const { tails, backward, gates } = this.retiming.graph;
    const { first, edges } = backward.incoming;
    let hasChanged = false;
    for (const vertex of [...gates, HOST]) {
      for (let i = first[vertex]; i < first[vertex + 1]; i++) {
        const edge = edges[i];
        const ratio = ratios[tails[edge]];
        if (delaysPs[edge] === NO_ARC || ratio === NO_ARC || ratio < ratios[vertex] - ROUNDING_PS ** 2)
          continue;
        const potential = this.potentialThrough(edge);
        if (ratio <= ratios[vertex] + ROUNDING_PS && potential <= potentials[vertex] + ROUNDING_PS) continue;
        policy[vertex] = edge;
        ratios[vertex] = ratio;
        potentials[vertex] = potential;
        hasChanged = true;
      }
    }
    return hasChanged;
  }

  bound(): PeriodBound | undefined {
    if (this.critical === NO_POLICY) return undefined;
    const { graph } = this.retiming;
    const { netlist, chains } = graph;
    const isPath = this.cycleThrough(this.critical).edges.some((edge) => graph.heads[edge] === HOST);
    const { edges, delayPs, stages } = this.cycleThrough(isPath ? HOST : this.critical);
    const connections = edges.flatMap((edge) => {
      const chain = [graph.connections[edge] as EdgeId];
      for (
        let signal = graph.signalOf(edge);
        chains.depthOf(signal) > 0;
        signal = netlist.fanin(signal, RegisterPin.Data)
      )
        chain.push(netlist.faninEdge(signal, RegisterPin.Data));
      return chain;
    });
    return {
      periodPs: delayPs / stages,
      kind: isPath ? 'path' : 'loop',
      edges: connections.reverse(),
      delayPs,
      registers: stages - Number(isPath),
    };
  }

  private potentialThrough(edge: number): number {
    const tail = this.retiming.graph.tails[edge];
    return this.potentials[tail] + this.delaysPs[edge] - this.ratios[tail] * this.stages[edge];
  }

  /** The edges come last first. */
  private cycleThrough(start: number): { edges: number[]; delayPs: number; stages: number } {
    const cycle = { edges: [] as number[], delayPs: 0, stages: 0 };
    let vertex = start;
    do {
      const edge = this.policy[vertex];
      cycle.edges.push(edge);
      cycle.delayPs += this.delaysPs[edge];
      cycle.stages += this.stages[edge];
      vertex = this.retiming.graph.tails[edge];
    } while (vertex !== start);
    return cycle;
  }

  /** Flags the vertices that some cycle of timed edges leads to, by peeling off the others. */
  private findFedVertices(): Int32Array {
    const { heads, backward, vertexCount } = this.retiming.graph;
    const feeds = new Int32Array(vertexCount);
    heads.forEach((head, edge) => (feeds[head] += Number(this.delaysPs[edge] !== NO_ARC)));
    const starved = [...feeds.keys()].filter((vertex) => feeds[vertex] === 0);
    for (const vertex of starved)
      for (const edge of edgesOf(backward.outgoing, vertex))
        if (this.delaysPs[edge] !== NO_ARC && --feeds[heads[edge]] === 0) starved.push(heads[edge]);
    return feeds;
  }
}
