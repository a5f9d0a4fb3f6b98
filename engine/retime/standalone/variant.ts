import { Delays } from '../../arch/delays.ts';
import type { SolverFactory } from '../../logic/sat/solver.ts';
import { hasEnable, hasSyncReset } from '../../netlist/control-sets.ts';
import type { NodeId } from '../../netlist/types.ts';
import { evaluateLags } from '../apply/apply-lags.ts';
import { lowerUnlikeControls } from '../apply/lower-layers.ts';
import { rewrite } from '../apply/rewrite.ts';
import type { Realisation } from '../apply/rewrite.ts';
import { Retiming } from '../graph/retiming.ts';
import type { Conflict, RetimingProblem } from '../problem.ts';
import { pointOf, traceCurve } from '../solve/curve.ts';
import type { CurvePoint } from '../solve/curve.ts';
import { optimiseLags } from '../solve/optimise.ts';
import type { Objective } from '../solve/optimise.ts';
import { ROUNDING_PS } from '../solve/path-timer.ts';
import { planPeriod } from '../solve/plan.ts';
import { timeGates } from './carry-delays.ts';
import { findInvalidStates } from './invalid-states.ts';
import type { StateGroup } from './invalid-states.ts';
import { findPatches } from './state-patches.ts';
import type { Patch } from './state-patches.ts';

export type TimedProblem = RetimingProblem & { delays: Delays };

export interface Method {
  objective: Objective;
  newSolver: SolverFactory;
  /** The delay of a gate that is added. */
  gatePs: number;
  /** Leaves no invalid state: each is patched, or the moves that make it are forgone. */
  keepsResetSequence: boolean;
}

export interface Solution {
  variant: Variant;
  point: CurvePoint;
  realisation: Realisation;
  /** Those that cost moves or registers. */
  conflicts: Conflict[];
  stateGroups: { group: StateGroup; patch: Patch | undefined }[];
}

/** A period that a variant cannot meet; without conflicts, for reasons other than values. */
export interface Failure {
  conflicts: Conflict[];
  /** Whether it is for the sake of reset sequences. */
  isForgone: boolean;
}

/** The netlist, or a copy of it in which some controls have become logic, with the means to retime it. */
export class Variant {
  readonly retiming: Retiming;
  readonly start: CurvePoint;

  constructor(
    readonly problem: TimedProblem,
    private readonly method: Method,
    /** The gates that stand for controls. */
    readonly controlGates: NodeId[] = [],
  ) {
    this.retiming = new Retiming(problem);
    this.start = pointOf(this.retiming);
  }

  /** Ever shorter periods that lags can reach, down to `goalPs`, whatever the initial values. */
  periodsPs(goalPs: number): number[] {
    const { points } = traceCurve(this.retiming, ['forward', 'backward'], { targetPs: goalPs });
    return points.slice(1).map(({ periodPs }) => Math.max(periodPs, goalPs));
  }

  solve(periodPs: number): Solution | Failure {
    const { retiming, method } = this;
    const { bounds } = retiming;
    try {
      for (let isForgone = false; ; isForgone = true) {
        const { realisation, conflicts } = planPeriod(retiming, periodPs, method.objective, method.newSolver);
        if (!realisation) return { conflicts, isForgone };
        if (method.objective === 'registers' && this.savesNothing(realisation, periodPs))
          return this.unmoved(conflicts);
        const { forward } = realisation;
        const groups = this.problem.unknownInitialValues ? findInvalidStates(forward) : [];
        const patches = method.keepsResetSequence
          ? findPatches(retiming, forward, groups, periodPs, method.gatePs)
          : [];
        const stateGroups = groups.map((group, i) => ({ group, patch: patches[i] }));
        const unpatched = stateGroups.filter(({ patch }) => method.keepsResetSequence && !patch);
        if (unpatched.length === 0)
          return { variant: this, point: pointOf(retiming), realisation, conflicts, stateGroups };
        if (!isForgone) retiming.bounds = bounds.copy();
        for (const { group } of unpatched)
          for (const crossing of group.fanningCrossings) retiming.bounds.forbid(forward.describe(crossing));
      }
    } finally {
      retiming.bounds = bounds;
    }
  }

  /**
   * A variant without the controls that stand between this one and `goalPs`, or undefined if none do.
   * They are found by a search that ignores controls, and so the delay of the gates that replace them.
   */
  lowered(goalPs: number, reachedPs: number): Variant | undefined {
    const { netlist: original, delays: originalDelays } = this.problem;
    const registers = this.retiming.graph.chains.registers.map((node) => original.register(node));
    if (!registers.some((register) => hasEnable(register) || hasSyncReset(register))) return undefined;

    const netlist = original.clone();
    const delays = new Delays(netlist);
    for (const key of ['wirePs', 'cellPs', 'launchPs'] as const) delays[key] = originalDelays[key].slice();
    const hopeful = new Retiming({ ...this.problem, netlist, delays, lowersControls: true });
    const curve = traceCurve(hopeful, ['forward', 'backward'], { targetPs: goalPs });
    const periodPs = Math.max(goalPs, curve.points[curve.points.length - 1].periodPs);
    if (periodPs >= reachedPs) return undefined;
    hopeful.setLags(curve.lagsAt(curve.points.length - 1));
    optimiseLags(hopeful, 'moves', periodPs);
    const gates = [...lowerUnlikeControls(hopeful.graph, hopeful.lags).values()];
    if (gates.length === 0) return undefined;
    timeGates(netlist, delays, gates, this.method.gatePs);
    return new Variant({ ...this.problem, netlist, delays }, this.method, [...this.controlGates, ...gates]);
  }

  /** The search takes the registers on a net to be shared, which unlike classes or values can prevent. */
  private savesNothing(realisation: Realisation, periodPs: number): boolean {
    if (this.start.periodPs > periodPs + ROUNDING_PS) return false;
    let saved = 0;
    this.problem.netlist.journal.attempt(() => {
      const { added, removed } = rewrite(realisation);
      saved = removed.length - added.length;
      return false;
    });
    return saved <= 0;
  }

  unmoved(conflicts: Conflict[] = []): Solution {
    const { graph, lags } = this.retiming;
    const realisation = evaluateLags(graph, new Int32Array(lags.length), this.method.newSolver);
    return { variant: this, point: this.start, realisation, conflicts, stateGroups: [] };
  }
}
