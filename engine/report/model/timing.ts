// The timing of one placed design as plain data: what `reflop timing --json` prints and the workbench draws.
// Times are whole picoseconds. A figure that does not exist is null, so that it survives JSON.
// Optional fields are missing only from runs that an older release stored, unless they say otherwise.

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
  /** A readable name: the author's own, or one made from the nearest of those. */
  label?: string;
  /** The path of the instance that holds it; empty at the top. */
  module?: string;
  site: CellSite | null;
  /** The user's own lines, the most telling first. Empty where synthesis kept none. */
  sources: SourceLine[];
}

export interface TargetSource {
  kind: 'sdc' | 'flow' | 'pcf' | 'oscillator' | 'freq';
  /** `SDC line 3, through PLL video`. */
  text: string;
  /** In the SDC or the PCF. */
  line?: number;
}

export interface ClockTiming {
  /** Its name without nextpnr's suffixes, unless another clock would then have the same. */
  label?: string;
  /** The highest frequency on the chip, paths from related clocks included; null if no path limits it. */
  mhz: number | null;
  /** What nextpnr reports for the same design. */
  nextpnrMhz?: number | null;
  /** One line, where the two differ. */
  whyDifferent?: string;
  targetMhz: number | null;
  targetSource?: TargetSource | null;
  /** The worst setup slack of the paths that the clock captures or that limit it, against its target. */
  slackPs: number | null;
  totalNegativeSlackPs?: number;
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
  /** Null unless the two clocks are related, and have a target. */
  slackPs: number | null;
  isRelated?: boolean;
  path?: TimingPath;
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
  /** How many pins read the net that the step drives; 0 for the last. */
  fanout?: number;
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
  /** False where the deadline is only the period that the clock reaches, or for unrelated clocks the path's own delay. */
  hasTarget?: boolean;
  /** For hold, the deadline is the least that the path must take, and the last step takes the hold time off. */
  check?: 'setup' | 'hold';
  /** Both count from the launching edge, with the clocks' latency and any delay outside the chip. */
  arrivalPs?: number;
  requiredPs?: number;
  /** How much later the capturing clock arrives than the launching one. */
  skewPs?: number;
  uncertaintyPs?: number;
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
  /** The same, step by step. */
  paths?: TimingPath[];
  totalNegativeSlackPs?: number;
  /** Among the violations: those that come only from a multicycle path with no `-hold`, by its SDC line. */
  moved?: { line: number; endpoints: number }[];
}

/** The longest path from or to a port of a block whose timing is not known. Closure does not let it grow. */
export interface UntimedPath {
  block: string;
  pins: string[];
  direction: 'from' | 'to';
  /** Completes "The path is not judged exactly, since …". */
  reason: string;
  delayPs: number;
}

export interface MatchedConstraint {
  line: number;
  command: string;
  /** `from 3 registers to clock sys`. */
  matched: string;
}

/** A constraint, or a part of one, that had no effect. */
export interface UnappliedConstraint {
  line: number;
  command: string;
  reason: string;
  /** The kind of file, such as `PCF`; missing for the SDC. */
  file?: string;
}

export interface TimedCell extends Landmark {
  /** The device's cell type. */
  type: string;
  kind: StepKind;
  /** The slack of the worst timed path through the cell, a register's apart from that of the carry gate beside it; null if there is none. */
  slackPs: number | null;
  /** Only for a cell with a carry gate. */
  carrySlackPs?: number | null;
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
  /** From the pin on through its cell, or its setup time. */
  cellPs?: number;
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
  /** Over the paths with a target; null if there is none. */
  worstSlackPs?: number | null;
  totalNegativeSlackPs?: number;
  failingEndpoints?: number;
  untimed?: UntimedPath[];
  /** The cells of each combinational loop. The way round one is not timed. */
  loops?: Landmark[][];
  /** What each line of the SDC was applied to. */
  constraints?: MatchedConstraint[];
}

export interface TimingReport extends TimingSummary {
  design: string;
  device: string;
  package: string;
  logicCells?: number;
  cells: TimedCell[];
  region: CriticalRegion;
  floorplan: Floorplan;
}

/** Whether a design meets its timing, and what that answer leaves open. */
export interface TimingVerdict {
  /** `incomplete`: nothing misses, but not all was judged. */
  status: 'met' | 'missed' | 'incomplete' | 'no-target';
  /** Sentences, as the rest are. */
  headline: string;
  misses: string[];
  caveats: string[];
}
