// Where a cell without a site is worth trying: beside its most critical neighbours, or on the way between them.
import { NO_SITE } from '../../arch/device.ts';
import type { Point } from '../../buffering/problem.ts';
import { siteCell, siteRegister } from '../../buffering/tile-search.ts';
import { NO_NODE } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import { nodesOf } from '../pack/cells.ts';
import type { Cell } from '../pack/cells.ts';
import { findVacancy } from '../pack/claim.ts';
import type { DesignState } from '../state/design-state.ts';

const TRIED_DRIVERS = 2;
const TRIED_READERS = 3;
/** Between ends that are closer than this, one end or the middle is as good as any tile. */
const LONG_CONNECTION_TILES = 6;
/** How far the search looks beyond the two ends. */
const DETOUR_TILES = 8;
const WITHOUT_EVICTING = { maxEvictions: 0, evictionCost: () => 0 };

export function promisingTiles(state: DesignState, cell: Cell): Point[] {
  const { netlist, placement, weights, input } = state;
  const nodes = nodesOf([cell]);
  const isOutside = (node: NodeId): boolean =>
    !nodes.includes(node) && placement.role(node) !== Role.Unplaced && placement.role(node) !== Role.Global;
  const heaviest = (edges: EdgeId[], count: number): EdgeId[] =>
    edges
      .map((edge) => ({ edge, weight: weights.ofEdge(edge) }))
      .sort((a, b) => b.weight - a.weight || a.edge - b.edge)
      .slice(0, count)
      .map(({ edge }) => edge);
  const edgesIn = netlist
    .fanins(cell.lut)
    .flatMap((fanin, pin) => (isOutside(fanin) ? [netlist.faninEdge(cell.lut, pin)] : []));
  const edgesOut = nodes
    .flatMap((node) => netlist.fanouts(node))
    .filter((edge) => isOutside(netlist.sink(edge)));
  const [into, outOf] = [heaviest(edgesIn, TRIED_DRIVERS), heaviest(edgesOut, TRIED_READERS)];

  const neighbours = [
    ...into.map((edge) => netlist.source(edge)),
    ...outOf.map((edge) => netlist.sink(edge)),
  ];
  const tiles = [cell.lut, ...neighbours].map((node): Point => [placement.x(node), placement.y(node)]);
  if (state.homeOf(cell.lut) !== NO_SITE)
    tiles.push([input.placement.x(cell.lut), input.placement.y(cell.lut)]);
  const between =
    into.length > 0 && outOf.length > 0 ? tileBetween(state, cell, into[0], outOf[0]) : undefined;
  return between ? [...tiles, between] : tiles;
}

/** On a long connection, the maze router finds the best of the tiles that have room for the cell. */
function tileBetween(state: DesignState, cell: Cell, into: EdgeId, outOf: EdgeId): Point | undefined {
  const { netlist, placement, weights, delays, rules } = state;
  const { device } = placement;
  const [source, sink] = [netlist.source(into), netlist.sink(outOf)].map((node): Point => [
    placement.x(node),
    placement.y(node),
  ]);
  if (Math.abs(source[0] - sink[0]) + Math.abs(source[1] - sink[1]) < LONG_CONNECTION_TILES) {
    return [(source[0] + sink[0]) >> 1, (source[1] + sink[1]) >> 1];
  }
  const takesCell = (x: number, y: number): boolean => {
    if (device.tileKind(x, y) !== 'logic' || !rules.takesCells(x, y)) return false;
    return findVacancy(state, cell, placement.siteAt(x, y, 0), WITHOUT_EVICTING) !== undefined;
  };
  const connection = { device, source, sink, takesCell, margin: DETOUR_TILES };
  if (cell.register === NO_NODE) return siteCell(connection, delays.cellPs[into])?.at;

  // The weight of an edge's paths is about exp(−slack / τ).
  const slackPs = (edge: EdgeId): number => -weights.tauPs * Math.log(weights.ofEdge(edge));
  const [setupPs, clockToOutputPs] = [delays.cellPs[into], delays.launchPs[cell.register]];
  const budgetBeforePs = slackPs(into) + delays.edgePs(into);
  const budgetAfterPs = slackPs(outOf) + clockToOutputPs + delays.wirePs[outOf];
  return siteRegister(connection, { setupPs, clockToOutputPs, budgetBeforePs, budgetAfterPs })?.at;
}
