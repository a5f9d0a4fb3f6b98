import { NO_SITE } from '../../arch/device.ts';
import { ascending } from '../../logic/resynthesis/term.ts';
import { isDataEdge } from '../../netlist/netlist.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { RegisterPin } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import type { Random } from '../../support/random.ts';
import { Sampler } from '../../support/sampler.ts';
import type { DesignState } from '../state/design-state.ts';

/** Connections from one driver that end on one pin or wire, and so can be given another driver only together. */
export interface ReaderGroup {
  edges: EdgeId[];
  /** One of the nodes that they lead to. */
  sink: NodeId;
  weight: number;
}

/** The groups of a node's readers, but for those that must keep it as their driver. */
export function readerGroups(state: DesignState, node: NodeId): ReaderGroup[] {
  const { netlist, placement, weights } = state;
  const byPin = new Map<number | string, EdgeId[]>();
  for (const edge of netlist.fanouts(node).sort(ascending)) {
    const sink = netlist.sink(edge);
    const site = placement.siteOf(sink);
    if (site === NO_SITE) appendTo(byPin, placement.siteName(sink) ?? '', edge);
    else appendTo(byPin, netlist.isRegister(sink) ? -1 - placement.tileOf(site) : site, edge);
  }
  const { lockedEdges, protections } = state.rules;
  const stays = (edge: EdgeId): boolean => {
    const sink = netlist.sink(edge);
    const isLeftAlone = placement.siteOf(sink) !== NO_SITE && state.isProtected(sink);
    return (
      isLeftAlone ||
      lockedEdges.has(edge) ||
      protections.edges.has(edge) ||
      isClockOrAsyncReset(netlist, edge) ||
      isDataEdge(netlist, edge)
    );
  };
  return [...byPin.values()]
    .filter((edges) => !edges.some(stays))
    .map((edges) => ({
      edges,
      sink: netlist.sink(edges[0]),
      weight: edges.reduce((sum, edge) => sum + weights.ofEdge(edge), 0),
    }));
}

/** A critical group, drawn by weight, and perhaps the other critical ones that are nearer to it than to the driver. */
export function criticalCluster(state: DesignState, node: NodeId, random: Random): ReaderGroup[] {
  const groups = readerGroups(state, node);
  const seed = new Sampler(groups, ({ weight }) => weight).draw(random);
  if (!seed) return [];
  const leastWeight = seed.weight * random.pick([Infinity, 0.3, 0.03]);
  const isNearer = ({ sink }: ReaderGroup): boolean =>
    state.model.betweenPs(seed.sink, sink) <= state.model.betweenPs(node, sink);
  return groups.filter((group) => group === seed || (group.weight >= leastWeight && isNearer(group)));
}

export function rewireGroups({ netlist }: DesignState, groups: readonly ReaderGroup[], driver: NodeId): void {
  for (const { edges } of groups) for (const edge of edges) netlist.rewire(edge, driver);
}

/** A clock or an asynchronous reset: when it arrives matters in ways that no setup check shows. */
function isClockOrAsyncReset(netlist: Netlist, edge: EdgeId): boolean {
  const [sink, pin] = [netlist.sink(edge), netlist.pinOf(edge)];
  if (!netlist.isRegister(sink)) return false;
  return (
    pin === RegisterPin.Clock || (pin === RegisterPin.Reset && netlist.register(sink).resetMode === 'async')
  );
}
