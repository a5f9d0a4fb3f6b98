import { NO_SITE } from '../../arch/device.ts';
import type { Site } from '../../arch/device.ts';
import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import { fitsBeside, isBypass, isSideSite, sideSiteOfDriver, treeSpanAt } from '../../place/side-sites.ts';
import { isChained, sitesOfTile, tileIsLegal } from '../../place/tiles.ts';
import type { DesignState } from '../state/design-state.ts';
import { cellOnSite, putCell, putInTile } from './cells.ts';
import type { Cell, Macro } from './cells.ts';

/** Whether the cell on a site can be sent elsewhere by itself. */
export function isEvictable(state: DesignState, site: Site): boolean {
  const { placement } = state;
  if (placement.occupant(site, Role.Lut) === NO_NODE) return false;
  return !isChained(placement, site) && treeSpanAt(placement, site) === 1 && state.isMovable(site);
}

/** A site for a cell, and the sites whose cells must leave for it. */
export interface Vacancy {
  site: Site;
  leaving: Site[];
}

/** The best site for a cell in the tile that starts at `first`. `evictionCost` is asked only of evictable cells. */
export function findVacancy(
  state: DesignState,
  cell: Cell,
  first: Site,
  { maxEvictions, evictionCost }: { maxEvictions: number; evictionCost: (site: Site) => number },
): Vacancy | undefined {
  const { placement, rules } = state;
  const clashing = clashingSites(state, first, cell.register);
  if (clashing.length > maxEvictions || !clashing.every((site) => isEvictable(state, site))) return undefined;
  const tile = sitesOfTile(placement, first);
  const wantsSide = isBypass(placement, cell.lut);
  const sites = tile.filter(
    (site) => !rules.reservedSites.has(site) && isSideSite(placement, site) === wantsSide,
  );
  const hasRivals = cell.register !== NO_NODE && placement.device.cell.sideSites !== undefined;
  const inTheWayOf = (site: Site): Site[] =>
    (hasRivals ? tile : [site]).filter(
      (other) =>
        !clashing.includes(other) &&
        (other === site ? !placement.isFree(site) : !fitsBeside(placement, cell.register, site, other)),
    );

  const preferred = [wantsSide ? sideSiteOfDriver(placement, cell.lut) : NO_SITE, state.homeOf(cell.lut)];
  const free = [
    ...preferred.filter((site) => sites.includes(site)),
    ...sites.filter((site) => placement.isFree(site)),
  ];
  const open = [...free, ...clashing.filter((site) => sites.includes(site))].find(
    (site) => inTheWayOf(site).length === 0,
  );
  if (open !== undefined) return { site: open, leaving: clashing };
  if (clashing.length === maxEvictions) return undefined;

  let best: (Vacancy & { cost: number }) | undefined;
  for (const site of sites) {
    const evicted = inTheWayOf(site);
    if (evicted.length + clashing.length > maxEvictions || !evicted.every((own) => isEvictable(state, own)))
      continue;
    const cost = evicted.reduce((sum, own) => sum + evictionCost(own), 0);
    if (!best || cost < best.cost) best = { site, leaving: [...clashing, ...evicted], cost };
  }
  return best;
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
