// Finds places for the cells that a move has added or unseated.
import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { Site } from '../../place/placement.ts';
import { sitesOfTile, tileIsLegal } from '../../place/tiles.ts';
import type { Point as Tile } from '../../buffering/problem.ts';
import type { Draft } from '../state/design-state.ts';
import type { Objective } from './cost-function.ts';
import { cellOnSite, hoverUnit, nodesOf, putCell } from '../pack/cells.ts';
import type { Unit } from '../pack/cells.ts';
import { claimForChain, clashingSites, evict, isEvictable } from '../pack/claim.ts';
import { promisingTiles } from './promising-tiles.ts';
import { sortRegion } from '../state/region.ts';

/** A way to seat a unit in a tile: it gives the cells that had to leave, or undefined if it fails. */
interface Offer {
  cost: number;
  take(): Unit[] | undefined;
}

/** Tiles this far from the ideal one are always looked at; further ones only until one has room. */
const SEARCH_RADIUS = 2;
const MAX_EVICTIONS = 2;

/** Looking at a tile takes about this share of the time that weighing a node does. */
const TILE_WORK = 0.3;

export class Seater {
  /** In nodes weighed. */
  work = 0;

  constructor(
    private readonly draft: Draft,
    private readonly objective: Objective,
  ) {}

  /** Moves a hovering cell over the tile where it would do best if there were room. */
  hoverAtBest(unit: Unit): void {
    if (unit.length > 1) return;
    const nodes = nodesOf(unit);
    const costs = promisingTiles(this.draft, unit[0]).map((tile) => ({
      tile,
      cost: this.costOver(unit, nodes, tile),
    }));
    this.costOver(unit, nodes, costs.reduce((best, next) => (next.cost < best.cost ? next : best)).tile);
  }

  /** Gives every unit legal sites, and tells of each node that had to make room. False if some found none. */
  seatAll(units: readonly Unit[], onDisplaced: (node: NodeId) => void): boolean {
    const displaced: Unit[] = [];
    for (const unit of units) {
      const evicted = this.seat(unit, MAX_EVICTIONS);
      if (!evicted) return false;
      displaced.push(...evicted);
      evicted.flatMap(nodesOf).forEach(onDisplaced);
    }
    return displaced.every((unit) => this.seat(unit, 0));
  }

  private costOver(unit: Unit, nodes: NodeId[], [x, y]: Tile): number {
    hoverUnit(this.draft.placement, unit, x, y);
    return this.objective.costOf(nodes);
  }

  private seat(unit: Unit, maxEvictions: number): Unit[] | undefined {
    const { placement, rules } = this.draft;
    const { device } = placement;
    const nodes = sortRegion(this.draft.netlist, nodesOf(unit));
    const [centreX, centreY] = [placement.x(unit[0].lut), placement.y(unit[0].lut)];
    const offers: Offer[] = [];
    for (let radius = 0; radius < Math.max(device.width, device.height); radius++) {
      for (const tile of ring(centreX, centreY, radius)) {
        if (device.tileKind(...tile) !== 'logic' || !rules.takesCells(...tile)) continue;
        this.work += TILE_WORK;
        const first = placement.siteAt(...tile, 0);
        const offer =
          unit[0].carry === NO_NODE
            ? this.offerToCell(unit, first, maxEvictions)
            : this.offerToChain(unit, first);
        if (offer) offers.push({ ...offer, cost: offer.cost + this.costOver(unit, nodes, tile) });
      }
      if (radius < SEARCH_RADIUS) continue;
      for (const offer of offers.splice(0).sort((a, b) => a.cost - b.cost)) {
        const evicted = offer.take();
        if (!evicted) continue;
        for (const node of nodes) this.draft.model.describe(node);
        this.objective.costOf(nodes);
        return evicted;
      }
    }
    return undefined;
  }

  private offerToCell([cell]: Unit, first: Site, maxEvictions: number): Offer | undefined {
    const { draft } = this;
    const { placement } = draft;
    const sites = sitesOfTile(placement, first).filter((own) => !draft.rules.reservedSites.has(own));
    const freeSites = sites.filter((own) => placement.isFree(own));
    const leaving = clashingSites(draft, first, cell.register);
    if (freeSites.length === 0 && leaving.length === 0 && maxEvictions > 0)
      leaving.push(this.cheapestToEvict(sites));
    const site = freeSites.find((own) => own === draft.homeOf(cell.lut)) ?? freeSites.at(0) ?? leaving.at(0);
    const mayAllLeave = leaving.length <= maxEvictions && leaving.every((own) => isEvictable(draft, own));
    if (site === undefined || !mayAllLeave) return undefined;
    return {
      cost: leaving.reduce((sum, own) => sum + this.evictionCost(own), 0),
      take: () => {
        let evicted: Unit[] = [];
        const isSeated = draft.netlist.journal.attempt(() => {
          evicted = leaving.map((own) => evict(draft, own));
          putCell(placement, cell, site);
          return tileIsLegal(placement, site);
        });
        return isSeated ? evicted : undefined;
      },
    };
  }

  private cheapestToEvict(sites: readonly Site[]): Site {
    const costs = sites.map((site) => (isEvictable(this.draft, site) ? this.evictionCost(site) : Infinity));
    return sites[costs.indexOf(Math.min(...costs))];
  }

  private offerToChain(chain: Unit, base: Site): Offer | undefined {
    const { draft } = this;
    const taken = chain
      .map((_, index) => (base + index) as Site)
      .filter((site) => !draft.placement.isFree(site));
    if (!taken.every((site) => site < draft.placement.siteCount && isEvictable(draft, site)))
      return undefined;
    const cost = taken.reduce((sum, site) => sum + this.evictionCost(site), 0);
    return { cost, take: () => claimForChain(draft, chain, base) };
  }

  /** A guess: the cell counts as touched, and its paths grow by half a level. */
  private evictionCost(site: Site): number {
    const { draft, objective } = this;
    const { lut, register } = cellOnSite(draft.placement, site);
    const weight = draft.weights.leaving(lut) + (register === NO_NODE ? 0 : draft.weights.leaving(register));
    const growth = draft.weights.factor(draft.model.levelPs / 2) - 1;
    return (
      (draft.isAtHome(lut) ? objective.prices.touch : 0) +
      objective.prices.wire +
      objective.timingPrice * weight * growth
    );
  }
}

function ring(centreX: number, centreY: number, radius: number): Tile[] {
  const tiles: Tile[] = [];
  for (let dx = -radius; dx <= radius; dx++) {
    const step = Math.abs(dx) === radius ? 1 : 2 * radius;
    for (let dy = -radius; dy <= radius; dy += step) tiles.push([centreX + dx, centreY + dy]);
  }
  return tiles;
}
