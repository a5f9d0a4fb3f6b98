import type { Delays } from '../../arch/delays.ts';
import type { Periphery } from '../../arch/periphery.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { liveEdges, traceWire } from '../../netlist/pins.ts';
import { Kind, NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { PathGroups } from './path-groups.ts';

/** A signal from which a clock net derives, and how. */
export interface ClockAncestor {
  node: NodeId;
  /** The clock net's period over this signal's. */
  periodRatio: number;
  isBeyondPll: boolean;
  isInverted: boolean;
  /** From this signal to the clock net's driver, over the fabric. Pads and PLLs count for nothing. */
  latencyPs: number;
}

export interface ClockedDesign {
  netlist: Netlist;
  delays: Delays;
  groups: PathGroups;
  periphery: Periphery;
}

/** The nets that clock something, which are the clocks as nextpnr counts them. A ROM's idle write clock is none. */
export function clockNets({ netlist, groups }: Pick<ClockedDesign, 'netlist' | 'groups'>): NodeId[] {
  const clocks = new Set(groups.groups.map(({ clock }) => clock));
  const isTiedOff = (origin: NodeId): boolean =>
    netlist.kind(origin) === Kind.Constant ||
    (netlist.isGate(origin) && liveEdges(netlist, origin).length === 0);
  return [...clocks].filter((clock) => clock !== NO_NODE && !isTiedOff(traceWire(netlist, clock).origin));
}

/** Follows a clock back through buffers, gates, pads and PLLs, up to any node that `stopsAt`. The nearest come first. */
export function clockAncestors(
  { netlist, delays, periphery }: ClockedDesign,
  clock: NodeId,
  stopsAt: (node: NodeId) => boolean = () => false,
): ClockAncestor[] {
  const own = { node: clock, periodRatio: 1, isBeyondPll: false, isInverted: false, latencyPs: 0 };
  const ancestors = new Map<NodeId, ClockAncestor>([[clock, own]]);
  for (const [node, ancestor] of ancestors) {
    if (stopsAt(node)) continue;
    const reach = (source: NodeId, change: Partial<ClockAncestor>): void => {
      if (!ancestors.has(source)) ancestors.set(source, { ...ancestor, ...change, node: source });
    };
    const feed = periphery.clockFeeds.get(node);
    if (feed?.periodRatio) {
      reach(feed.source, { periodRatio: ancestor.periodRatio * feed.periodRatio, isBeyondPll: true });
    } else if (feed) reach(feed.source, {});
    for (const edge of netlist.isGate(node) ? liveEdges(netlist, node) : []) {
      reach(netlist.source(edge), {
        isInverted: ancestor.isInverted !== inverts(netlist, node, netlist.pinOf(edge)),
        latencyPs: ancestor.latencyPs + Math.max(0, delays.edgePs(edge)),
      });
    }
  }
  return [...ancestors.values()];
}

/** True if a rise on the pin can only make the gate's output fall. Unconnected pins read 0. */
function inverts(netlist: Netlist, gate: NodeId, pin: number): boolean {
  const fn = netlist.functionOf(gate);
  const live = liveEdges(netlist, gate).reduce((mask, edge) => mask | (1 << netlist.pinOf(edge)), 0);
  const valueAt = (row: number) =>
    fn.evaluate(Array.from({ length: fn.arity }, (_, i) => ((row & live) >> i) & 1));
  for (let row = 0; row < 1 << fn.arity; row++) if (valueAt(row | (1 << pin)) > valueAt(row)) return false;
  return true;
}
