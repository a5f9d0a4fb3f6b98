import { NO_ARC } from '../../arch/delays.ts';
import { pathDelayPs } from '../../arch/routing-graph.ts';
import type { Wiring } from '../../arch/wiring.ts';
import { FALSE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { feedsRegister } from '../../place/delay-model.ts';
import { appendTo } from '../../support/arrays.ts';
import { setPins } from '../pack/cells.ts';
import type { DesignState } from '../state/design-state.ts';
import { entranceOf } from './terminals.ts';
import type { Terminal } from './terminals.ts';

/** For a routed terminal into a LUT whose pins are free: the physical pin that it has taken. */
function takenPin(wiring: Wiring, terminal: Terminal): number | undefined {
  return terminal.lutPin?.isFree ? terminal.lutPin.physicals[entranceOf(wiring, terminal)] : undefined;
}

/** Gives the edges of a routed terminal their exact delays. Returns whether those are new. */
export function writeRoutedDelays(
  { netlist, delays, placement }: DesignState,
  wiring: Wiring,
  terminal: Terminal,
  routePs = pathDelayPs(wiring.graph, terminal.path ?? []),
): boolean {
  const [first] = terminal.edges;
  const oldCellPs = delays.cellPs[first];
  const { lutPs, registeredLutPs, lutEntryPs } = placement.device.cellDelays;
  const physical = terminal.lutPin?.physicals[entranceOf(wiring, terminal)];
  const wirePs = routePs - (physical === undefined ? 0 : (lutEntryPs?.[physical] ?? 0));
  const hadOtherDelays = terminal.edges.some((edge) => delays.wirePs[edge] !== wirePs);
  for (const edge of terminal.edges) delays.wirePs[edge] = wirePs;
  const pin = takenPin(wiring, terminal);
  if (pin !== undefined)
    delays.cellPs[first] = (feedsRegister(netlist, netlist.sink(first)) ? registeredLutPs : lutPs)[pin];
  return hadOtherDelays || delays.cellPs[first] !== oldCellPs;
}

/** Rewrites each LUT whose pins were free so that its logical pins are the physical ones. The terminals are then stale. */
export function followPhysicalPins(state: DesignState, wiring: Wiring, terminals: readonly Terminal[]): void {
  const { netlist, delays } = state;
  const inputsByLut = new Map<NodeId, { pin: number; source: NodeId; wirePs: number; cellPs: number }[]>();
  for (const terminal of terminals) {
    const pin = takenPin(wiring, terminal);
    if (pin === undefined) continue;
    const [edge] = terminal.edges;
    appendTo(inputsByLut, netlist.sink(edge), {
      pin,
      source: netlist.source(edge),
      wirePs: delays.wirePs[edge],
      cellPs: delays.cellPs[edge],
    });
  }
  for (const [lut, inputs] of inputsByLut) {
    const byPin = Array.from({ length: state.placement.device.cell.lutPins }, (_, pin) =>
      inputs.find((input) => input.pin === pin),
    );
    setPins(
      state,
      lut,
      byPin.map((input) => input?.source ?? FALSE),
    );
    byPin.forEach((input, pin) => {
      delays.wirePs[netlist.faninEdge(lut, pin)] = input?.wirePs ?? 0;
      delays.cellPs[netlist.faninEdge(lut, pin)] = input?.cellPs ?? NO_ARC;
    });
  }
}
