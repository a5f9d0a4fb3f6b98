import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { NO_SITE, Role } from '../../place/placement.ts';
import type { Site } from '../../place/placement.ts';
import { tileIsLegal } from '../../place/tiles.ts';
import type { Draft } from '../state/design-state.ts';
import { ascending } from '../../logic/resynthesis/term.ts';
import { hoverUnit, nodesOf, putCell } from './cells.ts';
import type { Cell, Unit } from './cells.ts';
import { claimForChain } from './claim.ts';
import type { Packed } from './pack.ts';

/**
 * Lifts the packed cells off their sites, and puts back each that still fits where it was. Returns the
 * units that are left hovering, or undefined if a cell that must keep its site has lost it.
 */
export function reseat(draft: Draft, { chains, singles }: Packed, subject: NodeId): Unit[] | undefined {
  const { placement } = draft;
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
  const units = [...chains, ...singles.map((cell) => [cell])];
  const tiles = units.map((unit) => startingTile(draft, unit, subject));
  units.forEach((unit, index) => hoverUnit(placement, unit, ...tiles[index]));

  const homeless: Unit[] = [];
  for (const { chain, base } of chainClaims) {
    const evicted = base === NO_SITE ? undefined : claimForChain(draft, chain, base);
    homeless.push(...(evicted ?? [chain]));
  }
  for (const { cell, sites } of cellClaims)
    if (!sites.some((site) => takeBack(draft, cell, site))) homeless.push([cell]);
  const hasLostSite = (node: NodeId): boolean =>
    draft.rules.sited.has(node) && placement.siteOf(node) !== draft.homeOf(node);
  return units.flatMap(nodesOf).some(hasLostSite) ? undefined : homeless;
}

function takeBack(draft: Draft, cell: Cell, site: Site): boolean {
  const { placement } = draft;
  if (site === NO_SITE || !placement.isFree(site)) return false;
  return draft.netlist.journal.attempt(() => {
    putCell(placement, cell, site);
    return tileIsLegal(placement, site) && draft.isWelcome(site);
  });
}

/** The tile of some part of the unit; for one that is all new, that of the move's subject or of a neighbour. */
function startingTile({ netlist, placement }: Draft, unit: Unit, subject: NodeId): [x: number, y: number] {
  const nodes = nodesOf(unit);
  const hasTile = (node: NodeId): boolean => node !== NO_NODE && placement.role(node) !== Role.Unplaced;
  const neighbours = (): NodeId[] => [
    ...nodes.flatMap((node) => netlist.fanouts(node).map((edge) => netlist.sink(edge))).sort(ascending),
    ...nodes.flatMap((node) => netlist.fanins(node)),
  ];
  const guide = [unit[0].carry, ...nodes, subject].find(hasTile) ?? neighbours().find(hasTile) ?? nodes[0];
  return [placement.x(guide), placement.y(guide)];
}
