// The closure loop: search on predicted delays, route, and keep the round only if it is better.
import type { Routes } from '../arch/routing-graph.ts';
import type { Wiring } from '../arch/wiring.ts';
import type { SolverFactory } from '../logic/sat/solver.ts';
import type { NodeId } from '../netlist/types.ts';
import { Random } from '../support/random.ts';
import type { Sampler } from '../support/sampler.ts';
import { LEAST_CELL_PRICE, search } from './anneal/anneal.ts';
import type { ParetoPoint } from './anneal/anneal.ts';
import { fitDelayModel } from './anneal/fit-delay-model.ts';
import { scheduleFor, touchPriceFor } from './anneal/schedule.ts';
import type { Pass } from './anneal/schedule.ts';
import type { Move } from './moves/move.ts';
import { repertoire } from './moves/repertoire.ts';
import { Objectives, overrunOf, periodOf } from './objectives.ts';
import type { ByPair, Objective } from './objectives.ts';
import { reroute } from './routing/reroute.ts';
import { DesignState } from './state/design-state.ts';
import type { ClosureProblem } from './state/design-state.ts';
import type { Layout } from './state/layout.ts';
import { measurePerturbation } from './state/perturbation.ts';

export interface ClosureSettings {
  wiring: Wiring;
  /** By clock net. With none at all, closure goes as far as pays. */
  targetsPs: ReadonlyMap<NodeId, number>;
  newSolver: SolverFactory;
  seed: number;
  /** How much searching to do, roughly in microseconds. Routing may add half as much again. */
  work: number;
  /** Asked often. Once it says so, closure routes what it has and ends. */
  isOutOfTime(): boolean;
  onProgress(share: number, objective: Objective, periodPs: number): void;
}

/** A routed layout, with exact delays. */
export interface Round {
  layout: Layout;
  routes: Routes;
  longest: ByPair;
  touchedCells: number;
  addedCells: number;
}

export interface Closure {
  /** What was worked on, the most urgent first. None if nothing is timed, or all targets are met. */
  objectives: Objective[];
  /** Each is better than the one before, and all keep the limits. The first is the input. */
  rounds: Round[];
  /** The states that the search for the first objective passed through. */
  paretoPoints: ParetoPoint[];
}

/** The share of the work that the first objective gets, if there are others. */
const FIRST_OBJECTIVE_SHARE = 0.85;
/** The search stays this far under the limits where it can, to leave the router some room. */
const WANTED_MARGIN = 0.04;
const LEAST_MARGIN = 0.015;
/** A round must gain this share of the period to count as faster. */
const LEAST_GAIN = 0.001;
/** Where no target is met, taking changes back may cost this share of the period. */
const TIDYING_LOSS = 0.003;
/** When a prediction met the target and its routes did not, the pass is taken up again, aiming this much lower each time. */
const RESUMPTIONS = 6;
const RESUMPTION_STEP = 0.003;
/** As shares of the search's work: what routing may spend on better routes in one round, and on all rounds. */
const ROUND_ROUTING_SHARE = 0.06;
const ROUTING_SHARE = 0.5;

export function closeTiming(problem: ClosureProblem, settings: ClosureSettings): Closure {
  return new Closer(problem, settings).run();
}

/** How good a round is, for choosing between those of several closures of one design. Lower is better. */
export function costOfRound(
  { longest, touchedCells }: Round,
  objectives: readonly Objective[],
  cellCount: number,
): number {
  const costs = objectives.map((objective, rank) => {
    const periodPs = periodOf(objective, longest);
    if (objective.targetPs === undefined) return (rank === 0 ? 100 : 10) * Math.log(periodPs);
    return periodPs <= objective.targetPs ? 0 : 100 * (1 + Math.log(periodPs / objective.targetPs));
  });
  return costs.reduce((sum, cost) => sum + cost, touchPriceFor(cellCount) * touchedCells);
}

class Closer {
  private readonly objectives: Objectives;
  private readonly rounds: Round[];
  private readonly paretoPoints: ParetoPoint[] = [];
  private readonly random: Random;
  private readonly moves: Sampler<Move>;
  private readonly cellCount: number;
  private cellPrice = LEAST_CELL_PRICE;
  private workDone = 0;
  private routingWork = 0;

  constructor(
    private readonly problem: ClosureProblem,
    private readonly settings: ClosureSettings,
  ) {
    const state = new DesignState(problem, problem.input);
    this.objectives = new Objectives(state.analyser, settings.targetsPs);
    this.rounds = [roundOf(state, settings.wiring.inputRoutes)];
    this.random = new Random(settings.seed);
    this.moves = repertoire(problem.rules.isRetimingOnly, settings.newSolver);
    this.cellCount = measurePerturbation(state).cells;
  }

  private get best(): Round {
    return this.rounds[this.rounds.length - 1];
  }

  /** On a crowded die, routing takes the work that later passes would have had. */
  private get isOverspent(): boolean {
    return this.workDone + this.routingWork > (1 + ROUTING_SHARE) * this.settings.work;
  }

  run(): Closure {
    const { objectives, settings } = this;
    for (const [rank, objective] of objectives.ranked.entries()) {
      const objectivesLeft = objectives.ranked.length - rank;
      const share = rank === 0 && objectivesLeft > 1 ? FIRST_OBJECTIVE_SHARE : 1 / objectivesLeft;
      const work =
        share * Math.max(settings.work - this.workDone, (1 - FIRST_OBJECTIVE_SHARE) * settings.work);
      const { improving, tidying } = scheduleFor(
        this.cellCount,
        work,
        rank === 0 || objective.targetPs !== undefined,
      );
      const start = this.best;
      this.improve(objective, improving);
      if (this.best !== start) this.tidy(objective, tidying, start);
      objectives.holdAt(objective, periodOf(objective, this.best.longest));
    }
    return { objectives: objectives.ranked, rounds: this.rounds, paretoPoints: this.paretoPoints };
  }

  /** Each pass goes on from the last that could be routed, even if that was no better: the wire model has learnt from it. */
  private improve(objective: Objective, passes: readonly Pass[]): void {
    const targetPs = objective.targetPs ?? 0;
    const start = this.best;
    let latest = start;
    for (const pass of passes) {
      const end = this.workDone + pass.work;
      for (let resumption = 0; resumption <= RESUMPTIONS && this.workDone < end; resumption++) {
        const bestPs = periodOf(objective, this.best.longest);
        if (bestPs <= targetPs || this.settings.isOutOfTime()) return;
        if (this.isOverspent && latest !== start) return;
        const enoughPs = targetPs * (1 - RESUMPTION_STEP * resumption);
        latest = this.runRound(objective, latest, pass, enoughPs) ?? this.best;
        if (this.achieves(latest, objective, Math.max(targetPs, (1 - LEAST_GAIN) * bestPs)))
          this.rounds.push(latest);
      }
    }
  }

  /** Takes back the changes that the period reached does not need. */
  private tidy(objective: Objective, passes: readonly Pass[], start: Round): void {
    const reachedPs = Math.max(periodOf(objective, this.best.longest), objective.targetPs ?? 0);
    const allowedPs =
      reachedPs === objective.targetPs
        ? reachedPs
        : Math.min(reachedPs * (1 + TIDYING_LOSS), periodOf(objective, start.longest) * (1 - LEAST_GAIN));
    let latest = this.best;
    for (const pass of passes) {
      if (this.settings.isOutOfTime()) return;
      latest = this.runRound(objective, latest, pass, reachedPs) ?? this.best;
      if (this.achieves(latest, objective, allowedPs) && latest.touchedCells < this.best.touchedCells)
        this.rounds.push(latest);
    }
  }

  private achieves({ longest }: Round, objective: Objective, periodPs: number): boolean {
    return periodOf(objective, longest) <= periodPs && overrunOf(longest, this.objectives.limitsPs) === 0;
  }

  /** Undefined if what the search found cannot be routed. */
  private runRound(objective: Objective, from: Round, pass: Pass, enoughPs: number): Round | undefined {
    const { problem, settings } = this;
    const { limitsPs } = this.objectives;
    const state = new DesignState(problem, from.layout);
    const isInput = from === this.rounds[0];
    const predicted = fitDelayModel(state, objective, limitsPs, !isInput);
    // A path that keeps its limit need not get shorter than it is: it may have no way to.
    const under = (margin: number): ByPair =>
      limitsPs.map((limitPs, pair) =>
        Math.max(limitPs * (1 - margin), predicted[pair] <= limitPs ? predicted[pair] : 0),
      );
    const found = search(state, {
      pass,
      objective,
      enoughPs,
      wantedLimitsPs: under(WANTED_MARGIN),
      limitsPs: under(LEAST_MARGIN),
      cellPrice: this.cellPrice,
      moves: this.moves,
      random: this.random,
      onStep: (share, best) => this.follow(objective, best, this.workDone + share * pass.work),
    });
    this.workDone += found.work;
    this.cellPrice = found.cellPrice;
    if (
      !found.isProgress &&
      from === this.best &&
      periodOf(objective, predicted) >= periodOf(objective, from.longest)
    )
      return from;

    const routed = new DesignState(problem, found.layout);
    const { routes, work } = reroute(routed, {
      wiring: settings.wiring,
      routes: from.routes,
      objective,
      limitsPs,
      enoughPs,
      work: ROUND_ROUTING_SHARE * settings.work,
      isOutOfTime: settings.isOutOfTime,
    });
    this.routingWork += work;
    return routes && roundOf(routed, routes);
  }

  private follow(
    objective: Objective,
    { periodPs, touchedCells, addedCells }: ParetoPoint,
    work: number,
  ): boolean {
    const { settings, paretoPoints } = this;
    if (objective === this.objectives.ranked[0] && periodPs !== paretoPoints.at(-1)?.periodPs)
      paretoPoints.push({ periodPs, touchedCells, addedCells });
    settings.onProgress(Math.min(1, work / settings.work), objective, periodPs);
    return !settings.isOutOfTime();
  }
}

function roundOf(state: DesignState, routes: Routes): Round {
  const { netlist, placement, delays, lineage, moves } = state;
  const { touched, added } = measurePerturbation(state);
  const layout = { netlist, placement, delays, lineage, moves };
  return {
    layout,
    routes,
    longest: state.analyser.longestPaths(),
    touchedCells: touched.length,
    addedCells: added,
  };
}
