import type { Site } from '../../arch/device.ts';
import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import { isChained, sitesOfTile, tileIsLegal } from '../../place/tiles.ts';
import type { DesignState } from '../state/design-state.ts';
import { cellOnSite, putCell, putInTile } from './cells.ts';
import type { Macro } from './cells.ts';

/** Whether the cell on a site can be sent elsewhere by itself. */
export function isEvictable(state: DesignState, site: Site): boolean {
  return !state.placement.isFree(site) && !isChained(state.placement, site) && state.isMovable(site);
}

export function evict({ placement }: DesignState, site: Site): Macro {
  const macro = [cellOnSite(placement, site)];
  putInTile(placement, macro, placement.siteX(site), placement.siteY(site));
  return macro;
}

/** The sites in the tile of `site` whose registers cannot stand beside the one on `site`. */
export function clashingSites({ netlist, placement }: DesignState, site: Site, register: NodeId): Site[] {
  if (register === NO_NODE) return [];
  const controls = netlist.register(register);
  return sitesOfTile(placement, site).filter((other) => {
    const occupant = placement.occupant(other, Role.Register);
    return occupant !== NO_NODE && !placement.device.canShareTile(controls, netlist.register(occupant));
  });
}

/** Puts an unplaced chain on the sites from `base` up. Returns the cells that had to leave, or undefined if it cannot. */
export function claimForChain(state: DesignState, chain: Macro, base: Site): Macro[] | undefined {
  const { placement } = state;
  const evicted: Macro[] = [];
  const sites = chain.map((_, index) => (base + index) as Site);
  const isClaimed = state.netlist.journal.attempt(() => {
    for (const [index, site] of sites.entries()) {
      if (placement.device.tileKind(placement.siteX(site), placement.siteY(site)) !== 'logic') return false;
      for (const taken of new Set([site, ...clashingSites(state, site, chain[index].register)])) {
        if (placement.isFree(taken)) continue;
        if (!isEvictable(state, taken)) return false;
        evicted.push(evict(state, taken));
      }
      putCell(placement, chain[index], site);
    }
    const isTileEnd = (site: Site): boolean =>
      site === sites.at(-1) || placement.slotOf((site + 1) as Site) === 0;
    return sites.every((site) => state.isWelcome(site) && (!isTileEnd(site) || tileIsLegal(placement, site)));
  });
  return isClaimed ? evicted : undefined;
}
