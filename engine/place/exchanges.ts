// Which sites change places when a cell moves, on a device with side sites. A cell goes only to a site of its own
// kind, and a tree of wide multiplexers goes whole. No exchanges at all means that the move would tear such a tree.
import type { Site } from '../arch/device.ts';
import { NO_NODE } from '../netlist/types.ts';
import { Role } from './placement.ts';
import type { Placement } from './placement.ts';
import { holdsMultiplexer, isSideSite, sideSiteOfDriver, treeSpanAt } from './side-sites.ts';

type Exchanges = [Site, Site][];

/** Into the tile of `target`: onto free sites if it has them. A LUT takes the register beside it along. */
export function exchangesToward(placement: Placement, site: Site, target: Site): Exchanges {
  const { slotsPerTile } = placement.device;
  const span = Math.max(treeSpanAt(placement, site), hasRegisterBeside(placement, site) ? 2 : 1);
  const from = site - (site % span);
  if (isSideSite(placement, site) && !holdsMultiplexer(placement, site)) {
    const beside = sideSiteOfDriver(placement, placement.occupant(site, Role.Lut));
    if (beside >= 0 && placement.tileOf(beside) === placement.tileOf(target))
      return blockExchanges(placement, from, beside, span);
  }
  if (placement.tileOf(site) === placement.tileOf(target)) return [];

  const stride = Math.max(span, 2);
  const first = target - placement.slotOf(target);
  const startAt = (offset: number): number =>
    first + ((target - (target % stride) + offset) % slotsPerTile) + (from % stride);
  for (let offset = 0; offset < slotsPerTile; offset += stride)
    if (areFree(placement, startAt(offset), span))
      return blockExchanges(placement, from, startAt(offset), span);
  return blockExchanges(placement, from, startAt(0), span);
}

export function exchangesOnto(placement: Placement, site: Site, target: Site): Exchanges {
  const span = treeSpanAt(placement, site);
  if ((site - target) % Math.max(span, 2) !== 0) return [];
  return blockExchanges(placement, site - (site % span), target - (site % span), span);
}

function blockExchanges(placement: Placement, from: number, to: number, span: number): Exchanges {
  const exchanges: Exchanges = [];
  for (let offset = 0; offset < span && from !== to; offset++) {
    if (treeSpanAt(placement, (to + offset) as Site) > span) return [];
    exchanges.push([from + offset, to + offset] as [Site, Site]);
  }
  return exchanges;
}

function hasRegisterBeside(placement: Placement, site: Site): boolean {
  const side = isSideSite(placement, site) ? NO_NODE : placement.occupant((site + 1) as Site, Role.Lut);
  return side !== NO_NODE && sideSiteOfDriver(placement, side) === site + 1;
}

function areFree(placement: Placement, first: number, count: number): boolean {
  for (let site = first; site < first + count; site++) if (!placement.isFree(site as Site)) return false;
  return true;
}
