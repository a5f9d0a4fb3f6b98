// Closure escalates: small cures first, and the whole search only for a target that they miss.
import type { ParetoPoint } from './anneal/anneal.ts';
import { touchPriceFor } from './anneal/schedule.ts';
import { overrunOf, periodOf } from './objectives.ts';
import type { Objective } from './objectives.ts';
import { RoundRunner } from './round.ts';
import type { ClosureSettings, Round } from './round.ts';
import { cureLocally, LOCAL_STAGES } from './stages/local.ts';
import { takeBackChanges } from './stages/take-back.ts';
import { searchWhole } from './stages/whole-search.ts';
import type { ClosureProblem } from './state/design-state.ts';

export type { Round };

/** From the smallest kind of change up. */
export type Stage = (typeof LOCAL_STAGES)[number] | 'whole search';

export interface Closure {
  /** What was worked on, the most urgent first. None if nothing is timed, or all targets are met. */
  objectives: Objective[];
  /** Each is better than the one before, and all keep the limits. The first is the input. */
  rounds: Round[];
  /** The states that the search for the first objective passed through. */
  paretoPoints: ParetoPoint[];
  stage: Stage;
}

/** The search without targets does not beat the one with them by more than this. */
const UNTARGETED_REACH = 1.1;

/** Meets the targets with few changes. Undefined if there are none to meet, or they need the whole search. */
export function closeLocally(problem: ClosureProblem, settings: ClosureSettings): Closure | undefined {
  const runner = new RoundRunner(problem, settings);
  const { objectives, paretoPoints } = runner;
  const { ranked } = objectives;
  if (!areTargeted(ranked)) return undefined;
  const rounds = [runner.input];
  let rank = 0;
  for (const objective of ranked) {
    const { targetPs } = objective;
    const goal = { objective, from: rounds[rounds.length - 1], enoughPs: targetPs };
    const cure = cureLocally(runner, goal);
    if (!cure) return undefined;
    rounds.push(cure.round, ...takeBackChanges(runner, { ...goal, from: cure.round }, targetPs));
    objectives.holdAt(objective, targetPs);
    rank = Math.max(rank, LOCAL_STAGES.indexOf(cure.stage));
  }
  return { objectives: ranked, rounds, paretoPoints, stage: LOCAL_STAGES[rank] };
}

/**
 * With one clock, a target only stops the search early, so every frequency that it reaches without one is met. With
 * several, targets also steer it. If it then misses narrowly, the search without targets is given its chance.
 */
export function closeWhole(problem: ClosureProblem, settings: ClosureSettings): Closure {
  const runner = new RoundRunner(problem, settings);
  const objectives = runner.objectives.ranked;
  const inputLimitsPs = runner.objectives.limitsPs.slice();
  const rounds = searchWhole(runner);
  const closure: Closure = { objectives, rounds, paretoPoints: runner.paretoPoints, stage: 'whole search' };
  const lateness = latenessOf(rounds[rounds.length - 1], objectives);
  if (lateness <= 1 || lateness > UNTARGETED_REACH || settings.isOutOfTime()) return closure;

  const untargeted = new RoundRunner(problem, { ...settings, targetsPs: new Map(), improvesAll: true });
  if (untargeted.objectives.ranked.length < 2) return closure;
  const meeting = searchWhole(untargeted).find(
    (round) => latenessOf(round, objectives) <= 1 && overrunOf(round.longest, inputLimitsPs) === 0,
  );
  return meeting ? { ...closure, rounds: [...rounds, meeting] } : closure;
}

/** Whether there is something to reach, and nothing to make as fast as can be. */
export function areTargeted(
  objectives: readonly Objective[],
): objectives is (Objective & { targetPs: number })[] {
  return objectives.length > 0 && objectives.every(({ targetPs }) => targetPs !== undefined);
}

/** The period over the target, of the objective that is furthest from its own. At most 1 if all are met. */
export function latenessOf({ longest }: Round, objectives: readonly Objective[]): number {
  return Math.max(0, ...objectives.map((own) => periodOf(own, longest) / (own.targetPs ?? Infinity)));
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
