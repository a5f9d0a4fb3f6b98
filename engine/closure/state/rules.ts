import { NO_SITE } from '../../arch/device.ts';
import type { Site } from '../../arch/device.ts';
import { NO_SWITCH, traceRoute } from '../../arch/routing-graph.ts';
import type { Wiring } from '../../arch/wiring.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { liveEdges } from '../../netlist/pins.ts';
import { Kind, RegisterPin } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { outputWire } from '../../place/output-wire.ts';
import { Role } from '../../place/placement.ts';
import type { Placement } from '../../place/placement.ts';
import type { Protections } from '../../retime/protected.ts';

/** What closure leaves alone because a proof could not tell if it did harm. */
export interface Guards {
  /** Logic that is never changed, and connections that keep their driver. */
  protections: Protections;
  /** Nodes that keep their site too. */
  sited: ReadonlySet<NodeId>;
  /** Connections that keep their route, so that no clock's skew changes. */
  lockedEdges: ReadonlySet<EdgeId>;
  /** Empty sites through which those routes pass. */
  reservedSites: ReadonlySet<Site>;
}

/** What closure may not do. */
export interface Rules extends Guards {
  /** Whether a tile may take a cell that is added or moved. */
  takesCells(x: number, y: number): boolean;
  maxAddedCells: number;
  /** Registers move, and cells make room for them, but nothing else changes. */
  isRetimingOnly: boolean;
}

export interface Guarded {
  placement: Placement;
  wiring: Wiring;
  protections: Protections;
  /** The input pins of boxes that are clocks. */
  boxClockPins: Iterable<NodeId>;
  /** Gates that the device's tools model otherwise than the silicon works. No change to them is right for both. */
  opaque: readonly NodeId[];
}

/**
 * Adds to retiming's protections what placing and routing must respect. A clock on fabric wires reaches each
 * tile at another time, so its registers, and all that makes a clock, stay exactly where they are.
 */
export function findGuards({ placement, wiring, protections, boxClockPins, opaque }: Guarded): Guards {
  const { netlist } = placement;
  const nodes = new Map(protections.nodes);
  const registers = netlist.nodesOfKind(Kind.Register);
  const isGlobal = (edge: EdgeId): boolean => placement.role(netlist.source(edge)) === Role.Global;
  const clockEdgeOf = (register: NodeId): EdgeId => netlist.faninEdge(register, RegisterPin.Clock);
  for (const register of registers.filter((own) => !isGlobal(clockEdgeOf(own)) && !nodes.has(own))) {
    nodes.set(register, { kind: 'clock', reason: 'has its clock on fabric wires' });
  }

  // The delays in a loop are its period, or what keeps a latch from losing its value.
  const loops = netlist.nodesOfKind(Kind.Gate).filter((gate) => netlist.annotation(gate)?.isOnLoop);
  const edgeInto = (pin: NodeId): EdgeId => netlist.faninEdge(pin, 0);
  const lockedEdges = withLogicBefore(netlist, [
    ...registers.map(clockEdgeOf),
    ...Array.from(boxClockPins, edgeInto),
    ...loops.flatMap((gate) => liveEdges(netlist, gate)),
  ]);
  const drivers = Array.from(lockedEdges, (edge) => netlist.source(edge));
  // A global network that ends at a pad most likely sends a clock off the chip.
  for (const edge of netlist.nodesOfKind(Kind.BoxInput).map(edgeInto).filter(isGlobal)) lockedEdges.add(edge);

  // Logic between two clocks must not change, but it may stand anywhere.
  const keepsSite = (node: NodeId): boolean =>
    netlist.isRegister(node) || nodes.get(node)?.kind !== 'crossing';
  const senders = Array.from(protections.edges.keys(), (edge) => netlist.source(edge));
  const sites = [...[...nodes.keys()].filter(keepsSite), ...senders, ...drivers].map((node) =>
    placement.siteOf(node),
  );
  const sited = new Set(sites.flatMap((site) => (site === NO_SITE ? [] : placement.cellAt(site))));
  for (const node of opaque.filter((own) => !nodes.has(own)))
    nodes.set(node, { kind: 'keep', reason: 'taps a carry chain' });
  return {
    protections: { nodes, edges: protections.edges },
    sited,
    lockedEdges,
    reservedSites: sitesCrossed(placement, wiring, lockedEdges),
  };
}

function withLogicBefore(netlist: Netlist, ends: EdgeId[]): Set<EdgeId> {
  const edges = new Set(ends);
  for (const edge of edges) {
    const source = netlist.source(edge);
    if (netlist.isGate(source)) for (const before of liveEdges(netlist, source)) edges.add(before);
  }
  return edges;
}

/** The empty cells through which the nets of these edges are routed. */
function sitesCrossed(placement: Placement, wiring: Wiring, edges: ReadonlySet<EdgeId>): Set<Site> {
  const { graph, inputRoutes } = wiring;
  const sources = new Set(
    Array.from(edges, (edge) => outputWire(wiring, placement, placement.netlist.source(edge))),
  );
  const crossings = inputRoutes.filter(
    (via, wire) =>
      via !== NO_SWITCH &&
      graph.isThroughCell(via) &&
      sources.has(traceRoute(graph, inputRoutes, wire).source),
  );
  return new Set(Array.from(crossings, (via) => wiring.siteCrossedBy(via)));
}
