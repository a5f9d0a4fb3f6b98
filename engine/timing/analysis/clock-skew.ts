import type { Delays } from '../../arch/delays.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { endsPath } from '../../netlist/pins.ts';
import { Kind, RegisterPin } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';

/** By register or clocked box pin: the connection that brings it its clock. */
export function clockEdges(netlist: Netlist, boxClocks: ReadonlyMap<NodeId, NodeId>): Map<NodeId, EdgeId> {
  const edges = new Map<NodeId, EdgeId>();
  for (const node of netlist.nodesOfKind(Kind.Register))
    edges.set(node, netlist.faninEdge(node, RegisterPin.Clock));
  for (const [node, clockPin] of boxClocks) edges.set(node, netlist.faninEdge(clockPin, 0));
  return edges;
}

/**
 * A clock on fabric wires reaches its registers at different times. One that gets it late launches later and
 * needs its data later, so the lateness goes into those two delays, and the analyser need know nothing of it.
 * Returns each register's or box pin's lateness against the first on its clock net: all 0 on a global network.
 */
export function foldClockSkew(
  netlist: Netlist,
  delays: Delays,
  boxClocks: ReadonlyMap<NodeId, NodeId>,
): Map<NodeId, number> {
  const edges = clockEdges(netlist, boxClocks);
  const earliestPs = new Map<NodeId, number>();
  for (const edge of edges.values()) {
    const clock = netlist.source(edge);
    earliestPs.set(clock, Math.min(earliestPs.get(clock) ?? Infinity, delays.wirePs[edge]));
  }
  const latenessesPs = new Map<NodeId, number>();
  for (const [node, clockEdge] of edges) {
    const latePs = delays.wirePs[clockEdge] - (earliestPs.get(netlist.source(clockEdge)) ?? 0);
    latenessesPs.set(node, latePs);
    delays.launchPs[node] += latePs;
    for (let pin = 0; pin < netlist.faninCount(node); pin++) {
      const edge = netlist.faninEdge(node, pin);
      if (endsPath(netlist, edge)) delays.cellPs[edge] -= latePs;
    }
  }
  return latenessesPs;
}
