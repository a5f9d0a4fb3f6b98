// Finds places for the cells that a move has added or displaced.
import type { Site } from '../../arch/device.ts';
import type { Point as Tile } from '../../buffering/problem.ts';
import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { tileIsLegal } from '../../place/tiles.ts';
import { cellOnSite, nodesOf, putCell, putInTile } from '../pack/cells.ts';
import type { Macro } from '../pack/cells.ts';
import { claimForChain, evict, findVacancy, isEvictable } from '../pack/claim.ts';
import type { DesignState } from '../state/design-state.ts';
import { sortRegion } from '../state/region.ts';
import type { CostFunction } from './cost-function.ts';
import { promisingTiles } from './promising-tiles.ts';

/** A way to legalise a macro in a tile: it gives the cells that had to leave, or undefined if it fails. */
interface Offer {
  cost: number;
  take(): Macro[] | undefined;
}

/** Tiles this far from the ideal one are always looked at; further ones only until one has room. */
const SEARCH_RADIUS = 2;
const MAX_EVICTIONS = 2;

/** Looking at a tile takes about this share of the time that weighing a node does. */
const TILE_WORK = 0.3;

export class Legaliser {
  /** In nodes weighed. */
  work = 0;

  constructor(
    private readonly state: DesignState,
    private readonly costFunction: CostFunction,
  ) {}

  /** Moves an unplaced cell to the tile where it would do best if there were room. */
  moveToBestTile(macro: Macro): void {
    if (macro.length > 1) return;
    const nodes = nodesOf(macro);
    const costs = promisingTiles(this.state, macro[0]).map((tile) => ({
      tile,
      cost: this.costOver(macro, nodes, tile),
    }));
    this.costOver(macro, nodes, costs.reduce((best, next) => (next.cost < best.cost ? next : best)).tile);
  }

  /** Gives every macro legal sites, and tells of each node that had to make room. False if some found none. */
  legaliseAll(macros: readonly Macro[], onDisplaced: (node: NodeId) => void): boolean {
    const displaced: Macro[] = [];
    for (const macro of macros) {
      const evicted = this.legalise(macro, MAX_EVICTIONS);
      if (!evicted) return false;
      displaced.push(...evicted);
      evicted.flatMap(nodesOf).forEach(onDisplaced);
    }
    return displaced.every((macro) => this.legalise(macro, 0));
  }

  private costOver(macro: Macro, nodes: NodeId[], [x, y]: Tile): number {
    putInTile(this.state.placement, macro, x, y);
    return this.costFunction.costOf(nodes);
  }

  private legalise(macro: Macro, maxEvictions: number): Macro[] | undefined {
    const { placement, rules } = this.state;
    const { device } = placement;
    const nodes = sortRegion(this.state.netlist, nodesOf(macro));
    const [centreX, centreY] = [placement.x(macro[0].lut), placement.y(macro[0].lut)];
    const offers: Offer[] = [];
    for (let radius = 0; radius < Math.max(device.width, device.height); radius++) {
      for (const tile of ring(centreX, centreY, radius)) {
        if (device.tileKind(...tile) !== 'logic' || !rules.takesCells(...tile)) continue;
        this.work += TILE_WORK;
        const first = placement.siteAt(...tile, 0);
        const offer =
          macro[0].carry === NO_NODE
            ? this.offerToCell(macro, first, maxEvictions)
            : this.offerToChain(macro, first);
        if (offer) offers.push({ ...offer, cost: offer.cost + this.costOver(macro, nodes, tile) });
      }
      if (radius < SEARCH_RADIUS) continue;
      for (const offer of offers.splice(0).sort((a, b) => a.cost - b.cost)) {
        const evicted = offer.take();
        if (!evicted) continue;
        for (const node of nodes) this.state.model.describe(node);
        this.costFunction.costOf(nodes);
        return evicted;
      }
    }
    return undefined;
  }

  private offerToCell([cell]: Macro, first: Site, maxEvictions: number): Offer | undefined {
    const { state } = this;
    const { placement } = state;
    const vacancy = findVacancy(state, cell, first, {
      maxEvictions,
      evictionCost: (own) => this.evictionCost(own),
    });
    if (!vacancy) return undefined;
    const { site, leaving } = vacancy;
    return {
      cost: leaving.reduce((sum, own) => sum + this.evictionCost(own), 0),
      take: () => {
        let evicted: Macro[] = [];
        const isPlaced = state.netlist.journal.attempt(() => {
          evicted = leaving.map((own) => evict(state, own));
          putCell(placement, cell, site);
          return tileIsLegal(placement, site);
        });
        return isPlaced ? evicted : undefined;
      },
    };
  }

  private offerToChain(chain: Macro, base: Site): Offer | undefined {
    const { state } = this;
    const taken = chain
      .map((_, index) => (base + index) as Site)
      .filter((site) => !state.placement.isFree(site));
    if (!taken.every((site) => site < state.placement.siteCount && isEvictable(state, site)))
      return undefined;
    const cost = taken.reduce((sum, site) => sum + this.evictionCost(site), 0);
    return { cost, take: () => claimForChain(state, chain, base) };
  }

  /** A guess: the cell counts as touched, and its paths grow by half a level. */
  private evictionCost(site: Site): number {
    const { state, costFunction } = this;
    const { lut, register } = cellOnSite(state.placement, site);
    const weight = state.weights.leaving(lut) + (register === NO_NODE ? 0 : state.weights.leaving(register));
    const growth = state.weights.factor(state.model.levelPs / 2) - 1;
    return (
      (state.isAtHome(lut) ? costFunction.prices.touch : 0) +
      costFunction.prices.wire +
      costFunction.timingPrice * weight * growth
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
