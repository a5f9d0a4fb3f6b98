import { NO_SITE } from '../../arch/device.ts';
import type { Site } from '../../arch/device.ts';
import { ascending } from '../../logic/resynthesis/term.ts';
import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import { tileIsLegal } from '../../place/tiles.ts';
import type { DesignState } from '../state/design-state.ts';
import { nodesOf, putCell, putInTile } from './cells.ts';
import type { Cell, Macro } from './cells.ts';
import { claimForChain } from './claim.ts';
import type { Packed } from './pack.ts';

/**
 * Lifts the packed cells off their sites, and puts back each that still fits where it was. Returns the
 * macros that are left unplaced, or undefined if a cell that must keep its site has lost it.
 */
export function keepSites(
  state: DesignState,
  { chains, singles }: Packed,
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
  for (const { cell, sites } of cellClaims)
    if (!sites.some((site) => takeBack(state, cell, site))) unplaced.push([cell]);
  const hasLostSite = (node: NodeId): boolean =>
    state.rules.sited.has(node) && placement.siteOf(node) !== state.homeOf(node);
  return macros.flatMap(nodesOf).some(hasLostSite) ? undefined : unplaced;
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
