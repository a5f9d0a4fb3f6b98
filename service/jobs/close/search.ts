import { closeTiming, costOfRound } from '../../../engine/closure/close.ts';
import type { Closure, Round } from '../../../engine/closure/close.ts';
import { periodOf } from '../../../engine/closure/objectives.ts';
import { successorsOf } from '../../../engine/closure/state/successors.ts';
import type { Successors } from '../../../engine/closure/state/successors.ts';
import type { Editable } from '../../../engine/families/family.ts';
import { writeYosysDocument } from '../../../engine/formats/yosys/document.ts';
import { loadSolver } from '../../../engine/logic/sat/solver.ts';
import type { NodeId } from '../../../engine/netlist/types.ts';
import { nameCells } from '../../../engine/place/cell-names.ts';
import { curveOf } from '../../../engine/report/changes/curve.ts';
import type { ClosureReport } from '../../../engine/report/model/closure.ts';
import { frequencyMhz } from '../../../engine/report/timing/summary.ts';
import { megahertz } from '../../../engine/report/wording.ts';
import { inFile } from '../../../engine/support/errors.ts';
import type { ProgressListener } from '../../../engine/support/progress.ts';
import { clockPeriodsPs, TimingAnalyser } from '../../../engine/timing/analysis/analyser.ts';
import { clockNets } from '../../../engine/timing/analysis/clock-tree.ts';
import { constrainDesign } from '../../io/constrained-design.ts';
import type { ConstrainedDesign } from '../../io/constrained-design.ts';
import { readPlacedDesign } from '../../io/placed-design.ts';
import { closureProblem, effortFor } from './problem.ts';
import type { RoutedCloseRequest } from './request.ts';

export interface SearchRequest extends RoutedCloseRequest {
  seed: number;
  /** Goes as far as it can, whatever the targets. */
  ignoresTargets?: boolean;
}

/** A round of closure as plain data, ready for sign-off. */
export interface Candidate extends Pick<ClosureReport, 'curve' | 'moves'> {
  /** nextpnr's JSON, placed and routed. */
  json: Uint8Array;
  /** Lower is better. */
  cost: number;
  isUnchanged: boolean;
  missesMaxDelay: boolean;
  /** By clock: Reflop's own timing of its own routes, before nextpnr has seen them. */
  predictedMhz: Map<string, number>;
  successors: Successors;
}

export interface Searched {
  /** The best round, then ever earlier ones to fall back on, and last the input. */
  candidates: Candidate[];
  /** The name of the most urgent clock, if there was one to work on. */
  clock: string | undefined;
  wasCutShort: boolean;
}

const PROGRESS_STEP = 0.005;

/** Reads a routed design and runs the closure loop on it. Progress goes from 0 to 1. */
export async function searchClosure(request: SearchRequest, onProgress: ProgressListener): Promise<Searched> {
  const startMs = performance.now();
  onProgress({ stage: 'Reading the design', fraction: 0 });
  const design = constrainDesign(readPlacedDesign(request.design, request.sdf), request);
  const { problem, editable } = inFile(request.design.name, () => closureProblem(design, request));
  const { work, isOutOfTime } = effortFor(design, request, startMs);
  const nameOf = (clock: NodeId | undefined) =>
    clock === undefined ? undefined : design.netlist.nameOf(clock);
  let wasCutShort = false;
  let reportedShare = -1;
  const closure = closeTiming(problem, {
    wiring: editable.wiring,
    work,
    targetsPs: targetsOf(design, request),
    newSolver: await loadSolver(),
    seed: request.seed,
    isOutOfTime: () => (wasCutShort ||= isOutOfTime()),
    onProgress(fraction, { clock }, periodPs) {
      if (fraction < reportedShare + PROGRESS_STEP) return;
      reportedShare = fraction;
      if (clock === undefined) onProgress({ stage: 'Meeting a maximum delay', fraction });
      else
        onProgress({
          stage: `Closing ${nameOf(clock)}`,
          fraction,
          detail: `${megahertz(frequencyMhz(periodPs))} MHz`,
        });
    },
  });
  const { rounds, objectives } = closure;
  const fallbacks = new Set([rounds[rounds.length - 1], rounds[Math.min(1, rounds.length - 1)], rounds[0]]);
  const candidates = Array.from(fallbacks, (round) => candidateOf(design, editable, closure, round));
  return { candidates, clock: nameOf(objectives.at(0)?.clock), wasCutShort };
}

function targetsOf(
  design: ConstrainedDesign,
  { stopAt, ignoresTargets }: SearchRequest,
): Map<NodeId, number> {
  // With no targets at all, a pad constraint that is met would leave nothing to work on.
  if (ignoresTargets) return new Map(clockNets(design).map((clock) => [clock, 1]));
  const targetsPs = new Map(design.constraints.targetPeriodsPs);
  const clock = clockNets(design).find((node) => design.netlist.nameOf(node) === stopAt?.clock);
  return stopAt && clock !== undefined ? targetsPs.set(clock, 1e6 / stopAt.mhz) : targetsPs;
}

function candidateOf(
  design: ConstrainedDesign,
  editable: Editable,
  closure: Closure,
  round: Round,
): Candidate {
  const { layout, routes, longest } = round;
  const { netlist, placement, delays } = layout;
  const cellNames = nameCells(placement, design.placement, design.family.madeUpName);
  const periodsPs = clockPeriodsPs(new TimingAnalyser(netlist, delays, design.groups));
  return {
    json: writeYosysDocument(editable.write({ placement, routes, cellNames })),
    cost: costOfRound(round, closure.objectives, design.logicCellCount),
    isUnchanged: round === closure.rounds[0],
    missesMaxDelay: closure.objectives.some(
      (objective) =>
        objective.clock === undefined && periodOf(objective, longest) > (objective.targetPs ?? 0),
    ),
    predictedMhz: new Map(
      Array.from(periodsPs, ([clock, periodPs]) => [netlist.nameOf(clock), frequencyMhz(periodPs)]),
    ),
    curve: curveOf(closure, round),
    moves: Object.fromEntries(layout.moves),
    successors: successorsOf(layout, design.placement, cellNames),
  };
}
