// One round of closure: anneal on predicted delays, then route, which gives the exact ones.
import type { Routes } from '../arch/routing-graph.ts';
import type { Wiring } from '../arch/wiring.ts';
import type { SolverFactory } from '../logic/sat/solver.ts';
import type { NodeId } from '../netlist/types.ts';
import { Random } from '../support/random.ts';
import { anneal, LEAST_CELL_PRICE } from './anneal/anneal.ts';
import type { Annealed, Best, ParetoPoint } from './anneal/anneal.ts';
import { fitDelayModel } from './anneal/fit-delay-model.ts';
import type { Pass } from './anneal/schedule.ts';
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
  /** By clock net. With none at all, closure makes every clock as fast as it can. */
  targetsPs: ReadonlyMap<NodeId, number>;
  /** Does that for the clocks with no target even if others have one. */
  improvesAll: boolean;
  newSolver: SolverFactory;
  seed: number;
  /** Scales the temperature at which the whole search starts. 1 by default. */
  heat?: number;
  /** What the whole search may do, roughly in microseconds. Routing may add half as much again. */
  work: number;
  /** Asked often. Once it says so, closure routes what it has and ends. */
  isOutOfTime(): boolean;
  onProgress(share: number, objective: Objective, reached: ParetoPoint): void;
}

/** A routed layout, with exact delays. */
export interface Round {
  layout: Layout;
  routes: Routes;
  longest: ByPair;
  touchedCells: number;
  addedCells: number;
}

/** What a round starts from, and what it is to reach. */
export interface Goal {
  objective: Objective;
  from: Round;
  /** A shorter period than this is worth nothing. */
  enoughPs: number;
}

/** A working copy of a round, on a wire model that is fitted to its routes. */
export interface Prediction {
  state: DesignState;
  longest: ByPair;
  /** The limits, this share stricter where a path has room to give. */
  limitsUnder(margin: number): ByPair;
}

/** The search stays this far under the limits where it can, to leave the router some room. */
const WANTED_MARGIN = 0.04;
export const LEAST_MARGIN = 0.015;
/** As a share of the search's work: what routing may spend on better routes in one round. */
const ROUND_ROUTING_SHARE = 0.06;

/** Runs the rounds of one search, and keeps its accounts. */
export class RoundRunner {
  readonly objectives: Objectives;
  readonly input: Round;
  readonly cellCount: number;
  /** The states that the search for the first objective passed through. */
  readonly paretoPoints: ParetoPoint[] = [];
  readonly random: Random;
  annealingWork = 0;
  routingWork = 0;
  private cellPrice = LEAST_CELL_PRICE;

  constructor(
    readonly problem: ClosureProblem,
    readonly settings: ClosureSettings,
  ) {
    const state = new DesignState(problem, problem.input);
    this.objectives = new Objectives(state.analyser, settings.targetsPs, settings.improvesAll);
    this.input = roundOf(state, settings.wiring.inputRoutes);
    this.cellCount = measurePerturbation(state).cells;
    this.random = new Random(settings.seed);
  }

  /** How long a unit of work takes on this device. Work that only saves a few changes is cut by that factor. */
  get workMicroseconds(): number {
    return this.problem.input.placement.device.workMicroseconds ?? 1;
  }

  /** Whether a round has that period or a shorter one, and keeps every limit. */
  achieves(round: Round, objective: Objective, periodPs: number): boolean {
    return (
      periodOf(objective, round.longest) <= periodPs &&
      overrunOf(round.longest, this.objectives.limitsPs) === 0
    );
  }

  predict({ objective, from }: Goal): Prediction {
    const { limitsPs } = this.objectives;
    const state = new DesignState(this.problem, from.layout);
    const longest = fitDelayModel(state, objective, limitsPs, from !== this.input);
    // A path that keeps its limit need not get shorter than it is: it may have no way to.
    const limitsUnder = (margin: number): ByPair =>
      limitsPs.map((limitPs, pair) =>
        Math.max(limitPs * (1 - margin), longest[pair] <= limitPs ? longest[pair] : 0),
      );
    return { state, longest, limitsUnder };
  }

  /** `goesOn` sees the best state before each step. */
  anneal(goal: Goal, pass: Pass, goesOn: (best: Best) => boolean = () => true): Annealed {
    const { objective, enoughPs } = goal;
    const { state, limitsUnder } = this.predict(goal);
    const annealed = anneal(state, {
      pass,
      objective,
      enoughPs,
      wantedLimitsPs: limitsUnder(WANTED_MARGIN),
      limitsPs: limitsUnder(LEAST_MARGIN),
      cellPrice: this.cellPrice,
      moves: repertoire(pass.moves ?? 'all', this.problem.rules.isRetimingOnly, this.settings.newSolver),
      random: this.random,
      onStep: (work, best) => {
        this.follow(objective, best, this.annealingWork + work);
        return goesOn(best) && !this.settings.isOutOfTime();
      },
    });
    this.annealingWork += annealed.work;
    this.cellPrice = annealed.cellPrice;
    return annealed;
  }

  /** Undefined if the layout cannot be routed. With `revertsRoutes`, slack is spent on giving routes back. */
  route(
    { objective, from, enoughPs }: Goal,
    layout: Layout,
    { revertsRoutes = false, isCounted = true } = {},
  ): Round | undefined {
    const { settings } = this;
    const state = new DesignState(this.problem, layout);
    const { routes, work } = reroute(state, {
      wiring: settings.wiring,
      routes: from.routes,
      objective,
      limitsPs: this.objectives.limitsPs,
      enoughPs,
      revertsRoutes,
      work: ROUND_ROUTING_SHARE * settings.work,
      isOutOfTime: settings.isOutOfTime,
    });
    if (isCounted) this.routingWork += work;
    return routes && roundOf(state, routes);
  }

  private follow(
    objective: Objective,
    { periodPs, touchedCells, addedCells }: ParetoPoint,
    work: number,
  ): void {
    const { settings, paretoPoints } = this;
    const point = { periodPs, touchedCells, addedCells };
    if (objective === this.objectives.ranked[0] && periodPs !== paretoPoints.at(-1)?.periodPs)
      paretoPoints.push(point);
    settings.onProgress(Math.min(1, work / settings.work), objective, point);
  }
}

function roundOf(state: DesignState, routes: Routes): Round {
  const { netlist, placement, delays, lineage, moves } = state;
  const { touchedCells, added } = measurePerturbation(state);
  const layout = { netlist, placement, delays, lineage, moves };
  return { layout, routes, longest: state.analyser.longestPaths(), touchedCells, addedCells: added };
}
