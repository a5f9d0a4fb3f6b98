import { NO_SITE } from '../arch/device.ts';
import type { Wiring } from '../arch/wiring.ts';
import type { NodeId } from '../netlist/types.ts';
import { Role } from './placement.ts';
import type { Placement } from './placement.ts';

/** The wire that a node drives from where it stands; undefined for one that is not routed, such as a port. */
export function outputWire(wiring: Wiring, placement: Placement, node: NodeId): number | undefined {
  const site = placement.siteOf(node);
  if (site === NO_SITE) return wiring.fixedOutputWire(node);
  const wires = wiring.wiresOf(site);
  const role = placement.role(node);
  if (role === Role.Inverter) return undefined;
  return role === Role.Carry
    ? wires.carryOut
    : role === Role.Lut
      ? (wires.lutOutput ?? wires.output)
      : wires.output;
}
