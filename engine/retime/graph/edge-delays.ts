// Delays on the edges of the retiming graph. Each connection keeps its wires wherever its registers go.
import { NO_ARC } from '../../arch/delays.ts';
import type { Delays } from '../../arch/delays.ts';
import { Kind, RegisterPin } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import type { RegisterTimes } from '../problem.ts';
import { isOnOtherClock } from './chains.ts';
import { edgesOf, HOST } from './graph.ts';
import type { RetimingGraph } from './graph.ts';

/** By edge. The launch time of a terminal at its tail, and the setup time of one at its head, are included. */
export interface EdgeDelays {
  /** From tail to head, while the edge has no register. */
  throughPs: Float64Array;
  /** From the tail into the edge's first register. */
  endPs: Float64Array;
  /** From the clock of its last register to the head. */
  startPs: Float64Array;
}

export interface RetimingDelays {
  newRegister: RegisterTimes;
  /** The paths that must fit the period. */
  clocked: EdgeDelays;
  /** The paths from, and to, terminals with deadlines. The deadline is taken off, so they must not exceed 0. */
  overruns: EdgeDelays[];
}

export function retimingDelays(graph: RetimingGraph): RetimingDelays {
  const { delays, newRegister = typicalRegister(graph), startDeadlinesPs, endDeadlinesPs } = graph.problem;
  const clocked = delays ? connectionDelays(graph, delays, newRegister) : untimed(graph.edgeCount);
  const deadlinesOf = (
    edges: Int32Array,
    terminalOf: (edge: number) => NodeId,
    given?: ReadonlyMap<NodeId, number>,
  ) => {
    const deadlines = new Map<number, number>();
    if (!given && graph.problem.clock === undefined) return deadlines;
    for (const edge of edges) {
      const terminal = terminalOf(edge);
      const deadlinePs =
        given?.get(terminal) ?? (isOnOtherClock(graph.problem, terminal) ? Infinity : undefined);
      if (deadlinePs !== undefined) deadlines.set(edge, deadlinePs);
    }
    return deadlines;
  };
  const starts = deadlinesOf(
    edgesOf(graph.backward.outgoing, HOST),
    (edge) => graph.chains.rootOf(graph.signalOf(edge)),
    startDeadlinesPs,
  );
  const ends = deadlinesOf(
    edgesOf(graph.backward.incoming, HOST),
    (edge) => graph.netlist.sink(graph.connections[edge] as EdgeId),
    endDeadlinesPs,
  );
  const overruns = [
    overrunsFrom(clocked, graph.tails, starts, ends),
    overrunsFrom(mirrored(clocked), graph.heads, ends, starts),
  ];
  for (const edge of starts.keys()) clocked.throughPs[edge] = clocked.endPs[edge] = NO_ARC;
  for (const edge of ends.keys()) clocked.throughPs[edge] = clocked.startPs[edge] = NO_ARC;
  return {
    newRegister,
    clocked,
    overruns: [overruns[0], overruns[1] && mirrored(overruns[1])].filter((set) => set !== undefined),
  };
}

/** The delays of the graph with every edge reversed. */
export function mirrored({ throughPs, endPs, startPs }: EdgeDelays): EdgeDelays {
  return { throughPs, endPs: startPs, startPs: endPs };
}

function untimed(edgeCount: number): EdgeDelays {
  const none = (): Float64Array => new Float64Array(edgeCount).fill(NO_ARC);
  return { throughPs: none(), endPs: none(), startPs: none() };
}

/** Of all edges, or of those listed, by their place in the list. */
export function connectionDelays(
  graph: RetimingGraph,
  delays: Delays,
  newRegister: RegisterTimes,
  edges?: number[],
): EdgeDelays {
  const { netlist, chains } = graph;
  const count = edges?.length ?? graph.edgeCount;
  const result = untimed(count);
  for (let i = 0; i < count; i++) {
    const edge = edges ? edges[i] : i;
    if (graph.isTie(edge)) continue;
    const pinPs = delays.edgePs(graph.connections[edge] as EdgeId);
    let signal = graph.signalOf(edge);
    let wiresPs = 0;
    let setupPs = newRegister.setupPs;
    result.startPs[i] = (chains.depthOf(signal) > 0 ? delays.launchPs[signal] : newRegister.launchPs) + pinPs;
    while (chains.depthOf(signal) > 0) {
      const data = netlist.faninEdge(signal, RegisterPin.Data);
      wiresPs += delays.wirePs[data];
      setupPs = delays.edgePs(data);
      signal = netlist.source(data);
    }
    // No path starts at a constant.
    const launchPs =
      graph.tails[edge] !== HOST ? 0 : isTerminal(graph, signal) ? delays.launchPs[signal] : NO_ARC;
    result.throughPs[i] = launchPs + wiresPs + pinPs;
    result.endPs[i] = launchPs + setupPs;
  }
  return result;
}

function isTerminal({ netlist }: RetimingGraph, root: NodeId): boolean {
  return !netlist.isGate(root) && netlist.kind(root) !== Kind.Constant;
}

/** The paths that start on the edges with `deadlines`. Those that end on `farDeadlines` too have no register to move. */
function overrunsFrom(
  all: EdgeDelays,
  from: Int32Array,
  deadlines: Map<number, number>,
  farDeadlines: Map<number, number>,
): EdgeDelays | undefined {
  if (![...deadlines.values()].some(Number.isFinite)) return undefined;
  const ownPs = (delayPs: number, edge: number): number =>
    from[edge] === HOST ? delayPs - (deadlines.get(edge) ?? Infinity) : delayPs;
  const throughPs = all.throughPs.map(ownPs);
  for (const edge of farDeadlines.keys()) throughPs[edge] = NO_ARC;
  return { throughPs, endPs: all.endPs.map(ownPs), startPs: new Float64Array(from.length).fill(NO_ARC) };
}

function typicalRegister({ netlist, chains, problem: { delays } }: RetimingGraph): RegisterTimes {
  const median = (timeOf: (register: NodeId) => number): number => {
    const times = new Float64Array(chains.registers.map(timeOf)).sort();
    return Math.max(0, times[times.length >> 1] ?? 0);
  };
  if (!delays) return { launchPs: 0, setupPs: 0 };
  return {
    launchPs: median((register) => delays.launchPs[register]),
    setupPs: median((register) => delays.edgePs(netlist.faninEdge(register, RegisterPin.Data))),
  };
}
