// The whole of retiming with no device in the loop: choose a period, realise it, and say what was done.
import type { SolverFactory } from '../../logic/sat/solver.ts';
import { makeNamesUnique } from '../../netlist/naming.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { removeUnread } from '../../netlist/sweep.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { InputError, present } from '../../support/errors.ts';
import type { CurveLimits } from '../solve/curve.ts';
import { ROUNDING_PS } from '../solve/path-timer.ts';
import { rewriteWithDelays, timeGates } from './carry-delays.ts';
import { chooseSolution } from './choose.ts';
import { Explainer } from './explain.ts';
import { mergeEqualRegisters } from './merge-registers.ts';
import type { RetimeReport } from './report.ts';
import { applyPatch } from './state-patches.ts';
import { Variant } from './variant.ts';
import type { Solution, TimedProblem } from './variant.ts';

export interface RetimeGoals extends CurveLimits {
  /** The fewest registers rather than the fewest moves. Without a target, the period is kept. */
  minArea?: boolean;
  keepsResetSequence?: boolean;
  /** The most points between the two ends of the curve. The limits choose among these. */
  curvePoints: number;
  listsChanges?: boolean;
}

/** What a device says of a netlist. */
export interface RetimeSetting {
  problem: TimedProblem;
  /** The delay of a gate that is added. */
  gatePs: number;
  unit: RetimeReport['unit'];
}

export interface Retimed {
  netlist: Netlist;
  report: RetimeReport;
  /** New registers whose initial value is unknown. They hold the one that follows from all-zero power-up. */
  unknown: NodeId[];
}

/** The problem's netlist and delays are used up: the result may be that netlist, edited, or a copy. */
export function retimeNetlist(setting: RetimeSetting, goals: RetimeGoals, newSolver: SolverFactory): Retimed {
  const { problem, gatePs } = setting;
  const { minArea = false, keepsResetSequence = false } = goals;
  const explainer = new Explainer(setting);
  const before = explainer.measure(problem);
  const swept = sweep(problem.netlist);
  const merged = minArea ? mergeEqualRegisters(problem) : new Map<NodeId, NodeId>();
  const original = new Variant(problem, {
    objective: minArea ? 'registers' : 'moves',
    newSolver,
    gatePs,
    keepsResetSequence,
  });
  if (!original.retiming.meets(Infinity)) {
    throw new InputError(
      {},
      'a path between two registers is shorter than the hold time already',
      'Give a shorter hold time',
    );
  }

  const targetPs = goals.targetPs ?? (minArea ? original.start.periodPs : undefined);
  const choice = chooseSolution(original, { ...goals, targetPs }, goals.curvePoints);
  const { solution } = choice;
  const { netlist } = solution.variant.problem;
  const { forward, backward } = solution.realisation;
  const { lags } = forward;
  // What is told in terms of the old netlist must be found before that is rewritten.
  const isMet = targetPs !== undefined && solution.point.periodPs <= targetPs + ROUNDING_PS;
  const limit = isMet ? undefined : explainer.limit(choice);
  const conflicts = explainer.conflicts(solution.conflicts, netlist);

  const atAnyPeriod =
    minArea && goals.targetPs === undefined && goals.curvePoints > 0
      ? explainer.atAnyPeriod(original)
      : undefined;

  const { rewritten, stateGroups, patchGates } = realise(solution, gatePs);
  const added = [...solution.variant.controlGates, ...rewritten.added, ...patchGates];
  makeNamesUnique(netlist, added);
  const after = explainer.measure(solution.variant.problem);
  const met = goals.targetPs === undefined || after.periodPs <= goals.targetPs + ROUNDING_PS;
  const report: RetimeReport = {
    unit: setting.unit,
    target: goals.targetPs === undefined ? null : explainer.inUnit(goals.targetPs),
    met,
    before: before.figures,
    after: after.figures,
    moves: { total: forward.count + backward.count, forward: forward.count, backward: backward.count },
    curve: choice.curve.map((point) => ({
      period: explainer.inUnit(point.periodPs),
      moves: point.moves,
      registers:
        point.moves === solution.point.moves && point.periodPs === solution.point.periodPs
          ? after.figures.registers
          : point.registers,
    })),
    limit:
      limit || !met
        ? { cause: 'restrictions', bound: null, conflicts: [], ...limit, worstPath: after.worstPath() }
        : null,
    conflicts,
    atAnyPeriod,
    loweredRegisters: solution.variant.controlGates.length,
    protected: explainer.protectedRegisters(netlist),
    resets: problem.unknownInitialValues ? explainer.resets(netlist, stateGroups, lags) : undefined,
    notes: swept.length > 0 ? [`Gates and registers that nothing reads were removed: ${swept.length}.`] : [],
    changes: goals.listsChanges
      ? explainer.changes(
          netlist,
          { ...rewritten, added, removed: [...swept, ...rewritten.removed] },
          merged,
          lags,
        )
      : undefined,
  };
  return { netlist, report, unknown: rewritten.unknown };
}

/** Logic that nothing reads would hold back the moves of what it reads. Returns the nodes that went. */
function sweep(netlist: Netlist): NodeId[] {
  const logic: NodeId[] = [];
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++)
    if (netlist.isGate(node) || netlist.isRegister(node)) logic.push(node);
  // Writers put out constants whether they are read or not, so those are not worth a remark.
  removeUnread(
    netlist,
    logic.filter((node) => netlist.fanoutCount(node) === 0 && netlist.faninCount(node) > 0),
  );
  return logic.filter((node) => netlist.kind(node) === Kind.Vacant);
}

function realise({ variant, realisation, stateGroups }: Solution, gatePs: number) {
  const { netlist, delays } = variant.problem;
  const rewritten = rewriteWithDelays(realisation, delays, variant.retiming.delays.newRegister);
  const registerOf = (item: number): NodeId => {
    const crossing = realisation.forward.crossingOf(item);
    return crossing < 0
      ? (item as NodeId)
      : present(rewritten.forwardRegisters[crossing], 'the register of a crossing');
  };
  const groups = stateGroups.map(({ group, patch }) => ({
    ...group,
    patch,
    registers: group.items.map(registerOf),
  }));
  const patchGates = groups.flatMap(({ registers, patch }) =>
    patch ? applyPatch(netlist, registers, patch) : [],
  );
  timeGates(netlist, delays, patchGates, gatePs);
  return { rewritten, stateGroups: groups, patchGates };
}
