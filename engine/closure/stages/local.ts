// Most targets are missed by a few percent, and a handful of changes meets them. Each stage tries one kind.
import type { Annealed } from '../anneal/anneal.ts';
import { greedyPass } from '../anneal/schedule.ts';
import type { MoveKinds } from '../moves/repertoire.ts';
import { periodOf } from '../objectives.ts';
import type { Goal, Round, RoundRunner } from '../round.ts';

export const LOCAL_STAGES = ['routes', 'pin swaps', 'relocation', 'retiming', 'local search'] as const;
type LocalStage = (typeof LOCAL_STAGES)[number];

const SINGLE_KINDS: [LocalStage, MoveKinds][] = [
  ['pin swaps', 'pin swaps'],
  ['relocation', 'placement'],
  ['retiming', 'retiming'],
];

/** The router can beat the wire model by about this much. */
const ROUTING_HOPE = 1.02;
/** A stage of one kind may touch this many cells. Beyond that, all kinds together do it with fewer. */
const HANDFUL = 3;
/** No cell is worth more than this share of the period, but for a lucky one that the last stage finds too. */
const MOST_GAIN_PER_CELL = 0.03;
/** As shares of the whole search's work. */
const SINGLE_KIND_WORK = 0.003;
const LOCAL_SEARCH_WORK = 0.25;
/** When a prediction met the target and its routes did not, the search goes on, aiming this much lower each time. */
const RESUMPTIONS = 8;
const RESUMPTION_STEP = 0.002;
/** Greedy searches differ widely by luck. They are started afresh until they have had this share of the work. */
const RESTART_WORK = 0.024;
const MOST_RESTARTS = 5;

/** The first stage that reaches the goal, and its round. */
export function cureLocally(
  runner: RoundRunner,
  goal: Goal,
): { stage: LocalStage; round: Round } | undefined {
  const { objective, from, enoughPs } = goal;
  if (runner.achieves(from, objective, enoughPs)) return { stage: 'routes', round: from };
  const predictedPs = periodOf(objective, runner.predict(goal).longest);
  if (predictedPs <= ROUTING_HOPE * enoughPs) {
    const round = runner.route(goal, from.layout);
    if (round && runner.achieves(round, objective, enoughPs)) return { stage: 'routes', round };
  }
  const isNear = predictedPs * (1 - HANDFUL * MOST_GAIN_PER_CELL) <= enoughPs;
  for (const [stage, moves] of isNear ? SINGLE_KINDS : []) {
    const round = trySingleKind(runner, goal, moves);
    if (round && runner.achieves(round, objective, enoughPs)) return { stage, round };
  }
  const round = searchLocally(runner, goal);
  return round && { stage: 'local search', round };
}

function trySingleKind(runner: RoundRunner, goal: Goal, moves: MoveKinds): Round | undefined {
  const isFew = ({ touchedCells }: Pick<Round, 'touchedCells'>): boolean =>
    touchedCells <= goal.from.touchedCells + HANDFUL;
  const pass = greedyPass(runner.cellCount, SINGLE_KIND_WORK * runner.settings.work, moves);
  const best = runner.anneal(goal, pass, isFew);
  return best.isProgress && isFew(best) && best.periodPs <= goal.enoughPs
    ? runner.route(goal, best.layout)
    : undefined;
}

function searchLocally(runner: RoundRunner, { objective, from, enoughPs }: Goal): Round | undefined {
  const end = runner.annealingWork + LOCAL_SEARCH_WORK * runner.settings.work;
  for (let resumption = 0; resumption <= RESUMPTIONS && runner.annealingWork < end; resumption++) {
    const goal = { objective, from, enoughPs: enoughPs * (1 - RESUMPTION_STEP * resumption) };
    const best = resumption === 0 ? bestOfRestarts(runner, goal, end) : descend(runner, goal, end);
    if (best.periodPs > ROUTING_HOPE * enoughPs) return undefined;
    const round = runner.route({ ...goal, enoughPs }, best.layout);
    if (round && runner.achieves(round, objective, enoughPs)) return round;
    if (runner.settings.isOutOfTime()) return undefined;
    from = round ?? from;
  }
  return undefined;
}

function descend(runner: RoundRunner, goal: Goal, workEnd: number, mostCells = Infinity): Annealed {
  const pass = greedyPass(runner.cellCount, workEnd - runner.annealingWork, 'all');
  return runner.anneal(goal, pass, ({ touchedCells }) => touchedCells < mostCells);
}

function bestOfRestarts(runner: RoundRunner, goal: Goal, workEnd: number): Annealed {
  const restartsEnd = runner.annealingWork + (RESTART_WORK * runner.settings.work) / runner.workMicroseconds;
  const reaches = ({ periodPs, keepsLimits }: Annealed): boolean => keepsLimits && periodPs <= goal.enoughPs;
  let best = descend(runner, goal, workEnd);
  for (let restart = 0; restart < MOST_RESTARTS && runner.annealingWork < restartsEnd; restart++) {
    const next = descend(runner, goal, workEnd, reaches(best) ? best.touchedCells : Infinity);
    if (reaches(next) && (!reaches(best) || next.touchedCells < best.touchedCells)) best = next;
  }
  return best;
}
