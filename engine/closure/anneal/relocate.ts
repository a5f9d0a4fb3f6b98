import { NO_SITE } from '../../arch/device.ts';
import type { Site } from '../../arch/device.ts';
import { NO_EDGE, NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { CELL_ROLES, Role } from '../../place/placement.ts';
import { exchangesOnto, exchangesToward } from '../../place/exchanges.ts';
import { firstSiteOfTile, isChained, readsCarryBelow, tileIsLegal } from '../../place/tiles.ts';
import type { Random } from '../../support/random.ts';
import type { DesignState } from '../state/design-state.ts';
import type { CostFunction } from './cost-function.ts';

/** Sites whose contents change places, pair by pair and in this order. */
type Exchanges = [Site, Site][];

/** Whole tiles move at this rate: it is the only way for registers to pass others with unlike controls. */
const TILE_MOVE_SHARE = 0.01;
/** A chain has many cells to be drawn by, and is dear to try. */
const CHAIN_MOVE_SHARE = 0.05;

/** Timing-driven placement by exchanges: of two cells, of two tiles, or of the tiles under a carry chain. */
export class Relocator {
  /** Counts the nodes that were weighed. */
  work = 0;

  constructor(
    private readonly state: DesignState,
    private readonly costFunction: CostFunction,
    private readonly random: Random,
    /** Sees a move that would be kept, and may refuse it. */
    private readonly confirm: () => boolean = () => true,
  ) {}

  /** Tries one move of the node's cell, and keeps it if it costs less than `allowance`. */
  tryNear(node: NodeId, allowance: number): boolean {
    const { placement } = this.state;
    const site = placement.siteOf(node);
    if (site === NO_SITE) return false;
    const chained = isChained(placement, site);
    if (chained && this.random.fraction() > CHAIN_MOVE_SHARE) return false;
    const target = this.pickTarget(node);
    if (target === NO_SITE) return false;
    if (placement.device.cell.sideSites && this.random.fraction() >= TILE_MOVE_SHARE)
      return this.tryExchanges(exchangesToward(placement, site, target), allowance);
    if (placement.tileOf(target) === placement.tileOf(site)) return false;
    if (chained || placement.device.cell.sideSites || this.random.fraction() < TILE_MOVE_SHARE)
      return this.tryTiles(site, target, allowance);
    return !isChained(placement, target) && this.tryExchanges([[site, target]], allowance);
  }

  /** Tries to put the node's cell back on the site that it has in the input. */
  tryHome(node: NodeId, allowance: number): boolean {
    const { placement } = this.state;
    const [site, home] = [placement.siteOf(node), this.state.homeOf(node)];
    if (site === NO_SITE || home === NO_SITE || site === home) return false;
    if (placement.device.cell.sideSites)
      return this.tryExchanges(exchangesOnto(placement, site, home), allowance);
    if (isChained(placement, site)) return this.tryTiles(site, home, allowance);
    if (isChained(placement, home)) return false;
    if (this.tryExchanges([[site, home]], allowance)) return true;
    // Whoever has taken the site may do as well on another one close by.
    const aside = placement.isFree(home)
      ? NO_SITE
      : this.siteAround(placement.siteX(home), placement.siteY(home), 1);
    if (aside === NO_SITE || aside === home || !placement.isFree(aside)) return false;
    return this.tryExchanges(
      [
        [home, aside],
        [site, home],
      ],
      allowance,
    );
  }

  /** A site close to the node, or close to something that it is connected to. */
  private pickTarget(node: NodeId): Site {
    const { placement } = this.state;
    const choice = this.random.below(8);
    if (choice < 4) return this.siteAround(placement.x(node), placement.y(node), choice < 2 ? 1 : choice);
    const neighbour = this.pickNeighbour(node);
    if (placement.role(neighbour) === Role.Unplaced) return NO_SITE;
    return this.siteAround(placement.x(neighbour), placement.y(neighbour), 1);
  }

  private pickNeighbour(node: NodeId): NodeId {
    const { netlist } = this.state;
    if (this.random.below(2) === 0 && netlist.faninCount(node) > 0) {
      return netlist.fanin(node, this.random.below(netlist.faninCount(node)));
    }
    let edge = netlist.firstFanout(node);
    for (let skipped = this.random.below(netlist.fanoutCount(node)); skipped > 0; skipped--)
      edge = netlist.nextFanout(edge);
    return edge === NO_EDGE ? node : netlist.sink(edge);
  }

  /** In a random logic tile within `range`: a free site if it has one. */
  private siteAround(centreX: number, centreY: number, range: number): Site {
    const { placement } = this.state;
    const { device } = placement;
    const x = centreX - range + this.random.below(2 * range + 1);
    const y = centreY - range + this.random.below(2 * range + 1);
    if (device.tileKind(x, y) !== 'logic') return NO_SITE;
    const firstSlot = this.random.below(device.slotsPerTile);
    for (let step = 0; step < device.slotsPerTile; step++) {
      const site = placement.siteAt(x, y, (firstSlot + step) % device.slotsPerTile);
      if (placement.isFree(site)) return site;
    }
    return placement.siteAt(x, y, firstSlot);
  }

  /** Moves the tile of `site` to that of `target`, and with it the tiles that a chain joins to it. */
  private tryTiles(site: Site, target: Site, allowance: number): boolean {
    const { placement } = this.state;
    const { device } = placement;
    const slots = device.slotsPerTile;
    let bottom = firstSiteOfTile(placement, site);
    let end = (bottom + slots) as Site;
    const shift = firstSiteOfTile(placement, target) - bottom;
    while (readsCarryBelow(placement, bottom)) bottom = (bottom - slots) as Site;
    while (readsCarryBelow(placement, end)) end = (end + slots) as Site;

    // A shift by one tile passes the displaced tile through the chain; any other overlap would shuffle several.
    const overlaps = Math.abs(shift) < end - bottom;
    if (shift === 0 || (overlaps && Math.abs(shift) !== slots)) return false;
    const [newBottom, newEnd] = [(bottom + shift) as Site, (end + shift) as Site];
    const exchanges: Exchanges = [];
    for (let from = bottom; from < end; from++) {
      const to = (from + shift) as Site;
      if (to < 0 || device.tileKind(placement.siteX(to), placement.siteY(to)) !== 'logic') return false;
      exchanges.push([from, to]);
    }
    if (!(overlaps && shift > 0) && readsCarryBelow(placement, newBottom)) return false;
    if (!(overlaps && shift < 0) && readsCarryBelow(placement, newEnd)) return false;
    return this.tryExchanges(shift > 0 ? exchanges.reverse() : exchanges, allowance);
  }

  private tryExchanges(exchanges: Exchanges, allowance: number): boolean {
    const { state, costFunction } = this;
    const { placement } = state;
    if (exchanges.length === 0) return false;
    const region: NodeId[] = [];
    for (const pair of exchanges) {
      for (const site of pair) {
        if (!state.isMovable(site)) return false;
        for (const role of CELL_ROLES) {
          const node = placement.occupant(site, role);
          if (node !== NO_NODE && !region.includes(node)) region.push(node);
        }
      }
    }
    const { ranks } = state.analyser;
    const rankOf = (node: NodeId): number => (state.netlist.isGate(node) ? ranks[node] : -1);
    region.sort((a, b) => rankOf(a) - rankOf(b));

    this.apply(exchanges);
    const isLegal = this.isLegal(exchanges);
    const after = isLegal ? costFunction.costOf(region) : Infinity;
    this.undo(exchanges);
    if (!isLegal) return false;
    this.work += region.length;
    if (after - costFunction.costOf(region) >= allowance) return false;
    this.apply(exchanges);
    costFunction.costOf(region);
    if (this.confirm()) return true;
    this.undo(exchanges);
    costFunction.costOf(region);
    return false;
  }

  private isLegal(exchanges: Exchanges): boolean {
    const { state } = this;
    const { placement } = state;
    // A tile that moves whole stays legal, unless hard logic holds some sites where it lands.
    const staysLegal = exchanges.length >= placement.device.slotsPerTile && !placement.device.cell.sideSites;
    const checked: number[] = [];
    const isSound = (site: Site): boolean => {
      if (staysLegal || checked.includes(placement.tileOf(site))) return state.isWelcome(site);
      checked.push(placement.tileOf(site));
      return state.isWelcome(site) && tileIsLegal(placement, site);
    };
    return exchanges.every(([a, b]) => isSound(b) && isSound(a));
  }

  private apply(exchanges: Exchanges): void {
    for (const [a, b] of exchanges) this.state.placement.exchange(a, b);
  }

  private undo(exchanges: Exchanges): void {
    for (let i = exchanges.length - 1; i >= 0; i--)
      this.state.placement.exchange(exchanges[i][0], exchanges[i][1]);
  }
}
