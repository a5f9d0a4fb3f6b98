import type { Netlist } from '../../netlist/netlist.ts';
import { liveEdges } from '../../netlist/pins.ts';
import { Kind, NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { PathGroups } from './path-groups.ts';

/** The nets that clock something, which are the clocks as nextpnr counts them. A ROM's idle write clock is none. */
export function clockNets({ netlist, groups }: { netlist: Netlist; groups: PathGroups }): NodeId[] {
  const clocks = new Set(groups.groups.map(({ clock }) => clock));
  return [...clocks].filter((clock) => clock !== NO_NODE && !isTiedOff(netlist, clock));
}

/** True for a constant, also behind buffers. */
export function isTiedOff(netlist: Netlist, signal: NodeId): boolean {
  const chain = new Set([signal]);
  for (const node of chain) {
    if (!netlist.isGate(node)) return netlist.kind(node) === Kind.Constant;
    const edges = liveEdges(netlist, node);
    if (edges.length !== 1) return edges.length === 0;
    chain.add(netlist.source(edges[0]));
  }
  return false;
}
