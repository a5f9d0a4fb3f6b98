import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import { NEVER } from '../../timing/analysis/analyser.ts';
import { allowedPs, periodOf } from '../objectives.ts';
import type { ByPair, Objective } from '../objectives.ts';
import type { DesignState } from '../state/design-state.ts';

/** What things cost, in percent of the period. */
export interface PriceList {
  /** τ as a share of the period: paths this much shorter than the longest weigh 1/e as much. */
  softness: number;
  /** For each cell that differs from the input. */
  touch: number;
  /** For each cell at all. */
  cell: number;
  /** For wire that takes as long as a level of logic. It keeps the cells with slack from scattering. */
  wire: number;
}

/** exp(delay / τ) must fit a double. */
const MAX_EXPONENT = 600;
/** A limit that is broken weighs no more than e to this power, times its pressure. */
const MAX_EXCESS = 2;
const LEAST_PRESSURE = 0.05;
const MOST_PRESSURE = 20;
/** What a LUT counts as, in touched cells, if only its routes have to change. */
const NEW_ROUTES_TOUCH = 0.2;

/** The cost that the search lowers: the softened period, the softened limits, and the price of change. */
export class CostFunction {
  /** The cost of one unit of path weight. */
  timingPrice = 0;
  /** The objective's period at the last calibration. */
  periodPs = 0;
  prices: PriceList = { softness: 0, touch: 0, cell: 0, wire: 0 };
  /** By pair: a Lagrange multiplier, which rises while the pair breaks its limit. */
  private readonly pressures: ByPair;

  constructor(
    private readonly state: DesignState,
    readonly objective: Objective,
    readonly limitsPs: ByPair,
  ) {
    this.pressures = limitsPs.map(() => LEAST_PRESSURE);
  }

  /**
   * Sets the prices, and scales each pair of groups by its longest path. Without that, a pair would weigh
   * by its number of paths, which grows exponentially with reconvergence. Given `enoughPs`, the objective is only held to that.
   */
  calibrate(prices: PriceList, longest: ByPair, enoughPs?: number): void {
    const { weights } = this.state;
    const periodPs = periodOf(this.objective, longest);
    const longestPs = longest.reduce((mostPs, delayPs) => Math.max(mostPs, delayPs), 0);
    const tauPs = Math.ceil(Math.max(prices.softness * periodPs, longestPs / MAX_EXPONENT));
    this.prices = prices;
    this.periodPs = periodPs;
    this.timingPrice = (100 * tauPs) / periodPs;
    weights.setTau(tauPs);
    longest.forEach(
      (delayPs, pair) => (weights.pairFactors[pair] = delayPs === NEVER ? 0 : Math.exp(-delayPs / tauPs)),
    );
    weights.walkForward();

    longest.forEach((delayPs, pair) => {
      if (delayPs === NEVER) return;
      const cycles = this.objective.cycles[pair];
      const isLimit = cycles === 0 || enoughPs !== undefined;
      const excess =
        (delayPs -
          (cycles > 0 ? allowedPs(this.objective, pair, enoughPs ?? periodPs) : this.limitsPs[pair])) /
        tauPs;
      const pressure = this.pressures[pair] * (excess > 0 ? 1.5 : 0.95);
      this.pressures[pair] = Math.min(Math.max(pressure, LEAST_PRESSURE), MOST_PRESSURE);
      const wanted = (isLimit ? this.pressures[pair] : 1) * Math.exp(Math.min(excess, MAX_EXCESS));
      weights.pairFactors[pair] *= wanted / weights.pairTotals[pair];
    });
    weights.refresh();
  }

  /** The part of the cost that depends on `region`: whole cells, their gates in topological order. */
  costOf(region: readonly NodeId[]): number {
    const { state, prices } = this;
    let wirePs = 0;
    let cost = 0;
    for (const node of region) {
      wirePs += state.model.follow(node);
      const role = state.placement.role(node);
      if (role === Role.Lut) cost += prices.cell + prices.touch * this.touchOf(node);
      else if (role === Role.Register && !state.hasGivenLogic(node)) cost += 0.5 * prices.touch;
    }
    return (
      cost + (prices.wire * wirePs) / state.model.levelPs + this.timingPrice * state.weights.ofRegion(region)
    );
  }

  /** A cell of the input that is gone counts as touched. */
  costOfRemoved(nodes: Iterable<NodeId>): number {
    let cost = 0;
    for (const node of nodes) if (this.state.isRemovedCell(node)) cost += 0.8 * this.prices.touch;
    return cost;
  }

  /** Each step back toward the input earns a little, or none would be taken. */
  private touchOf(lut: NodeId): number {
    const differences = Number(!this.state.isAtHome(lut)) + Number(!this.state.hasGivenLogic(lut));
    if (differences > 0) return 0.6 + 0.2 * differences;
    return this.state.placement.device.cell.routesChoosePins && !this.state.isAsGiven(lut)
      ? NEW_ROUTES_TOUCH
      : 0;
  }
}
