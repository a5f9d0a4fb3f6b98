// Takes back the changes that the period reached does not need: by annealing, then one at a time, then the routes.
import { NO_SITE } from '../../arch/device.ts';
import { CostFunction } from '../anneal/cost-function.ts';
import { Relocator } from '../anneal/relocate.ts';
import { tidyingPass } from '../anneal/schedule.ts';
import { Trials } from '../anneal/trial.ts';
import { shareDriver } from '../moves/copy.ts';
import { restore } from '../moves/restore.ts';
import { retimeBackward, retimeForward } from '../moves/retime.ts';
import { overrunOf, periodOf } from '../objectives.ts';
import { LEAST_MARGIN } from '../round.ts';
import type { Goal, Round, RoundRunner } from '../round.ts';
import type { DesignState } from '../state/design-state.ts';
import { measurePerturbation } from '../state/perturbation.ts';

/** Annealing goes on while a pass takes back this share of the cells. */
const WORTHWHILE_SHARE = 0.04;
/** Without a target, a cell more or less matters little. */
const MOST_PASSES = { met: 6, other: 2 };
/** In microseconds: the work of a pass for each touched cell, and at most, as a share of the whole search's. */
const WORK_PER_CELL = 8000;
const MOST_WORK_SHARE = 0.04;
/** Up to this many cells are taken back one at a time, and up to the second figure each is routed by itself if need be. */
const MOST_SWEPT_CELLS = 300;
const MOST_CELLS_ROUTED_SINGLY = 40;

/** Any of these may be the inverse of a move that was made. */
const UNDOING_MOVES = [restore, retimeBackward, retimeForward, shareDriver];
/** Only the number of touched cells counts here; timing is checked exactly, not priced. */
const TOUCHES_ONLY = { softness: 0.01, touch: 1, cell: 0, wire: 0 };
const LEAST_SAVING = 0.1;

/** Gives rounds with ever fewer changes, each of which has a period of at most `allowedPs`. */
export function takeBackChanges(runner: RoundRunner, goal: Goal, allowedPs: number): Round[] {
  const { objective } = goal;
  const rounds: Round[] = [];
  const best = (): Round => rounds.at(-1) ?? goal.from;
  const keep = (round: Round | undefined): boolean => {
    if (!round || !runner.achieves(round, objective, allowedPs) || round.touchedCells >= best().touchedCells)
      return false;
    rounds.push(round);
    return true;
  };
  const hasTime = (): boolean => !runner.settings.isOutOfTime();

  let from = goal.from;
  const passes = goal.enoughPs === objective.targetPs ? MOST_PASSES.met : MOST_PASSES.other;
  for (let pass = 0; pass < passes && best().touchedCells > 1 && hasTime(); pass++) {
    const before = best().touchedCells;
    const work = Math.min(
      (WORK_PER_CELL * before) / runner.workMicroseconds,
      MOST_WORK_SHARE * runner.settings.work,
    );
    const annealed = runner.anneal({ ...goal, from }, tidyingPass(runner.cellCount, work));
    if (annealed.touchedCells >= before) break;
    from = runner.route({ ...goal, from }, annealed.layout) ?? best();
    if (keep(from) && from.touchedCells > (1 - WORTHWHILE_SHARE) * before) break;
  }

  while (best().touchedCells > 0 && best().touchedCells <= MOST_SWEPT_CELLS && hasTime()) {
    const own = { ...goal, from: best() };
    const swept = sweep(runner, own, () => true);
    if (!swept) break;
    if (keep(runner.route(own, swept))) continue;
    if (best().touchedCells <= MOST_CELLS_ROUTED_SINGLY)
      sweep(runner, own, (state) => hasTime() && keep(runner.route({ ...goal, from: best() }, state)));
    if (best() === own.from) break;
  }

  const reverted = runner.route({ ...goal, from: best() }, best().layout, { revertsRoutes: true });
  if (
    reverted &&
    runner.achieves(reverted, objective, allowedPs) &&
    reverted.touchedCells <= best().touchedCells
  )
    rounds.push(reverted);
  return rounds;
}

/** Undoes each change after which the prediction meets the goal and `confirm` agrees. Undefined if no cell was saved. */
function sweep(
  runner: RoundRunner,
  goal: Goal,
  confirm: (state: DesignState) => boolean,
): DesignState | undefined {
  const { objective, enoughPs, from } = goal;
  const { state, longest, limitsUnder } = runner.predict(goal);
  const limitsPs = limitsUnder(LEAST_MARGIN);
  const costFunction = new CostFunction(state, objective, limitsPs);
  costFunction.calibrate(TOUCHES_ONLY, longest);
  costFunction.timingPrice = 0;
  const holds = (): boolean => {
    state.analyser.analyse();
    const now = state.analyser.longestPaths();
    return (
      periodOf(objective, now) <= enoughPs && overrunOf(now, limitsPs, objective) === 0 && confirm(state)
    );
  };
  const { touched, added } = measurePerturbation(state);
  const relocator = new Relocator(state, costFunction, runner.random, holds);
  const trials = new Trials(state, costFunction, state.rules.maxAddedCells - added, holds);
  for (const lut of touched) {
    const site = state.placement.siteOf(lut);
    for (const pivot of site === NO_SITE ? [] : state.placement.cellAt(site)) {
      for (const move of UNDOING_MOVES) {
        if (!state.netlist.isGate(pivot) && !state.netlist.isRegister(pivot)) break;
        if (trials.attempt({ move, pivot, seed: runner.random.word() }, -LEAST_SAVING))
          state.weights.refresh();
      }
    }
    state.analyser.analyse();
    relocator.tryHome(lut, -LEAST_SAVING);
  }
  return measurePerturbation(state).touchedCells < from.touchedCells ? state : undefined;
}
