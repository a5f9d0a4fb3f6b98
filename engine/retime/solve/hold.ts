// A path that is too short for the hold time must not have a register at both ends.
import { NO_ARC } from '../../arch/delays.ts';
import type { Delays } from '../../arch/delays.ts';
import type { EdgeId } from '../../netlist/types.ts';
import { connectionDelays } from '../graph/edge-delays.ts';
import type { EdgeDelays } from '../graph/edge-delays.ts';
import { edgesOf, HOST } from '../graph/graph.ts';
import type { RetimingGraph } from '../graph/graph.ts';
import type { RegisterTimes } from '../problem.ts';
import { ROUNDING_PS } from './path-timer.ts';
import type { PathTimer } from './path-timer.ts';

export interface HoldRule {
  /** The hold time less the delays, so that the longest path here is the worst violation. */
  shortfalls: EdgeDelays;
  /** By edge: the most registers that it may have, where one register cannot feed another directly. */
  capacities?: Int32Array;
}

/** There are too many registers between two vertices: `near` must move, or `far` move back. */
export interface ShortPath {
  near: number;
  far: number;
}

export function holdRule(
  graph: RetimingGraph,
  delays: Delays,
  newRegister: RegisterTimes,
  holdPs: number,
): HoldRule {
  const { netlist, chains } = graph;
  const shortfalls = connectionDelays(graph, delays, newRegister);
  const { throughPs, startPs, endPs } = shortfalls;
  const capacities = new Int32Array(graph.edgeCount);
  const negated = (delayPs: number): number => (delayPs === NO_ARC ? NO_ARC : -delayPs);
  for (let edge = 0; edge < graph.edgeCount && !graph.isTie(edge); edge++) {
    const connection = graph.connections[edge] as EdgeId;
    const signal = graph.signalOf(edge);
    const startsAtRegister = netlist.isRegister(chains.rootOf(signal));
    const endsAtRegister = netlist.isRegister(netlist.sink(connection)) && startPs[edge] !== NO_ARC;
    const setupPs =
      graph.weights[edge] > 0
        ? delays.cellPs[netlist.faninEdge(chains.at(signal, 1), 0)]
        : newRegister.setupPs;
    endPs[edge] = negated(endPs[edge]) + setupPs + holdPs;
    startPs[edge] = negated(startPs[edge]);
    throughPs[edge] = negated(throughPs[edge]);
    if (graph.tails[edge] === HOST && !startsAtRegister) throughPs[edge] = NO_ARC;
    if (graph.heads[edge] === HOST)
      throughPs[edge] += endsAtRegister ? delays.cellPs[connection] + holdPs : NO_ARC;
    capacities[edge] = Math.max(graph.weights[edge], 1 - Number(startsAtRegister) - Number(endsAtRegister));
  }
  return { shortfalls, capacities: newRegister.launchPs < holdPs ? capacities : undefined };
}

/** The violations, for moves against the direction of `timer`, which times the rule's shortfalls. */
export function findShortPaths(rule: HoldRule, timer: PathTimer, weights: Int32Array): ShortPath[] {
  const { from, to, outgoing } = timer.direction;
  const paths: ShortPath[] = [];
  for (const vertex of timer.lateVertices(0)) {
    const far = from[timer.pathTo(vertex).at(-1) ?? 0];
    for (const edge of edgesOf(outgoing, vertex))
      if (timer.endOfPs(edge) > ROUNDING_PS) paths.push({ near: to[edge], far });
  }
  rule.capacities?.forEach((capacity, edge) => {
    if (weights[edge] > capacity) paths.push({ near: to[edge], far: from[edge] });
  });
  return paths;
}
