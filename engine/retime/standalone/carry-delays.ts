// Delays for a retimed netlist that has no placement of its own yet: those that the search assumed.
import { NO_ARC } from '../../arch/delays.ts';
import type { Delays } from '../../arch/delays.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { endsPath, isConstant } from '../../netlist/pins.ts';
import { RegisterPin } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { rewrite } from '../apply/rewrite.ts';
import type { Realisation, Rewritten } from '../apply/rewrite.ts';
import { connectionDelays } from '../graph/edge-delays.ts';
import { HOST } from '../graph/graph.ts';
import type { RegisterTimes } from '../problem.ts';

/** As `rewrite`, and brings `delays` up to date: each connection keeps its wires. */
export function rewriteWithDelays(
  realisation: Realisation,
  delays: Delays,
  newRegister: RegisterTimes,
): Rewritten {
  const { graph, lags } = realisation.forward;
  const { netlist, chains, tails, heads, weights } = graph;
  const moved: number[] = [];
  for (let edge = 0; edge < graph.edgeCount && !graph.isTie(edge); edge++)
    if (lags[tails[edge]] !== 0 || lags[heads[edge]] !== 0) moved.push(edge);
  const before = connectionDelays(graph, delays, newRegister, moved);
  const roots = moved.map((edge) => chains.rootOf(graph.signalOf(edge)));

  const rewritten = rewrite(realisation);
  delays.cover(netlist);
  for (const register of rewritten.added) timeRegister(netlist, delays, register, newRegister);
  const retimed = new Set<EdgeId>();
  for (let i = 0; i < moved.length; i++) {
    const edge = moved[i];
    const connection = graph.connections[edge] as EdgeId;
    if (before.endPs[i] === NO_ARC) continue;
    const weight = weights[edge] + lags[heads[edge]] - lags[tails[edge]];
    const rootPs = tails[edge] === HOST ? delays.launchPs[roots[i]] : 0;
    let signal = netlist.source(connection);
    const totalPs = weight > 0 ? before.startPs[i] - delays.launchPs[signal] : before.throughPs[i] - rootPs;
    if (totalPs !== NO_ARC) delays.wirePs[connection] = totalPs - delays.cellPs[connection];
    if (weight === 0) continue;

    for (let depth = weight; depth > 1; depth--) signal = netlist.fanin(signal, RegisterPin.Data);
    if (signal < graph.vertexCount && lags[tails[edge]] === 0) continue;
    // A register that several connections share stands as far off as the farthest of them had it.
    const data = netlist.faninEdge(signal, RegisterPin.Data);
    const wirePs = before.endPs[i] - rootPs - delays.cellPs[data];
    delays.wirePs[data] = retimed.has(data) ? Math.max(wirePs, delays.wirePs[data]) : wirePs;
    retimed.add(data);
  }
  return rewritten;
}

/** Gives a register the times of a new one, with no wires. */
function timeRegister(
  netlist: Netlist,
  delays: Delays,
  register: NodeId,
  { launchPs, setupPs }: RegisterTimes,
): void {
  delays.launchPs[register] = launchPs;
  for (let pin = 0; pin < netlist.faninCount(register); pin++) {
    const edge = netlist.faninEdge(register, pin);
    delays.wirePs[edge] = 0;
    delays.cellPs[edge] =
      endsPath(netlist, edge) && !isConstant(netlist, netlist.source(edge)) ? setupPs : NO_ARC;
  }
}

/** Gives new gates a delay, and no wires. */
export function timeGates(netlist: Netlist, delays: Delays, gates: Iterable<NodeId>, gatePs: number): void {
  delays.cover(netlist);
  for (const gate of gates) {
    for (let pin = 0; pin < netlist.faninCount(gate); pin++) {
      delays.wirePs[netlist.faninEdge(gate, pin)] = 0;
      delays.cellPs[netlist.faninEdge(gate, pin)] = netlist.functionOf(gate).dependsOn(pin) ? gatePs : NO_ARC;
    }
  }
}
