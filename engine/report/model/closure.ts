// The content of report.json. It holds no dates or run times, since equal runs must give equal bytes.
import type { Stage } from '../../closure/close.ts';
import type { CellSite, Landmark, SourceLine, TimingSummary } from './timing.ts';
import type { VerifyReport } from './verify.ts';

export type Outcome =
  | { kind: 'improved' }
  | { kind: 'target-met' }
  | { kind: 'target-missed' }
  /** The reason is a sentence for the user. */
  | { kind: 'unchanged'; reason: string };

/** A frequency is null where no path has the clock at both ends. */
export interface ClockResult {
  beforeMhz: number | null;
  predictedMhz: number | null;
  /** The sign-off figure for the written design, and what nextpnr's model makes of it. */
  routedMhz: number | null;
  nextpnrMhz?: number | null;
  targetMhz: number | null;
}

export interface BeforeAndAfter<T> {
  before: T;
  after: T;
}

export interface CurvePoint {
  /** The predicted frequency of the limiting clock. */
  mhz: number;
  touchedCells: number;
  addedCells: number;
}

export interface CellChange {
  cell: string;
  /** A cell that was both rewritten and moved counts as rewritten; its sites tell the rest. */
  change: 'added' | 'removed' | 'moved' | 'rewritten';
  /** Null for an added cell. */
  from: CellSite | null;
  /** Null for a removed cell. */
  to: CellSite | null;
  sources: SourceLine[];
  /** The input's cells whose logic or state it took over. */
  origins: string[];
}

/** One change as a reviewer reads it, with all the cells and nets that it takes. */
export interface Change {
  kind: 'retimed' | 'copied' | 'restructured' | 'pins-swapped' | 'moved' | 'rerouted';
  /** One sentence in the terms of the RTL, with names between backticks. */
  summary: string;
  sources: SourceLine[];
  /** A line for each signal, in the manner of Verilog. Empty if only sites or routes differ. */
  logic: BeforeAndAfter<string[]>;
  /** Of the worst path through it, which other changes may have shortened too. Null if none is timed. */
  slackPs: BeforeAndAfter<number | null>;
  cells: Pick<CellChange, 'cell' | 'from' | 'to'>[];
  /** The nets of the input that take another route. */
  nets: { net: string; label: string }[];
  /** What to give `--freeze` for a closure without this change. */
  frozen: string[];
}

/** One line of the sign-off checklist. */
export interface Check {
  subject: string;
  tone: 'good' | 'warn' | 'bad';
  finding: string;
  details?: string[];
}

/** Whether to ship. The tone is that of the worst check. */
export interface SignOff {
  tone: Check['tone'];
  headline: string;
  checks: Check[];
}

export interface ProtectedRegister extends Landmark {
  reason: string;
}

export type LimitKind = 'loop' | 'block' | 'pad' | 'controls' | 'protected' | 'congestion' | 'effort';

/** An edit that only the designer may make, and the frequency that `close` is expected to reach after it. */
export interface WhatIf {
  /** Only reports of earlier releases have `free-register`. */
  kind: 'pipeline' | 'free-register';
  /** An imperative for the designer: `Add a pipeline stage at sum[7]`. */
  change: string;
  at: Landmark;
  mhz: number;
}

/** What holds one clock now. */
export interface Limit {
  clock: string;
  mhz: number;
  kind: LimitKind;
  /** A few words: `A feedback loop`. */
  headline: string;
  /** A few sentences in the designer's terms. */
  explanation: string;
  /** What to try next. */
  advice?: string;
  /** Nothing that Reflop does passes this: the slowest register or block that launches a path takes the whole period. */
  boundMhz: number;
  /** Where moving registers alone would stop, with today's delays. Shorter wires and other logic can pass it. */
  retimingMhz?: number;
  /** The registers, blocks and pads that make the limit. */
  landmarks: Landmark[];
  whatIfs: WhatIf[];
}

type Proved = Extract<VerifyReport, { verdict: 'equivalent' }>;

/** The prover's report on the written file, less its run times. Only a proved result is delivered. */
export interface ProofSummary extends Pick<Proved, 'verdict' | 'claim' | 'lemmas'> {
  /** The file that the result was compared with, without its folder. */
  reference: string;
  comparedPoints: number;
}

export function proofSummary({ verdict, claim, lemmas, files, statistics }: Proved): ProofSummary {
  const reference = files[0].name.replace(/^.*[/\\]/, '');
  return { verdict, claim, lemmas, reference, comparedPoints: statistics.comparedPoints };
}

export interface FileDigest {
  /** Without its folder, so that the report does not depend on where it was made. */
  name: string;
  bytes: number;
  sha256: string;
}

export interface ClosureReport {
  design: string;
  device: string;
  /** The device's family. Reports of the first release lack it. */
  family?: string;
  package: string;
  /** In tiles. */
  die?: { width: number; height: number };
  outcome: Outcome;
  /** The stage of closure that gave the result; absent if the design is unchanged. */
  stage?: Stage;
  proof: ProofSummary;
  /** The output that was read back and proved to hold the written netlist. */
  provedBitstream?: string;
  /** By nextpnr's name for the clock, the slowest first. */
  clocks: Record<string, ClockResult>;
  /** Pad delays, worst paths, hold checks and unapplied constraints. */
  timing: BeforeAndAfter<TimingSummary>;
  /** Logic cells. */
  cells: BeforeAndAfter<number>;
  registers: BeforeAndAfter<number>;
  /** The first point is the input; `chosen` is the index of the point that was realised. */
  curve: { points: CurvePoint[]; chosen: number };
  /** How many moves of each kind the result holds, by the kind's name in plain words. */
  moves: Record<string, number>;
  /** Cell by cell. */
  changes: CellChange[];
  /** The same for a reviewer, with the rerouted nets. Reports of earlier releases lack it. */
  changeList?: Change[];
  /** For each cell of the input that is gone or shares its work, the cells that now do it. */
  nameMap: Record<string, string[]>;
  protectedRegisters: ProtectedRegister[];
  /** From `explainLimits`: one for each clock, the slowest first. */
  limits: Limit[];
  /** The same for the input: why it failed. */
  inputLimits?: Limit[];
  /** Anything else that a reviewer should know, such as that the time limit cut the run short. */
  notes: string[];
  /** By their command-line names, without the dashes. */
  options: Record<string, string | number | boolean>;
  seed: number;
  inputs: FileDigest[];
  outputs: FileDigest[];
  /** Versions by tool name. */
  tools: Record<string, string>;
}
