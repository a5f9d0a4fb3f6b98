import type { ClosureReport, CurvePoint } from '../../../engine/report/model/closure.ts';
import type { UserConstraints } from '../../io/constrained-design.ts';
import type { DesignFiles } from '../../io/design-files.ts';
import type { FileContent, InputFile } from '../../io/files.ts';

/** The number of jobs is fixed, so that no result depends on the machine. */
export const CLOSE_DEFAULTS = { maxAddedPercent: 10, seed: 1, jobs: 2 } as const;

export interface CloseOptions {
  /** The target of every clock that the constraints give none. Without a target, closure makes the design as fast as it can. */
  freqMhz?: number;
  /** A point of the preview's curve: the search takes this clock so far, whatever its target. */
  stopAt?: { clock: string; mhz: number };
  /** The most logic cells that may be added, in percent of the input's. 10 by default. */
  maxAddedPercent?: number;
  /** Sets the effort of the search, and cuts it short on a machine that is too slow for that. By default, work alone ends it. */
  timeLimitSeconds?: number;
  /** `retime` changes the logic by retiming alone. */
  only?: 'retime';
  seed?: number;
  /** How many searches run side by side, where small changes are not enough. 2 by default. */
  jobs?: number;
  /** Refuses a design with a clock that has no target, or a constraint that is not applied. */
  strict?: boolean;
  /** Has nextpnr check the routes, time the result and write its bits, in place of Reflop's own writers. */
  crossCheck?: boolean;
  /** Names or patterns of registers to leave alone. */
  pinned?: string[];
  /** Exact names: a cell keeps its logic and its site, and a net its route. */
  frozen?: string[];
  /** Regions, each `X1,Y1,X2,Y2` in tiles, that take no cell that closure adds or moves. */
  keepOut?: string[];
  /** For a design that is not yet placed. */
  device?: string;
  packageName?: string;
  /** A native nextpnr, to run in place of the embedded one. */
  nextpnrPath?: string;
}

export interface CloseRequest extends CloseOptions, DesignFiles, Pick<UserConstraints, 'clockTargets'> {}

export interface CloseResult {
  report: ClosureReport;
  /** By name within the output folder. */
  files: Map<string, FileContent>;
}

export interface ClosurePreview {
  /** The clock whose frequency the points give. */
  clock: string;
  points: CurvePoint[];
}

/** A request whose design is routed, if need be by the embedded tools. */
export interface RoutedCloseRequest extends CloseRequest {
  sdf: InputFile;
  /** The files as the user gave them. */
  given: Pick<CloseRequest, 'design' | 'sdf'>;
  /** Whether `design` is still the one that was given. */
  wasRouted: boolean;
  /** What the tools assumed on the way there. */
  notes?: string[];
  /** The nets of the given design whose routes were wrong, and have been made anew. */
  misrouted?: string[];
}

export interface SearchRequest extends RoutedCloseRequest {
  searchSeed: number;
  heat: number;
  /** The search asks this many times each target frequency. */
  margin?: number;
  /** By the wall clock, which all threads share. */
  startedAtMs: number;
  /** Goes as far as it can, whatever the targets. */
  ignoresTargets?: boolean;
}
