// Simulated annealing over placement and logic together, on predicted delays.
import type { Random } from '../../support/random.ts';
import type { Repertoire } from '../moves/repertoire.ts';
import { restore } from '../moves/restore.ts';
import { overrunOf, periodOf } from '../objectives.ts';
import type { ByPair, Objective } from '../objectives.ts';
import type { DesignState } from '../state/design-state.ts';
import { cloneLayout } from '../state/layout.ts';
import type { Layout } from '../state/layout.ts';
import { measurePerturbation } from '../state/perturbation.ts';
import type { Perturbation } from '../state/perturbation.ts';
import { CostFunction } from './cost-function.ts';
import { Pivots } from './pivots.ts';
import { Relocator } from './relocate.ts';
import { valueAt } from './schedule.ts';
import type { Pass } from './schedule.ts';
import { Trials } from './trial.ts';

/** A state that the search has reached, by its predicted delays. */
export interface ParetoPoint {
  periodPs: number;
  touchedCells: number;
  addedCells: number;
}

export interface AnnealRequest {
  pass: Pass;
  objective: Objective;
  /** A shorter period than this is worth nothing. */
  enoughPs: number;
  /** What the other paths are steered under, and what they must keep to. */
  wantedLimitsPs: ByPair;
  limitsPs: ByPair;
  /** The price of a cell to start from. It follows the use of the budget. */
  cellPrice: number;
  moves: Repertoire;
  random: Random;
  /** Called before each step with the work done so far. Returning false ends the pass. */
  onStep(work: number, best: Best): boolean;
}

export interface Annealed extends Best {
  /** Whether it is better than the state that the search began with. */
  isProgress: boolean;
  cellPrice: number;
  work: number;
}

/** Tries in one step, for each unit of its size. */
const RELOCATIONS = 40;
const TRIALS = 3;
/**
 * The path weights are computed afresh after one kept move for so many nodes. That walks the whole netlist, and in
 * a large one, moves seldom meet. Outside a greedy pass, it takes this many relocations to count as one.
 */
const NODES_PER_STALE_MOVE = 6000;
const STALE_RELOCATIONS = 16;
/** In percent of the period: a step that gains less has stalled. */
const LEAST_STEP_GAIN = 0.1;
/** A greedy pass tries an untouched cell only if its paths are worth this many times the price of touching it. */
const LEAST_PIVOT_WORTH = 2;
/** When cells are dear, this share of the trials looks anywhere for one to free. */
const RECOVERY_SHARE = 0.15;
/** In percent of the period, as all prices are. */
export const LEAST_CELL_PRICE = 0.002;
const MOST_CELL_PRICE = 1;
const CELL_PRICE_STEP = 1.03;
const WIRE_PRICE = 0.0002;
/** A state that breaks a limit by 1% counts as 100% slower. */
const OVERRUN_PRICE = 1e4;

/** Measured costs in microseconds. Counting work and not time is what makes a run repeatable. */
const WORK = { relocatedNode: 1.4, triedNode: 24, walkedEdge: 0.06, walkedPair: 0.02 };

export interface Best extends ParetoPoint {
  layout: Layout;
  cost: number;
  keepsLimits: boolean;
}

export function anneal(state: DesignState, request: AnnealRequest): Annealed {
  return new Annealer(state, request).run();
}

class Annealer {
  private readonly costFunction: CostFunction;
  private readonly relocator: Relocator;
  private readonly trials: Trials;
  private cellPrice: number;
  private walks = 0;
  private staleMoves = 0;

  constructor(
    private readonly state: DesignState,
    private readonly request: AnnealRequest,
  ) {
    this.costFunction = new CostFunction(state, request.objective, request.wantedLimitsPs);
    this.relocator = new Relocator(state, this.costFunction, request.random);
    this.trials = new Trials(
      state,
      this.costFunction,
      state.rules.maxAddedCells - measurePerturbation(state).added,
    );
    this.cellPrice = request.cellPrice;
  }

  run(): Annealed {
    const { pass, enoughPs, moves, onStep } = this.request;
    let survey = this.measure();
    const first = survey.best;
    // The ramps of a greedy pass move on only while it gains nothing.
    let stalls = 0;
    const shareDone = (): number => Math.max(this.work / pass.work, stalls / (pass.stalls ?? Infinity));
    for (let share = 0; share < 1 && onStep(this.work, survey.best); share = shareDone()) {
      if (!pass.isTidying && survey.best.keepsLimits && survey.best.periodPs <= enoughPs) break;
      this.setPrices(share, survey.longest, survey.perturbation);
      const pivots = new Pivots(
        this.state,
        survey.perturbation.touched,
        this.request.random,
        this.leastPivotWeight(),
      );
      const temperature = valueAt(pass.temperature, share);
      if (moves.relocates) this.relocate(pivots, temperature);
      if (moves.logic.size > 0) this.changeLogic(pivots, temperature);
      const { best } = survey;
      survey = this.measure(best);
      if (survey.best.cost > best.cost - LEAST_STEP_GAIN) stalls++;
    }
    return { ...survey.best, isProgress: survey.best !== first, cellPrice: this.cellPrice, work: this.work };
  }

  private get stepSize(): number {
    return this.request.pass.stepSize ?? Math.sqrt(this.state.netlist.nodeCount);
  }

  private get work(): number {
    const { netlist, analyser } = this.state;
    const walkWork =
      WORK.walkedEdge * netlist.edgeCount + WORK.walkedPair * analyser.launchCount * analyser.groupCount;
    return (
      WORK.relocatedNode * this.relocator.work + WORK.triedNode * this.trials.work + walkWork * this.walks
    );
  }

  /** Times the state by its longest paths, and keeps a copy if it is the best so far. */
  private measure(best?: Best): { longest: ByPair; perturbation: Perturbation; best: Best } {
    const { state } = this;
    const { objective, enoughPs, limitsPs, pass } = this.request;
    state.analyser.analyse();
    const longest = state.analyser.longestPaths();
    const perturbation = measurePerturbation(state);
    const point = {
      periodPs: periodOf(objective, longest),
      touchedCells: perturbation.touchedCells,
      addedCells: perturbation.added,
    };
    const overrun = overrunOf(longest, limitsPs, objective);
    const lateness = Math.log(Math.max(point.periodPs, enoughPs));
    const cost =
      (pass.isTidying ? OVERRUN_PRICE : 100) * lateness +
      OVERRUN_PRICE * overrun +
      pass.touchPrice[1] * point.touchedCells;
    if (best && best.cost <= cost) return { longest, perturbation, best };
    return {
      longest,
      perturbation,
      best: { ...point, cost, keepsLimits: overrun === 0, layout: cloneLayout(state) },
    };
  }

  /** Cells get dearer while more are in use than this stage of the pass allows, so that the best uses get them. */
  private setPrices(share: number, longest: ByPair, { added }: Perturbation): void {
    const { pass, enoughPs } = this.request;
    const isOverBudget = added > this.state.rules.maxAddedCells * valueAt(pass.cellShare, share);
    const price = this.cellPrice * (isOverBudget ? CELL_PRICE_STEP : 1 / CELL_PRICE_STEP);
    this.cellPrice = Math.min(Math.max(price, LEAST_CELL_PRICE), MOST_CELL_PRICE);
    const prices = {
      softness: valueAt(pass.softness, share),
      touch: valueAt(pass.touchPrice, share),
      cell: this.cellPrice,
      wire: WIRE_PRICE,
    };
    this.costFunction.calibrate(prices, longest, pass.isTidying ? enoughPs : undefined);
    this.walks += 4;
    this.staleMoves = 0;
  }

  private leastPivotWeight(): number {
    const { prices, timingPrice } = this.costFunction;
    return this.request.pass.stalls ? (LEAST_PIVOT_WORTH * prices.touch) / timingPrice : 0;
  }

  private relocate(pivots: Pivots, temperature: number): void {
    const { pass, random } = this.request;
    for (let tries = RELOCATIONS * this.stepSize; tries > 0; tries--) {
      const isUndo = random.fraction() < pass.undoShare;
      const node = isUndo ? pivots.touched() : pivots.critical();
      if (node === undefined) continue;
      const allowance = this.allowance(temperature);
      const isKept = isUndo
        ? this.relocator.tryHome(node, allowance)
        : this.relocator.tryNear(node, allowance);
      if (isKept) this.age(pass.stalls ? 1 : 1 / STALE_RELOCATIONS);
    }
    this.refresh();
  }

  private changeLogic(pivots: Pivots, temperature: number): void {
    const { pass, random, moves } = this.request;
    const areCellsDear = this.cellPrice > 2 * this.costFunction.prices.touch;
    for (let tries = TRIALS * this.stepSize; tries > 0; tries--) {
      const isUndo = random.fraction() < 2 * pass.undoShare;
      const isRecovery = areCellsDear && random.fraction() < RECOVERY_SHARE;
      const pivot = isUndo ? pivots.touched() : isRecovery ? pivots.any() : pivots.critical();
      // Any kind of move may undo another, as a backward one does a forward one.
      const move = isUndo && random.below(2) === 0 ? restore : moves.logic.draw(random);
      if (pivot === undefined || move === undefined) continue;
      const isKept = this.trials.attempt({ move, pivot, seed: random.word() }, this.allowance(temperature));
      // A changed netlist is also sorted anew.
      if (isKept && this.age(1)) this.walks++;
    }
  }

  /** Metropolis's rule: the most that the next move may cost. */
  private allowance(temperature: number): number {
    return -temperature * Math.log(1 - this.request.random.fraction());
  }

  /** Counts kept moves. Returns whether they were enough to compute the weights afresh. */
  private age(moves: number): boolean {
    this.staleMoves += moves;
    const isStale = this.staleMoves >= Math.ceil(this.state.netlist.nodeCount / NODES_PER_STALE_MOVE);
    if (isStale) this.refresh();
    return isStale;
  }

  private refresh(): void {
    this.staleMoves = 0;
    this.state.weights.refresh();
    this.walks++;
  }
}
