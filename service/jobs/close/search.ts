import {
  areTargeted,
  closeLocally,
  closeWhole,
  costOfRound,
  latenessOf,
} from '../../../engine/closure/close.ts';
import type { Closure, Round, Stage } from '../../../engine/closure/close.ts';
import { Objectives } from '../../../engine/closure/objectives.ts';
import type { ClosureSettings } from '../../../engine/closure/round.ts';
import type { ClosureProblem } from '../../../engine/closure/state/design-state.ts';
import { successorsOf } from '../../../engine/closure/state/successors.ts';
import type { Successors } from '../../../engine/closure/state/successors.ts';
import type { Editable } from '../../../engine/families/family.ts';
import { writeYosysDocument } from '../../../engine/formats/yosys/document.ts';
import { loadSolver } from '../../../engine/logic/sat/solver.ts';
import { nameCells } from '../../../engine/place/cell-names.ts';
import { curveOf } from '../../../engine/report/changes/curve.ts';
import type { ClosureReport } from '../../../engine/report/model/closure.ts';
import { frequencyMhz } from '../../../engine/report/timing/summary.ts';
import { megahertz } from '../../../engine/report/wording.ts';
import { inFile } from '../../../engine/support/errors.ts';
import type { ProgressListener } from '../../../engine/support/progress.ts';
import { clockPeriodsPs, TimingAnalyser } from '../../../engine/timing/analysis/analyser.ts';
import { clockNets } from '../../../engine/timing/analysis/clock-tree.ts';
import type { ConstrainedDesign } from '../../io/constrained-design.ts';
import { closureProblem, effortFor } from './problem.ts';
import type { SearchRequest } from './request.ts';

/** A round of closure as plain data, ready for sign-off. */
export interface Candidate extends Pick<ClosureReport, 'curve' | 'moves'> {
  /** nextpnr's JSON, placed and routed. */
  json: Uint8Array;
  /** Undefined for the input as it came. */
  stage: Stage | undefined;
  /** Lower is better. */
  cost: number;
  meetsTargets: boolean;
  /** By clock: the search's own timing of its own routes. */
  predictedMhz: Map<string, number>;
  successors: Successors;
}

export interface Searched {
  /** The best round, then earlier ones to fall back on. The input is not among them. */
  candidates: Candidate[];
  /** The name of the most urgent clock, if there was one to work on. */
  clock: string | undefined;
  wasCutShort: boolean;
}

const PROGRESS_STEP = 0.005;

/** The stages of closure on one design. Progress goes from 0 to 1. */
export class Search {
  static async open(
    design: ConstrainedDesign,
    request: SearchRequest,
    onProgress: ProgressListener,
  ): Promise<Search> {
    const { problem, editable } = inFile(request.design.name, () => closureProblem(design, request));
    return new Search(design, problem, editable, {
      ...effortFor(design, request),
      wiring: editable.wiring,
      ...targetsOf(design, request),
      newSolver: await loadSolver(),
      seed: request.searchSeed,
      heat: request.heat,
      onProgress: reporter(design, onProgress),
    });
  }

  private wasCutShort = false;
  private readonly settings: ClosureSettings;

  private constructor(
    private readonly design: ConstrainedDesign,
    private readonly problem: ClosureProblem,
    readonly editable: Editable,
    settings: ClosureSettings,
  ) {
    this.settings = { ...settings, isOutOfTime: () => (this.wasCutShort ||= settings.isOutOfTime()) };
  }

  /** Undefined unless small changes meet the targets. */
  local(): Searched | undefined {
    const closure = closeLocally(this.problem, this.settings);
    return closure && this.searched(closure, closure.rounds.slice(-1));
  }

  whole(): Searched {
    const closure = closeWhole(this.problem, this.settings);
    const { rounds } = closure;
    return this.searched(
      closure,
      rounds.length > 1 ? [...new Set([rounds[rounds.length - 1], rounds[1]])] : [],
    );
  }

  private searched(closure: Closure, rounds: Round[]): Searched {
    const clock = closure.objectives.at(0)?.clock;
    return {
      candidates: rounds.map((round) => this.candidateOf(closure, round)),
      clock: clock === undefined ? undefined : this.design.netlist.nameOf(clock),
      wasCutShort: this.wasCutShort,
    };
  }

  private candidateOf(closure: Closure, round: Round): Candidate {
    const { design } = this;
    const { layout, routes } = round;
    const { netlist, placement, delays } = layout;
    const cellNames = nameCells(placement, design.placement, design.family.madeUpName);
    const periodsPs = clockPeriodsPs(new TimingAnalyser(netlist, delays, design.groups));
    return {
      json: writeYosysDocument(this.editable.write({ placement, routes, cellNames })),
      stage: closure.stage,
      cost: costOfRound(round, closure.objectives, design.logicCellCount),
      meetsTargets: areTargeted(closure.objectives) && latenessOf(round, closure.objectives) <= 1,
      predictedMhz: new Map(
        Array.from(periodsPs, ([clock, periodPs]) => [netlist.nameOf(clock), frequencyMhz(periodPs)]),
      ),
      curve: curveOf(closure, round),
      moves: Object.fromEntries(layout.moves),
      successors: successorsOf(layout, design.placement, cellNames),
    };
  }
}

/** False if every target is met, or nothing is timed. It takes one timing, and no routing graph. */
export function hasWork(design: ConstrainedDesign, request: SearchRequest): boolean {
  const analyser = new TimingAnalyser(design.netlist, design.delays, design.groups);
  const { targetsPs, improvesAll } = targetsOf(design, request);
  return new Objectives(analyser, targetsPs, improvesAll).ranked.length > 0;
}

function targetsOf(
  design: ConstrainedDesign,
  { stopAt, ignoresTargets, margin = 1 }: SearchRequest,
): Pick<ClosureSettings, 'targetsPs' | 'improvesAll'> {
  if (ignoresTargets) return { targetsPs: new Map(), improvesAll: true };
  const { targetPeriodsPs, targetSources } = design.constraints;
  const targetsPs = new Map(Array.from(targetPeriodsPs, ([node, periodPs]) => [node, periodPs / margin]));
  const clock = clockNets(design).find((node) => design.netlist.nameOf(node) === stopAt?.clock);
  if (stopAt && clock !== undefined)
    return { targetsPs: targetsPs.set(clock, 1e6 / stopAt.mhz), improvesAll: false };
  // An oscillator's frequency is a fact of the design, and says nothing of what the user wants of the other clocks.
  const sources = [...targetSources.values()];
  return {
    targetsPs,
    improvesAll: sources.length > 0 && sources.every(({ kind }) => kind === 'oscillator'),
  };
}

function reporter(
  { netlist }: ConstrainedDesign,
  onProgress: ProgressListener,
): ClosureSettings['onProgress'] {
  let reported = -1;
  return (fraction, objective, { periodPs, touchedCells, addedCells }) => {
    if (Math.abs(fraction - reported) < PROGRESS_STEP) return;
    reported = fraction;
    if (objective.clock === undefined) return onProgress({ stage: 'Meeting a maximum delay', fraction });
    const [clock, mhz] = [netlist.nameOf(objective.clock), frequencyMhz(periodPs)];
    const point = { clock, mhz, touchedCells, addedCells };
    onProgress({ stage: `Closing ${clock}`, fraction, detail: `${megahertz(mhz)} MHz`, point });
  };
}
