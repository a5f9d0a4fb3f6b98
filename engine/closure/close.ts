// The closure loop: search on predicted delays, route, and keep the round only if it is better.
import type { Routes } from '../arch/routing-graph.ts';
import type { Wiring } from '../arch/wiring.ts';
import type { NodeId } from '../netlist/types.ts';
import type { SolverFactory } from '../logic/sat/solver.ts';
import { Random } from '../support/random.ts';
import { takeCensus } from './state/perturbation.ts';
import { Draft } from './state/design-state.ts';
import type { Brief } from './state/design-state.ts';
import { Goals, overrunOf, periodOf } from './objectives.ts';
import type { Aim, ByPair } from './objectives.ts';
import type { Layout } from './state/layout.ts';
import type { Move } from './moves/move.ts';
import { repertoire } from './moves/repertoire.ts';
import { reroute } from './routing/reroute.ts';
import type { Sampler } from '../support/sampler.ts';
import { scheduleFor, touchPriceFor } from './anneal/schedule.ts';
import type { Pass } from './anneal/schedule.ts';
import { LEAST_CELL_PRICE, search } from './anneal/anneal.ts';
import type { Waypoint } from './anneal/anneal.ts';
import { teachModel } from './anneal/fit-delay-model.ts';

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
  onProgress(share: number, aim: Aim, periodPs: number): void;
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
  aims: Aim[];
  /** Each is better than the one before, and all keep the limits. The first is the input. */
  rounds: Round[];
  /** The states that the search for the first aim passed through. */
  waypoints: Waypoint[];
}

/** The share of the work that the first aim gets, if there are others. */
const FIRST_AIM_SHARE = 0.85;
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

export function closeTiming(brief: Brief, settings: ClosureSettings): Closure {
  return new Closer(brief, settings).run();
}

/** How good a round is, for choosing between those of several closures of one design. Lower is better. */
export function costOfRound(
  { longest, touchedCells }: Round,
  aims: readonly Aim[],
  cellCount: number,
): number {
  const costs = aims.map((aim, rank) => {
    const periodPs = periodOf(aim, longest);
    if (aim.targetPs === undefined) return (rank === 0 ? 100 : 10) * Math.log(periodPs);
    return periodPs <= aim.targetPs ? 0 : 100 * (1 + Math.log(periodPs / aim.targetPs));
  });
  return costs.reduce((sum, cost) => sum + cost, touchPriceFor(cellCount) * touchedCells);
}

class Closer {
  private readonly goals: Goals;
  private readonly rounds: Round[];
  private readonly waypoints: Waypoint[] = [];
  private readonly random: Random;
  private readonly moves: Sampler<Move>;
  private readonly cellCount: number;
  private cellPrice = LEAST_CELL_PRICE;
  private workDone = 0;
  private routingWork = 0;

  constructor(
    private readonly brief: Brief,
    private readonly settings: ClosureSettings,
  ) {
    const draft = new Draft(brief, brief.input);
    this.goals = new Goals(draft.analyser, settings.targetsPs);
    this.rounds = [roundOf(draft, settings.wiring.inputRoutes)];
    this.random = new Random(settings.seed);
    this.moves = repertoire(brief.rules.isRetimingOnly, settings.newSolver);
    this.cellCount = takeCensus(draft).cells;
  }

  private get best(): Round {
    return this.rounds[this.rounds.length - 1];
  }

  /** On a crowded die, routing takes the work that later passes would have had. */
  private get isOverspent(): boolean {
    return this.workDone + this.routingWork > (1 + ROUTING_SHARE) * this.settings.work;
  }

  run(): Closure {
    const { goals, settings } = this;
    for (const [rank, aim] of goals.aims.entries()) {
      const aimsLeft = goals.aims.length - rank;
      const share = rank === 0 && aimsLeft > 1 ? FIRST_AIM_SHARE : 1 / aimsLeft;
      const work = share * Math.max(settings.work - this.workDone, (1 - FIRST_AIM_SHARE) * settings.work);
      const { improving, tidying } = scheduleFor(
        this.cellCount,
        work,
        rank === 0 || aim.targetPs !== undefined,
      );
      const start = this.best;
      this.improve(aim, improving);
      if (this.best !== start) this.tidy(aim, tidying, start);
      goals.holdAt(aim, periodOf(aim, this.best.longest));
    }
    return { aims: goals.aims, rounds: this.rounds, waypoints: this.waypoints };
  }

  /** Each pass goes on from the last that could be routed, even if that was no better: it has taught the wire model. */
  private improve(aim: Aim, passes: readonly Pass[]): void {
    const targetPs = aim.targetPs ?? 0;
    const start = this.best;
    let latest = start;
    for (const pass of passes) {
      const end = this.workDone + pass.work;
      for (let resumption = 0; resumption <= RESUMPTIONS && this.workDone < end; resumption++) {
        const bestPs = periodOf(aim, this.best.longest);
        if (bestPs <= targetPs || this.settings.isOutOfTime()) return;
        if (this.isOverspent && latest !== start) return;
        const enoughPs = targetPs * (1 - RESUMPTION_STEP * resumption);
        latest = this.runRound(aim, latest, pass, enoughPs) ?? this.best;
        if (this.achieves(latest, aim, Math.max(targetPs, (1 - LEAST_GAIN) * bestPs)))
          this.rounds.push(latest);
      }
    }
  }

  /** Takes back the changes that the period reached does not need. */
  private tidy(aim: Aim, passes: readonly Pass[], start: Round): void {
    const reachedPs = Math.max(periodOf(aim, this.best.longest), aim.targetPs ?? 0);
    const allowedPs =
      reachedPs === aim.targetPs
        ? reachedPs
        : Math.min(reachedPs * (1 + TIDYING_LOSS), periodOf(aim, start.longest) * (1 - LEAST_GAIN));
    let latest = this.best;
    for (const pass of passes) {
      if (this.settings.isOutOfTime()) return;
      latest = this.runRound(aim, latest, pass, reachedPs) ?? this.best;
      if (this.achieves(latest, aim, allowedPs) && latest.touchedCells < this.best.touchedCells)
        this.rounds.push(latest);
    }
  }

  private achieves({ longest }: Round, aim: Aim, periodPs: number): boolean {
    return periodOf(aim, longest) <= periodPs && overrunOf(longest, this.goals.limitsPs) === 0;
  }

  /** Undefined if what the search found cannot be routed. */
  private runRound(aim: Aim, from: Round, pass: Pass, enoughPs: number): Round | undefined {
    const { brief, settings } = this;
    const { limitsPs } = this.goals;
    const draft = new Draft(brief, from.layout);
    const isInput = from === this.rounds[0];
    const predicted = teachModel(draft, aim, limitsPs, !isInput);
    // A path that keeps its limit need not get shorter than it is: it may have no way to.
    const under = (margin: number): ByPair =>
      limitsPs.map((limitPs, pair) =>
        Math.max(limitPs * (1 - margin), predicted[pair] <= limitPs ? predicted[pair] : 0),
      );
    const found = search(draft, {
      pass,
      aim,
      enoughPs,
      wantedLimitsPs: under(WANTED_MARGIN),
      limitsPs: under(LEAST_MARGIN),
      cellPrice: this.cellPrice,
      moves: this.moves,
      random: this.random,
      onStep: (share, best) => this.follow(aim, best, this.workDone + share * pass.work),
    });
    this.workDone += found.work;
    this.cellPrice = found.cellPrice;
    if (!found.isProgress && from === this.best && periodOf(aim, predicted) >= periodOf(aim, from.longest))
      return from;

    const routed = new Draft(brief, found.layout);
    const { routes, work } = reroute(routed, {
      wiring: settings.wiring,
      routes: from.routes,
      aim,
      limitsPs,
      enoughPs,
      work: ROUND_ROUTING_SHARE * settings.work,
      isOutOfTime: settings.isOutOfTime,
    });
    this.routingWork += work;
    return routes && roundOf(routed, routes);
  }

  private follow(aim: Aim, { periodPs, touchedCells, addedCells }: Waypoint, work: number): boolean {
    const { settings, waypoints } = this;
    if (aim === this.goals.aims[0] && periodPs !== waypoints.at(-1)?.periodPs)
      waypoints.push({ periodPs, touchedCells, addedCells });
    settings.onProgress(Math.min(1, work / settings.work), aim, periodPs);
    return !settings.isOutOfTime();
  }
}

function roundOf(draft: Draft, routes: Routes): Round {
  const { netlist, placement, delays, lineage, moves } = draft;
  const { touched, added } = takeCensus(draft);
  const layout = { netlist, placement, delays, lineage, moves };
  return {
    layout,
    routes,
    longest: draft.analyser.longestPaths(),
    touchedCells: touched.length,
    addedCells: added,
  };
}
