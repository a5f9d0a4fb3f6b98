import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { Site } from '../../place/placement.ts';
import { isChained, sitesOfTile, tileIsLegal } from '../../place/tiles.ts';
import type { Draft } from '../state/design-state.ts';
import { cellOnSite, hoverUnit, putCell } from './cells.ts';
import type { Unit } from './cells.ts';

/** Whether the cell on a site can be sent elsewhere by itself. */
export function isEvictable(draft: Draft, site: Site): boolean {
  return !draft.placement.isFree(site) && !isChained(draft.placement, site) && draft.isMovable(site);
}

export function evict({ placement }: Draft, site: Site): Unit {
  const unit = [cellOnSite(placement, site)];
  hoverUnit(placement, unit, placement.siteX(site), placement.siteY(site));
  return unit;
}

/** The sites in the tile of `site` whose registers cannot stand beside the one on `site`. */
export function clashingSites({ netlist, placement }: Draft, site: Site, register: NodeId): Site[] {
  if (register === NO_NODE) return [];
  const controls = netlist.register(register);
  return sitesOfTile(placement, site).filter((other) => {
    const occupant = placement.occupant(other, Role.Register);
    return occupant !== NO_NODE && !placement.device.canShareTile(controls, netlist.register(occupant));
  });
}

/** Puts a hovering chain on the sites from `base` up. Returns the cells that had to leave, or undefined if it cannot. */
export function claimForChain(draft: Draft, chain: Unit, base: Site): Unit[] | undefined {
  const { placement } = draft;
  const evicted: Unit[] = [];
  const sites = chain.map((_, index) => (base + index) as Site);
  const isClaimed = draft.netlist.journal.attempt(() => {
    for (const [index, site] of sites.entries()) {
      if (placement.device.tileKind(placement.siteX(site), placement.siteY(site)) !== 'logic') return false;
      for (const taken of new Set([site, ...clashingSites(draft, site, chain[index].register)])) {
        if (placement.isFree(taken)) continue;
        if (!isEvictable(draft, taken)) return false;
        evicted.push(evict(draft, taken));
      }
      putCell(placement, chain[index], site);
    }
    const isTileEnd = (site: Site): boolean =>
      site === sites.at(-1) || placement.slotOf((site + 1) as Site) === 0;
    return sites.every((site) => draft.isWelcome(site) && (!isTileEnd(site) || tileIsLegal(placement, site)));
  });
  return isClaimed ? evicted : undefined;
}
