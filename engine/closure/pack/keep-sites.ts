import { NO_SITE } from '../../arch/device.ts';
import type { Site } from '../../arch/device.ts';
import { ascending } from '../../logic/resynthesis/term.ts';
import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import {
  isBypass,
  multiplexerSiteFor,
  sideSiteOfDriver,
  strandedMultiplexers,
} from '../../place/side-sites.ts';
import { firstSiteOfTile, tileIsLegal } from '../../place/tiles.ts';
import type { DesignState } from '../state/design-state.ts';
import { nodesOf, putCell, putInTile } from './cells.ts';
import type { Cell, Macro } from './cells.ts';
import { claimForChain, evict } from './claim.ts';
import type { Packed } from './pack.ts';

/**
 * Lifts the packed cells off their sites, and puts back each that still fits where it was. Returns the
 * macros that are left unplaced, or undefined if a cell that must keep its site has lost it.
 */
export function keepSites(
  state: DesignState,
  { chains, singles, disturbed }: Packed,
  pivot: NodeId,
): Macro[] | undefined {
  const { placement } = state;
  const hasRegister = (cell: Cell): number => Number(cell.register !== NO_NODE);
  const chainClaims = chains.map((chain) => ({ chain, base: placement.siteOf(chain[0].carry) }));
  // A cell is named after its register, so the register has the first claim on a site.
  const cellClaims = singles
    .toSorted((a, b) => hasRegister(b) - hasRegister(a))
    .map((cell) => ({
      cell,
      sites: nodesOf([cell])
        .reverse()
        .map((node) => placement.siteOf(node)),
    }));
  const macros = [...chains, ...singles.map((cell) => [cell])];
  const tiles = macros.map((macro) => startingTile(state, macro, pivot));
  macros.forEach((macro, index) => putInTile(placement, macro, ...tiles[index]));

  const unplaced: Macro[] = [];
  for (const { chain, base } of chainClaims) {
    const evicted = base === NO_SITE ? undefined : claimForChain(state, chain, base);
    unplaced.push(...(evicted ?? [chain]));
  }
  const left = placement.device.cell.sideSites
    ? takeBackSlots(state, cellClaims, disturbed)
    : cellClaims
        .filter(({ cell, sites }) => !sites.some((site) => takeBack(state, cell, site)))
        .map(({ cell }) => cell);
  unplaced.push(...left.map((cell) => [cell]));
  const hasLostSite = (node: NodeId): boolean =>
    state.rules.sited.has(node) && placement.siteOf(node) !== state.homeOf(node);
  return [...macros, ...unplaced].flatMap(nodesOf).some(hasLostSite) ? undefined : unplaced;
}

interface Claim {
  cell: Cell;
  sites: Site[];
}

/**
 * Where a slot is two sites, a cell takes the one that its function now needs. A wide multiplexer goes where its
 * drivers are, and one that has lost them goes on as a LUT. Returns the cells that are left without a site.
 */
function takeBackSlots(state: DesignState, claims: readonly Claim[], disturbed: readonly Site[]): Cell[] {
  const { placement } = state;
  const isLeft = ({ cell }: Claim): boolean => placement.siteOf(cell.lut) === NO_SITE;
  const takeAny = ({ cell }: Claim, sites: number[]): boolean =>
    sites.some((site) => site >= 0 && takeBack(state, cell, site as Site));
  const bypasses = claims.filter(({ cell }) => isBypass(placement, cell.lut));
  const luts = claims.filter((claim) => !bypasses.includes(claim));
  for (const claim of luts)
    takeAny(
      claim,
      claim.sites.filter((site) => site % 2 === 0),
    );
  for (let isGrowing = true; isGrowing;) {
    isGrowing = luts.some(
      (claim) => isLeft(claim) && takeAny(claim, [multiplexerSiteFor(placement, claim.cell.lut)]),
    );
  }
  const stranded: Cell[] = [];
  for (const first of new Set(disturbed.map((site) => firstSiteOfTile(placement, site))))
    for (const site of strandedMultiplexers(placement, first)) stranded.push(...evict(state, site));
  for (const claim of luts.filter(isLeft))
    takeAny(
      claim,
      claim.sites.map((site) => site & ~1),
    );
  for (const claim of bypasses) {
    const own = claim.sites.map((site) => site | 1);
    takeAny(
      claim,
      state.isProtected(claim.cell.register) ? own : [sideSiteOfDriver(placement, claim.cell.lut), ...own],
    );
  }
  const isOwn = (cell: Cell): boolean => claims.some((claim) => claim.cell.lut === cell.lut);
  return [...claims.filter(isLeft).map(({ cell }) => cell), ...stranded.filter((cell) => !isOwn(cell))];
}

function takeBack(state: DesignState, cell: Cell, site: Site): boolean {
  const { placement } = state;
  if (site === NO_SITE || !placement.isFree(site)) return false;
  return state.netlist.journal.attempt(() => {
    putCell(placement, cell, site);
    return tileIsLegal(placement, site) && state.isWelcome(site);
  });
}

/** The tile of some part of the macro; for one that is all new, that of the move's pivot or of a neighbour. */
function startingTile(
  { netlist, placement }: DesignState,
  macro: Macro,
  pivot: NodeId,
): [x: number, y: number] {
  const nodes = nodesOf(macro);
  const hasTile = (node: NodeId): boolean => node !== NO_NODE && placement.role(node) !== Role.Unplaced;
  const neighbours = (): NodeId[] => [
    ...nodes.flatMap((node) => netlist.fanouts(node).map((edge) => netlist.sink(edge))).sort(ascending),
    ...nodes.flatMap((node) => netlist.fanins(node)),
  ];
  const guide = [macro[0].carry, ...nodes, pivot].find(hasTile) ?? neighbours().find(hasTile) ?? nodes[0];
  return [placement.x(guide), placement.y(guide)];
}
