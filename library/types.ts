// The library's options are its own, so that those of the services can change.
import type { ClosureReport, Limit } from '../engine/report/model/closure.ts';
import type { TimingReport as Timing, TimingVerdict } from '../engine/report/model/timing.ts';
import type { VerifyReport } from '../engine/report/model/verify.ts';
import type { RetimeReport as Retiming } from '../engine/retime/standalone/report.ts';
import type { Progress } from '../engine/support/progress.ts';

/** A path, or a file's bytes with a name for messages. Either may be gzipped. */
export type Input = string | { name: string; bytes: Uint8Array };

/** One file of any format; or Verilog files, memory contents, and file lists whose names end in `.f`. */
export type Design = Input | Input[];

/** What a job made, by names such as `closed.bin` and `certificate/outputs.cnf`. */
export type Files = Map<string, Uint8Array>;

export interface JobOptions {
  /** Stops the job at once. Its promise is then rejected with the signal's reason, and nothing is written. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** How Verilog is read. */
export interface SourceOptions {
  /** The module to read, where the files do not make it plain. */
  top?: string;
  includeFolders?: string[];
  /** Macros, by name. */
  defines?: Record<string, string>;
  /** Those of the top module, by name. Text that is no Verilog number is a string. */
  parameters?: Record<string, string | number>;
}

export interface DesignOptions extends JobOptions, SourceOptions {
  /** nextpnr's delays. By default the file beside the design with the same stem, else made by nextpnr. */
  sdf?: Input;
  sdc?: Input;
  /** The target of every clock that has no other. */
  freqMhz?: number;
  /** Targets by the clocks' names in a report. Only the SDC overrules them; a name that is no clock is passed over. */
  targetsMhz?: Record<string, number>;
  /** Rejects a design with a clock that has no target, or a constraint that is not applied. */
  strict?: boolean;
  /** For a design that is not placed: the device, such as `hx8k`. */
  device?: string;
  /** Its package, such as `ct256`. */
  packageName?: string;
  /** Its speed grade, in a family that has several. */
  speed?: string;
  /** The pins and clocks: a PCF or an LPF file. */
  pcf?: Input;
  /** Lets nextpnr choose pins for ports whose names look misspelt in that file. */
  allowUnconstrained?: boolean;
  /** A native nextpnr, to run in place of the embedded one. */
  nextpnrPath?: string;
}

export interface TimeOptions extends DesignOptions {
  /** How many of the worst paths to describe, besides the worst of each clock. */
  paths?: number;
  /** The critical region's slack window, in percent of the worst path. 10 by default. */
  windowPercent?: number;
  /** Adds `limits` to the report. */
  explain?: boolean;
}

export interface TimingReport extends Timing {
  /** Whether timing is met, and what was not judged. */
  verdict?: TimingVerdict;
  /** What the tools that placed the design had to say. */
  notes?: string[];
  /** What limits each clock, if `explain` was set. */
  limits?: Limit[];
}

export interface CloseOptions extends DesignOptions {
  /** A folder to write the files into, all or none. */
  output?: string;
  /** The most logic cells that may be added, in percent of the input's. 10 by default. */
  maxAddedPercent?: number;
  /** Sets the effort, and ends the search in time. By default the effort is that of 120, with no deadline. */
  timeLimitSeconds?: number;
  /** `retime` changes the logic by retiming alone. */
  only?: 'retime';
  /** 1 by default. */
  seed?: number;
  /** How many searches run side by side. 2 by default. */
  jobs?: number;
  /** Has nextpnr check the routes, time the result and write its bits. */
  crossCheck?: boolean;
  /** Names or patterns of registers to leave alone. */
  pinned?: string[];
  /** Cells and nets that stay as they are. To reject a change of `report.changeList`, give its `frozen`. */
  frozen?: string[];
  /** Regions of tiles that take no added or moved cell. */
  keepOut?: [x1: number, y1: number, x2: number, y2: number][];
}

export interface CloseResult {
  report: ClosureReport;
  files: Files;
}

export interface VerifyOptions extends JobOptions, SourceOptions {
  /** A folder to write the files into, all or none. */
  output?: string;
  /** After this long the verdict is `undecided`. 600 by default. */
  timeLimitSeconds?: number;
  /** Pairs ports by position instead of by name. */
  portsByOrder?: boolean;
  /** Pairs the bits of a bus by their position in it instead of by index. */
  bitsByPosition?: boolean;
  /** Compares an output only while no x of the first design decides it. */
  dontCare?: boolean;
}

/** Verilog must be read as it was for the proof. */
export interface CheckOptions extends JobOptions, SourceOptions {}

export interface VerifyResult {
  report: VerifyReport;
  /** The report, and the certificate or the trace. */
  files: Files;
}

/** Times are in levels of logic, or in nanoseconds with an SDF or a placement. */
export interface RetimeOptions extends JobOptions {
  /** The format of the result. `blif` by default. */
  format?: 'blif' | 'eblif' | 'bench' | 'aig' | 'aag' | 'json' | 'v';
  /** The period to meet with the fewest moves. By default the least. */
  period?: number;
  /** The fewest registers, at `period` or else at the present period. */
  minArea?: boolean;
  /** The shortest delay allowed from one register to the next. */
  hold?: number;
  /** By default the file beside the netlist with the same stem, if there is one. */
  sdf?: Input;
  /** Rows of cell, x and y, from which the delays are derived in place of an SDF. */
  placement?: Input;
  /** Names or patterns of registers and gates to leave alone. */
  keep?: string[];
  /** Whether registers at the ports stay, as at pads. The default, `auto`, keeps synchronisers. */
  ports?: 'auto' | 'pads' | 'internal';
  /** The one clock to retime. */
  clock?: string;
  /** The module to read, where the file does not make it plain. */
  top?: string;
  /** For the proof. 600 by default. */
  timeLimitSeconds?: number;
}

export interface RetimeReport extends Retiming {
  proof:
    | { verdict: 'equivalent'; statement: string; assumptions: string[] }
    | { verdict: 'undecided'; reason: string };
}

export interface RetimeResult {
  report: RetimeReport;
  /** The retimed netlist, proved equivalent. Absent if the proof was undecided. */
  bytes?: Uint8Array;
}
