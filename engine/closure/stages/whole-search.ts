// The whole search: passes of annealing, each followed by routing, and kept only if the routed result is better.
import type { Best } from '../anneal/anneal.ts';
import { improvingPasses } from '../anneal/schedule.ts';
import type { Pass } from '../anneal/schedule.ts';
import { periodOf } from '../objectives.ts';
import type { Objective } from '../objectives.ts';
import type { Round, RoundRunner } from '../round.ts';
import { takeBackChanges } from './take-back.ts';

/** The share of the work that the first objective gets, if there are others. */
const FIRST_OBJECTIVE_SHARE = 0.85;
/** A round must gain this share of the period to count as faster. */
const LEAST_GAIN = 0.001;
/** Where no target is met, taking changes back may cost this share of the period. */
const TIDYING_LOSS = 0.003;
/** When a prediction met the target and its routes did not, the next must be this much better. */
const PROBE_STEP = 0.01;
/** As a share of the search's work: what routing may spend on all rounds. */
const ROUTING_SHARE = 0.5;

/** Gives ever better rounds, from the input on. */
export function searchWhole(runner: RoundRunner): Round[] {
  return new WholeSearch(runner).run();
}

class WholeSearch {
  private readonly rounds: Round[];
  private readonly work: number;

  constructor(private readonly runner: RoundRunner) {
    this.rounds = [runner.input];
    this.work = runner.settings.work;
  }

  private get best(): Round {
    return this.rounds[this.rounds.length - 1];
  }

  /** On a crowded die, routing takes the work that later passes would have had. */
  private get isOverspent(): boolean {
    return this.runner.annealingWork + this.runner.routingWork > (1 + ROUTING_SHARE) * this.work;
  }

  run(): Round[] {
    const { objectives, cellCount } = this.runner;
    for (const [rank, objective] of objectives.ranked.entries()) {
      const objectivesLeft = objectives.ranked.length - rank;
      const share = rank === 0 && objectivesLeft > 1 ? FIRST_OBJECTIVE_SHARE : 1 / objectivesLeft;
      const work =
        share * Math.max(this.work - this.runner.annealingWork, (1 - FIRST_OBJECTIVE_SHARE) * this.work);
      const start = this.best;
      this.improve(
        objective,
        improvingPasses(
          cellCount,
          work,
          rank === 0 || objective.targetPs !== undefined,
          this.runner.settings.heat,
        ),
      );
      if (this.best !== start) this.tidy(objective, start);
      objectives.holdAt(objective, periodOf(objective, this.best.longest));
    }
    return this.rounds;
  }

  /**
   * Each pass goes on from the last that could be routed, even if that was no better: the wire model has learnt from
   * it. The passes do not know the target, so they go the same way whatever it is.
   */
  private improve(objective: Objective, passes: readonly Pass[]): void {
    const { runner } = this;
    const targetPs = objective.targetPs ?? 0;
    const start = this.best;
    const isMet = (): boolean => periodOf(objective, this.best.longest) <= targetPs;
    let from = start;
    for (const pass of passes) {
      if (isMet() || runner.settings.isOutOfTime() || (this.isOverspent && from !== start)) return;
      const goal = { objective, from, enoughPs: 0 };
      const { layout } = runner.anneal(goal, pass, this.prober(objective, from));
      if (isMet()) return;
      from = runner.route(goal, layout) ?? this.best;
      const wantedPs = Math.max(targetPs, (1 - LEAST_GAIN) * periodOf(objective, this.best.longest));
      if (runner.achieves(from, objective, wantedPs)) this.rounds.push(from);
    }
  }

  /** Routes a state that should meet the target, aside from the search, and ends the pass if it does. */
  private prober(objective: Objective, from: Round): (best: Best) => boolean {
    const { runner } = this;
    const targetPs = objective.targetPs ?? 0;
    let promisingPs = targetPs;
    return ({ periodPs, keepsLimits, layout }) => {
      if (!keepsLimits || periodPs > promisingPs) return true;
      const round = runner.route({ objective, from, enoughPs: targetPs }, layout, { isCounted: false });
      promisingPs = periodPs * (1 - PROBE_STEP);
      if (!round || !runner.achieves(round, objective, targetPs)) return true;
      this.rounds.push(round);
      return false;
    };
  }

  private tidy(objective: Objective, start: Round): void {
    const from = this.best;
    const enoughPs = Math.max(periodOf(objective, from.longest), objective.targetPs ?? 0);
    const allowedPs =
      enoughPs === objective.targetPs
        ? enoughPs
        : Math.min(enoughPs * (1 + TIDYING_LOSS), periodOf(objective, start.longest) * (1 - LEAST_GAIN));
    this.rounds.push(...takeBackChanges(this.runner, { objective, from, enoughPs }, allowedPs));
  }
}
