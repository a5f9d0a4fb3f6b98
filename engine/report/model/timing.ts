// The timing of one placed design as plain data: what `reflop timing --json` prints and the workbench draws.
// Times are whole picoseconds. A figure that does not exist is null, so that it survives JSON.

export interface SourceLine {
  file: string;
  line: number;
}

/** Where a cell stands. `slot` is the device's name for the place in the tile, such as `lc5`. */
export interface CellSite {
  x: number;
  y: number;
  slot: string;
}

/** Where in the design something is, in the terms that its author knows. */
export interface Landmark {
  cell: string;
  /** The net that the cell drives, or the port or pin where a path ends. */
  signal: string;
  site: CellSite | null;
  /** The user's own lines, the most telling first. Empty where synthesis kept none. */
  sources: SourceLine[];
}

export interface ClockTiming {
  /** The highest frequency that the clock's paths allow; null if no path has it at both ends. */
  mhz: number | null;
  /** From `--freq` or `create_clock`. */
  targetMhz: number | null;
  /** The worst setup slack of the paths that the clock captures, against its target. */
  slackPs: number | null;
  endpoints: number;
  failingEndpoints: number;
}

/** The worst delays at the pins. They are in no clock's frequency unless constraints put them there. */
export interface PadDelays {
  /** From a pad to a register. */
  inputPs: number | null;
  /** From a register to a pad. */
  outputPs: number | null;
  /** From a pad to a pad. */
  throughPs: number | null;
}

/** The worst path from one clock to another. */
export interface ClockCrossing {
  from: string;
  to: string;
  delayPs: number;
  /** Null unless constraints relate the two clocks. */
  slackPs: number | null;
}

export type StepKind = 'pad' | 'register' | 'block' | 'lut' | 'carry' | 'buffer';

/** One cell on a path, with the wire that leads to it. */
export interface PathStep extends Landmark {
  kind: StepKind;
  /** The pin by which the path enters the cell; for the first step, by which it leaves. */
  pin: string;
  wirePs: number;
  /** Clock to output for the first step, setup for the last, and the cell's delay between. Skew is in the two ends. */
  logicPs: number;
  /** The running total, this step included. */
  arrivalPs: number;
}

export interface TimingPath {
  /** The launching and the capturing clock; null at a pad. */
  from: string | null;
  to: string | null;
  delayPs: number;
  /** The sums over the steps. */
  logicPs: number;
  wirePs: number;
  /** The time that the path has. With no target, its clock's worst path sets the period. */
  deadlinePs: number;
  slackPs: number;
  steps: PathStep[];
}

/** How many end points have a slack from `fromPs` up to `toPs`. */
export interface HistogramBin {
  fromPs: number;
  toPs: number;
  endpoints: number;
}

export interface HoldCheck {
  clock: string;
  from: Landmark;
  to: Landmark;
  /** The shortest path's delay. */
  delayPs: number;
  /** How much later the clock reaches the capturing register than the launching one. */
  skewPs: number;
  slackPs: number;
}

export interface HoldReport {
  endpoints: number;
  violations: number;
  /** The tightest checks, the worst first. */
  worst: HoldCheck[];
}

/** An SDC command, or a part of one, that had no effect. */
export interface UnappliedConstraint {
  line: number;
  command: string;
  reason: string;
}

export interface TimedCell extends Landmark {
  /** The device's cell type. */
  type: string;
  kind: StepKind;
  /** The slack of the worst timed path through the cell; null if there is none. */
  slackPs: number | null;
  /** For a register that cannot move: completes "It stays because it …". */
  fixedBecause?: string;
}

export interface RegionConnection {
  /** Indices into `TimingReport.cells`. */
  from: number;
  to: number;
  /** True if paths start here; false if they come through the cell, as through the carry beside a register. */
  startsPaths: boolean;
  pin: string;
  wirePs: number;
  slackPs: number;
}

/** All that has a slack of at most `worstSlackPs + windowPs`. Filtering by slack gives any narrower window. */
export interface CriticalRegion {
  /** The window as a share of the worst path's delay. */
  windowPercent: number;
  windowPs: number;
  worstSlackPs: number;
  /** Indices into `TimingReport.cells`, the worst first. */
  cells: number[];
  connections: RegionConnection[];
}

export interface FloorplanTile {
  x: number;
  y: number;
  kind: 'logic' | 'ram' | 'dsp' | 'io';
}

export interface Floorplan {
  /** In tiles. The origin is at the bottom left. */
  width: number;
  height: number;
  /** How many logic cells one tile holds. */
  cellsPerTile: number;
  tiles: FloorplanTile[];
}

/** The part of a timing report that is small enough to keep with every run. */
export interface TimingSummary {
  /** By nextpnr's name for the clock, the slowest first. */
  clocks: Record<string, ClockTiming>;
  pads: PadDelays;
  /** The same over the paths that no constraint covers, which closure must not lengthen. */
  unconstrainedPads: PadDelays;
  crossings: ClockCrossing[];
  histogram: HistogramBin[];
  /** The worst first, one to an end point. Every clock has its worst path here. */
  paths: TimingPath[];
  hold: HoldReport;
  unapplied: UnappliedConstraint[];
}

export interface TimingReport extends TimingSummary {
  design: string;
  device: string;
  package: string;
  cells: TimedCell[];
  region: CriticalRegion;
  floorplan: Floorplan;
}
