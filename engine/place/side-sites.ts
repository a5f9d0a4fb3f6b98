// Slots whose register is apart from their LUT. Such a slot is two sites: the LUT's, and a side site for what
// passes the LUT by. To the moves, what stands there is a LUT like any other; only these rules know better.
import { NO_SITE } from '../arch/device.ts';
import type { Site } from '../arch/device.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { isDataEdge } from '../netlist/netlist.ts';
import { FALSE, NO_NODE, RegisterPin } from '../netlist/types.ts';
import type { NodeId } from '../netlist/types.ts';
import { Role } from './placement.ts';
import type { Placement } from './placement.ts';

/** By pin: the table of a four-input LUT that passes that pin on. */
const PIN_TABLES = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];

export function isSideSite({ device }: Placement, site: Site): boolean {
  return device.cell.sideSites !== undefined && site !== NO_SITE && site % 2 === 1;
}

/** True for a LUT whose only reader is the register in its own cell. */
export function feedsRegister(netlist: Netlist, lut: NodeId): boolean {
  return netlist.fanoutCount(lut) === 1 && isDataEdge(netlist, netlist.firstFanout(lut));
}

/** True for a buffer before a register, on a device where that takes no LUT. */
export function isBypass({ netlist, device }: Placement, lut: NodeId): boolean {
  if (!device.cell.sideSites || !feedsRegister(netlist, lut)) return false;
  return PIN_TABLES.includes(netlist.functionOf(lut).table ?? 0) && signalCount(netlist, lut) === 1;
}

export function holdsMultiplexer(placement: Placement, site: Site): boolean {
  const lut = isSideSite(placement, site) ? placement.occupant(site, Role.Lut) : NO_NODE;
  return lut !== NO_NODE && signalCount(placement.netlist, lut) > 1;
}

/** Whether a side site takes `driver` straight from the site or hard logic beside it, with no routing. */
export function isBeside(placement: Placement, driver: NodeId, side: Site): boolean {
  const lutSite = (side - 1) as Site;
  return placement.occupant(lutSite, Role.Lut) === driver || placement.holderOf(lutSite) === driver;
}

/** The side site whose multiplexer can stand for a LUT, given where that LUT's drivers are. */
export function multiplexerSiteFor(placement: Placement, lut: NodeId): Site {
  const { netlist, device } = placement;
  if (signalCount(netlist, lut) !== 3) return NO_SITE;
  const fanins = netlist.fanins(lut);
  const pinFrom = (site: number): number => fanins.indexOf(placement.occupant(site as Site, Role.Lut));
  for (const [lowPin, low] of fanins.entries()) {
    const lowSite = placement.role(low) === Role.Lut ? placement.siteOf(low) : NO_SITE;
    if (lowSite === NO_SITE) continue;
    const slot = placement.slotOf(lowSite);
    const multiplexer = device.cell.sideSites?.multiplexers.find((own) => own.low === slot);
    if (!multiplexer) continue;
    const site = (lowSite - slot + multiplexer.slot) as Site;
    const highSite = (lowSite - slot + multiplexer.high) as Site;
    const highPin = pinFrom(highSite);
    if (highPin < 0 || isSideSite(placement, lowSite) !== holdsMultiplexer(placement, lowSite)) continue;
    if (isSideSite(placement, highSite) !== holdsMultiplexer(placement, highSite)) continue;
    const selectPin = fanins.findIndex((fanin, pin) => fanin !== FALSE && pin !== lowPin && pin !== highPin);
    const select = PIN_TABLES[selectPin];
    const table = (select & PIN_TABLES[highPin]) | (~select & PIN_TABLES[lowPin]);
    // The multiplexer takes the way out of its slot, so the LUT there can have no reader in the fabric.
    const covered = placement.occupant((site - 1) as Site, Role.Lut);
    if (netlist.functionOf(lut).table === table && covered !== NO_NODE && netlist.fanoutCount(covered) === 1)
      return site;
  }
  return NO_SITE;
}

/** The multiplexers of a tile that their drivers have left, each after those that it reads. */
export function* strandedMultiplexers(placement: Placement, first: Site): Generator<Site> {
  for (const { slot } of placement.device.cell.sideSites?.multiplexers ?? []) {
    const site = (first + slot) as Site;
    if (!holdsMultiplexer(placement, site)) continue;
    if (multiplexerSiteFor(placement, placement.occupant(site, Role.Lut)) !== site) yield site;
  }
}

/** How many aligned sites around `site` a tree of multiplexers ties together: 1 if none does. */
export function treeSpanAt(placement: Placement, site: Site): number {
  const slot = placement.slotOf(site);
  if (isSideSite(placement, site) && !holdsMultiplexer(placement, site)) return 1;
  let span = 1;
  for (const multiplexer of placement.device.cell.sideSites?.multiplexers ?? []) {
    const isAround = Math.floor(slot / multiplexer.span) === Math.floor(multiplexer.slot / multiplexer.span);
    if (isAround && holdsMultiplexer(placement, (site - slot + multiplexer.slot) as Site))
      span = multiplexer.span;
  }
  return span;
}

/** The side site on which a bypass would need no routing. */
export function sideSiteOfDriver(placement: Placement, bypass: NodeId): Site {
  const driver = placement.netlist.fanins(bypass).find((fanin) => fanin !== FALSE) ?? FALSE;
  const site = placement.role(driver) === Role.Lut ? placement.siteOf(driver) : NO_SITE;
  return site === NO_SITE || site % 2 === 1 ? NO_SITE : ((site + 1) as Site);
}

/** Whether `register` may stand on `site` beside the one on `other`, as far as slots and slices go. */
export function fitsBeside(placement: Placement, register: NodeId, site: Site, other: Site): boolean {
  const span = placement.device.cell.sideSites?.sitesPerEnable;
  const neighbour = placement.occupant(other, Role.Register);
  if (span === undefined || neighbour === NO_NODE || site === other) return true;
  if (site >> 1 === other >> 1) return false;
  const isApart = Math.floor(site / span) !== Math.floor(other / span);
  return isApart || enableOf(placement, register) === enableOf(placement, neighbour);
}

/** The signal on the enable's wire, complemented if the cell inverts it. */
function enableOf(placement: Placement, register: NodeId): number {
  const enable = placement.netlist.fanin(register, RegisterPin.Enable);
  return placement.role(enable) === Role.Inverter ? ~placement.netlist.fanin(enable, 0) : enable;
}

function signalCount(netlist: Netlist, lut: NodeId): number {
  let count = 0;
  for (let pin = 0; pin < netlist.faninCount(lut); pin++) if (netlist.fanin(lut, pin) !== FALSE) count++;
  return count;
}
