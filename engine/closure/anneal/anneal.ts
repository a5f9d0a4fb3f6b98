// Simulated annealing over placement and logic together, on predicted delays.
import type { Random } from '../../support/random.ts';
import { takeCensus } from '../state/perturbation.ts';
import type { Census } from '../state/perturbation.ts';
import type { Draft } from '../state/design-state.ts';
import { overrunOf, periodOf } from '../objectives.ts';
import type { Aim, ByPair } from '../objectives.ts';
import { cloneLayout } from '../state/layout.ts';
import type { Layout } from '../state/layout.ts';
import type { Move } from '../moves/move.ts';
import { restore } from '../moves/restore.ts';
import { Objective } from './cost-function.ts';
import { Relocator } from './relocate.ts';
import type { Sampler } from '../../support/sampler.ts';
import { valueAt } from './schedule.ts';
import type { Pass } from './schedule.ts';
import { Subjects } from './pivots.ts';
import { Trials } from './trial.ts';

/** A state that the search has reached, by its predicted delays. */
export interface Waypoint {
  periodPs: number;
  touchedCells: number;
  addedCells: number;
}

export interface SearchRequest {
  pass: Pass;
  aim: Aim;
  /** A shorter period than this is worth nothing. */
  enoughPs: number;
  /** What the other paths are steered under, and what they must keep to. */
  wantedLimitsPs: ByPair;
  limitsPs: ByPair;
  /** The price of a cell to start from. It follows the use of the budget. */
  cellPrice: number;
  moves: Sampler<Move>;
  random: Random;
  /** Called before each step with the share of the pass that is done. Returning false ends the search. */
  onStep(share: number, best: Waypoint): boolean;
}

export interface Found extends Waypoint {
  layout: Layout;
  /** Whether it is better than the state that the search began with. */
  isProgress: boolean;
  cellPrice: number;
  work: number;
}

/** Tries in one step, for each unit of the square root of the netlist's size. */
const RELOCATIONS = 40;
const TRIALS = 3;
/** The path weights are computed afresh after this many relocations were kept. */
const STALE_RELOCATIONS = 16;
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
const WORK = { relocatedNode: 1.4, triedNode: 24, walkedEdge: 0.04, walkedEdgeAndGroup: 0.01 };

interface Best extends Waypoint {
  layout: Layout;
  cost: number;
  keepsLimits: boolean;
}

export function search(draft: Draft, request: SearchRequest): Found {
  return new Search(draft, request).run();
}

class Search {
  private readonly objective: Objective;
  private readonly relocator: Relocator;
  private readonly trials: Trials;
  private cellPrice: number;
  private walks = 0;

  constructor(
    private readonly draft: Draft,
    private readonly request: SearchRequest,
  ) {
    this.objective = new Objective(draft, request.aim, request.wantedLimitsPs);
    this.relocator = new Relocator(draft, this.objective, request.random);
    this.trials = new Trials(draft, this.objective, draft.rules.maxAddedCells - takeCensus(draft).added);
    this.cellPrice = request.cellPrice;
  }

  run(): Found {
    const { pass, enoughPs, onStep } = this.request;
    let state = this.survey();
    const first = state.best;
    for (let share = 0; share < 1 && onStep(share, state.best); share = this.work / pass.work) {
      if (!pass.isTidying && state.best.keepsLimits && state.best.periodPs <= enoughPs) break;
      this.setPrices(share, state.longest, state.census);
      const subjects = new Subjects(this.draft, state.census.touched, this.request.random);
      const temperature = valueAt(pass.temperature, share);
      this.relocate(subjects, temperature);
      this.changeLogic(subjects, temperature);
      state = this.survey(state.best);
    }
    return { ...state.best, isProgress: state.best !== first, cellPrice: this.cellPrice, work: this.work };
  }

  private get work(): number {
    const { netlist, analyser } = this.draft;
    const walkWork = netlist.edgeCount * (WORK.walkedEdge + WORK.walkedEdgeAndGroup * analyser.groupCount);
    return (
      WORK.relocatedNode * this.relocator.work + WORK.triedNode * this.trials.work + walkWork * this.walks
    );
  }

  /** Times the draft by its longest paths, and keeps a copy if it is the best so far. */
  private survey(best?: Best): { longest: ByPair; census: Census; best: Best } {
    const { draft } = this;
    const { aim, enoughPs, limitsPs, pass } = this.request;
    draft.analyser.analyse();
    const longest = draft.analyser.longestPaths();
    const census = takeCensus(draft);
    const point = {
      periodPs: periodOf(aim, longest),
      touchedCells: census.touched.length,
      addedCells: census.added,
    };
    const overrun = overrunOf(longest, limitsPs, aim);
    const lateness = Math.log(Math.max(point.periodPs, enoughPs));
    const cost =
      (pass.isTidying ? OVERRUN_PRICE : 100) * lateness +
      OVERRUN_PRICE * overrun +
      pass.touchPrice[1] * point.touchedCells;
    if (best && best.cost <= cost) return { longest, census, best };
    return {
      longest,
      census,
      best: { ...point, cost, keepsLimits: overrun === 0, layout: cloneLayout(draft) },
    };
  }

  /** Cells get dearer while more are in use than this stage of the pass allows, so that the best uses get them. */
  private setPrices(share: number, longest: ByPair, { added }: Census): void {
    const { pass, enoughPs } = this.request;
    const isOverBudget = added > this.draft.rules.maxAddedCells * valueAt(pass.cellShare, share);
    const price = this.cellPrice * (isOverBudget ? CELL_PRICE_STEP : 1 / CELL_PRICE_STEP);
    this.cellPrice = Math.min(Math.max(price, LEAST_CELL_PRICE), MOST_CELL_PRICE);
    const prices = {
      softness: valueAt(pass.softness, share),
      touch: valueAt(pass.touchPrice, share),
      cell: this.cellPrice,
      wire: WIRE_PRICE,
    };
    this.objective.calibrate(prices, longest, pass.isTidying ? enoughPs : undefined);
    this.walks += 4;
  }

  private relocate(subjects: Subjects, temperature: number): void {
    const { pass, random } = this.request;
    let kept = 0;
    for (let tries = RELOCATIONS * Math.sqrt(this.draft.netlist.nodeCount); tries > 0; tries--) {
      const isUndo = random.fraction() < pass.undoShare;
      const node = isUndo ? subjects.touched() : subjects.critical();
      if (node === undefined) continue;
      const allowance = this.allowance(temperature);
      const isKept = isUndo
        ? this.relocator.tryHome(node, allowance)
        : this.relocator.tryNear(node, allowance);
      if (isKept && ++kept % STALE_RELOCATIONS === 0) this.refresh();
    }
    this.refresh();
  }

  private changeLogic(subjects: Subjects, temperature: number): void {
    const { pass, random, moves } = this.request;
    const areCellsDear = this.cellPrice > 2 * this.objective.prices.touch;
    for (let tries = TRIALS * Math.sqrt(this.draft.netlist.nodeCount); tries > 0; tries--) {
      const isUndo = random.fraction() < 2 * pass.undoShare;
      const isRecovery = areCellsDear && random.fraction() < RECOVERY_SHARE;
      const subject = isUndo ? subjects.touched() : isRecovery ? subjects.any() : subjects.critical();
      // Any kind of move may undo another, as a backward one does a forward one.
      const move = isUndo && random.below(2) === 0 ? restore : moves.draw(random);
      if (subject === undefined || move === undefined) continue;
      if (!this.trials.attempt({ move, subject, seed: random.word() }, this.allowance(temperature))) continue;
      this.refresh();
      this.walks++;
    }
  }

  /** Metropolis's rule: the most that the next move may cost. */
  private allowance(temperature: number): number {
    return -temperature * Math.log(1 - this.request.random.fraction());
  }

  private refresh(): void {
    this.draft.weights.refresh();
    this.walks++;
  }
}
