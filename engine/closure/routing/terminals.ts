// Turns a layout's edges into connections on the device's routing graph, and keeps what routing still serves.
import { CARRY_IN, NO_SITE } from '../../arch/device.ts';
import type { Site } from '../../arch/device.ts';
import { traceRoute } from '../../arch/routing-graph.ts';
import type { Routes } from '../../arch/routing-graph.ts';
import type { Wiring } from '../../arch/wiring.ts';
import { Kind, NO_NODE, RegisterPin } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { outputWire } from '../../place/output-wire.ts';
import { Role } from '../../place/placement.ts';
import { holdsMultiplexer, isBeside, isBypass, isSideSite } from '../../place/side-sites.ts';
import type { Connection, Entrance } from '../../route/connection.ts';
import { hasFreePins } from '../pack/pins.ts';
import type { DesignState } from '../state/design-state.ts';

/** A connection, and the edges whose delay it is. */
export interface Terminal extends Connection {
  edges: EdgeId[];
  /** The route whose delay those edges have. */
  timedPath: number[] | undefined;
  /** For one into a LUT. Its entrances are the physical pins that can stand for the logical one. */
  lutPin?: { site: Site; logical: number; physicals: number[]; isFree: boolean };
}

/** More than any LUT has pins. */
const KEYED_PINS = 8;

export function findTerminals(state: DesignState, wiring: Wiring): Terminal[] {
  const { netlist, placement } = state;
  const terminals = new Map<number, Terminal>();
  for (let edge = 0 as EdgeId; edge < netlist.edgeCount; edge++) {
    const driver = netlist.source(edge);
    if (driver === NO_NODE || netlist.kind(driver) === Kind.Constant) continue;
    const source = outputWire(wiring, placement, driver);
    const end = source === undefined ? undefined : endOf(state, wiring, edge);
    if (source === undefined || !end || end.entrances[0].wire === source) continue;
    const key =
      (source * wiring.graph.wireCount + end.entrances[0].wire) * KEYED_PINS +
      (end.lutPin?.logical ?? -1) +
      1;
    const terminal = terminals.get(key) ?? {
      entrances: end.entrances,
      lutPin: end.lutPin,
      source,
      edges: [],
      path: undefined,
      timedPath: undefined,
      isLocked: false,
      criticality: 0,
    };
    terminal.edges.push(edge);
    terminal.isLocked ||= state.rules.lockedEdges.has(edge);
    terminals.set(key, terminal);
  }
  return [...terminals.values()];
}

type End = Pick<Terminal, 'entrances' | 'lutPin'>;

function only(...wires: (number | undefined)[]): End | undefined {
  const entrances = wires.flatMap((wire) => (wire === undefined ? [] : { wire, penaltyPs: 0 }));
  return entrances.length === 0 ? undefined : { entrances };
}

function endOf(state: DesignState, wiring: Wiring, edge: EdgeId): End | undefined {
  const { netlist, placement } = state;
  const [sink, pin] = [netlist.sink(edge), netlist.pinOf(edge)];
  const site = placement.siteOf(sink);
  if (site === NO_SITE) return only(wiring.fixedInputWire(sink, pin));
  const { controls, data } = wiring.wiresOf(site);
  if (placement.role(sink) === Role.Inverter) return only(controls[RegisterPin.Enable - RegisterPin.Clock]);
  if (netlist.isRegister(sink)) {
    if (pin !== RegisterPin.Data) return only(controls[pin - RegisterPin.Clock]);
    return isBypass(placement, netlist.source(edge)) ? undefined : only(data);
  }
  if (isSideSite(placement, site)) return sideEnd(state, wiring, site, netlist.source(edge));
  if (!state.isCarry(sink)) return lutEnd(state, wiring, site, pin);
  return pin === CARRY_IN
    ? only(wiring.wiresOf(site).carryIn)
    : lutEnd(state, wiring, site, placement.device.cell.carryOperandPins[pin]);
}

/** A side site has one pin to the routing. All else comes to it over wires of its own. */
function sideEnd({ placement }: DesignState, wiring: Wiring, site: Site, driver: NodeId): End | undefined {
  const { lutPins, data, joined } = wiring.wiresOf(site);
  if (!holdsMultiplexer(placement, site))
    return only(lutPins[0], isBeside(placement, driver, site) ? data : undefined);
  const multiplexer = placement.device.cell.sideSites?.multiplexers.find(
    ({ slot }) => slot === placement.slotOf(site),
  );
  const drivers = [multiplexer?.low, multiplexer?.high].map((slot = 0) =>
    placement.occupant((site - placement.slotOf(site) + slot) as Site, Role.Lut),
  );
  return only(drivers.includes(driver) ? joined?.[drivers.indexOf(driver)] : lutPins[0]);
}

/**
 * nextpnr times a LUT by its logical pins, whichever physical ones the router took, but the silicon knows only
 * the physical ones. So a LUT that was rewritten anyway takes any pins at their true speed, and its logical
 * pins then follow. Any other keeps its logical pins, and avoids physical ones that are slower.
 */
function lutEnd(state: DesignState, wiring: Wiring, site: Site, logical: number): End {
  const { placement } = state;
  const { lutPs } = placement.device.cellDelays;
  const lut = placement.occupant(site, Role.Lut);
  const hasCarry = placement.occupant(site, Role.Carry) !== NO_NODE;
  const { lutPins, lutSwitches } = wiring.wiresOf(site);
  if (!lutSwitches) {
    // The netlist has the physical pins already, and their wires carry the difference in speed.
    const isFree = hasFreePins(state, lut);
    const physicals = isFree ? [...lutPins.keys()] : [logical];
    const entrances = physicals.map((pin) => ({ wire: lutPins[pin], penaltyPs: 0 }));
    return { entrances, lutPin: { site, logical, physicals, isFree } };
  }
  const isFree = !state.isAsGiven(lut) && hasFreePins(state, lut);
  const physicals = [...lutPins.keys()].filter(
    (pin) => !hasCarry || !wiring.isBarredByCarry(lutSwitches[logical][pin]),
  );
  const fastestPs = isFree ? Math.min(...lutPs) : lutPs[logical];
  const entrances = physicals.map((physical) => ({
    wire: lutPins[physical],
    penaltyPs: Math.max(0, lutPs[physical] - fastestPs),
  }));
  return { entrances, lutPin: { site, logical, physicals, isFree } };
}

/** The entrance by which a routed terminal arrives. */
export function entranceOf({ graph }: Wiring, { entrances, path = [] }: Terminal): number {
  const wire = path.length > 0 ? graph.switchTarget[path[path.length - 1]] : entrances[0].wire;
  return entrances.findIndex((entrance: Entrance) => entrance.wire === wire);
}

/** The switch that completes a routed terminal's way to its logical LUT pin. */
export function lutSwitchOf(wiring: Wiring, { lutPin }: Terminal, entrance: number): number | undefined {
  if (!lutPin) return undefined;
  const physical = lutPin.physicals[entrance];
  return wiring.wiresOf(lutPin.site).lutSwitches?.[lutPin.isFree ? physical : lutPin.logical][physical];
}

/** The way that `routes` lead from the terminal's source to it, if they do and no cell now stands in that way. */
export function pathIn(
  routes: Routes,
  { placement }: DesignState,
  wiring: Wiring,
  terminal: Terminal,
): number[] | undefined {
  const { graph } = wiring;
  for (const [entrance, { wire }] of terminal.entrances.entries()) {
    const { source, path } = traceRoute(graph, routes, wire);
    if (source !== terminal.source) continue;
    const { lutPin } = terminal;
    if (lutPin?.isFree && lutPin.physicals[entrance] !== lutPin.logical && terminal.criticality > 0.1)
      continue;
    const last = lutPin?.isFree ? undefined : lutSwitchOf(wiring, terminal, entrance);
    if (last !== undefined && routes[graph.switchTarget[last]] !== last) continue;
    if (path.every((via) => !graph.isThroughCell(via) || placement.isFree(wiring.siteCrossedBy(via))))
      return path;
  }
  return undefined;
}
