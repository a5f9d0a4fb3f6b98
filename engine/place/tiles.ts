import { CARRY_IN } from '../arch/device.ts';
import type { Site } from '../arch/device.ts';
import { FALSE, Kind, NO_NODE } from '../netlist/types.ts';
import type { ControlSet, NodeId } from '../netlist/types.ts';
import { Role } from './placement.ts';
import type { Placement } from './placement.ts';
import { fitsBeside } from './side-sites.ts';

export function firstSiteOfTile(placement: Placement, site: Site): Site {
  return (site - placement.slotOf(site)) as Site;
}

export function sitesOfTile(placement: Placement, site: Site): Site[] {
  const first = firstSiteOfTile(placement, site);
  return Array.from({ length: placement.device.slotsPerTile }, (_, slot) => (first + slot) as Site);
}

/** Whether the cells in the tile of `site` agree on their controls, and the tile can feed them all. */
export function tileIsLegal(placement: Placement, site: Site): boolean {
  const { netlist, device } = placement;
  const first = firstSiteOfTile(placement, site);
  if (device.cell.sideSites && !slotsAreLegal(placement, first)) return false;
  let controls: ControlSet | undefined;
  let lutPins = 0;
  for (let slot = first; slot < first + device.slotsPerTile; slot++) {
    const lut = placement.occupant(slot, Role.Lut);
    if (lut === NO_NODE) continue;
    for (let pin = 0; pin < device.cell.lutPins; pin++) if (netlist.fanin(lut, pin) !== FALSE) lutPins++;
    const register = placement.occupant(slot, Role.Register);
    if (register === NO_NODE) continue;
    const own = netlist.register(register);
    if (controls && !device.canShareTile(controls, own) && !placement.isClosed(first)) return false;
    controls = own;
  }
  if (!controls) return device.canFeed(lutPins, 0);
  const local = (signal: NodeId): number =>
    Number(netlist.kind(signal) !== Kind.Constant && placement.role(signal) !== Role.Global);
  return device.canFeed(lutPins, local(controls.clock) + local(controls.enable) + local(controls.reset));
}

/** The rules that bind fewer sites than a tile. */
function slotsAreLegal(placement: Placement, first: Site): boolean {
  const isClosed = placement.isClosed(first);
  for (let site = first; site < first + placement.device.slotsPerTile; site++) {
    if (placement.occupant(site, Role.Lut) === NO_NODE) continue;
    if (placement.holderOf(site) !== NO_NODE) return false;
    const register = placement.occupant(site, Role.Register);
    if (register === NO_NODE) continue;
    // The registers that a closed tile came with are kept, and so never leave it.
    if (isClosed && !placement.netlist.annotation(register)?.keep) return false;
    for (let other = first; !isClosed && other < site; other++)
      if (!fitsBeside(placement, register, site, other)) return false;
  }
  return true;
}

/** Whether the cell on a site takes a carry from the site below. */
export function readsCarryBelow(placement: Placement, site: Site): boolean {
  const reads = (node: NodeId, pin: number): boolean =>
    node !== NO_NODE && placement.role(placement.netlist.fanin(node, pin)) === Role.Carry;
  return (
    reads(placement.occupant(site, Role.Carry), CARRY_IN) ||
    reads(placement.occupant(site, Role.Lut), placement.device.cell.carryReadingPin)
  );
}

/** Whether the cell on a site is part of a carry chain, and so moves only with it. */
export function isChained(placement: Placement, site: Site): boolean {
  return placement.occupant(site, Role.Carry) !== NO_NODE || readsCarryBelow(placement, site);
}
