// All that the renderer may ask of the service, over IPC and HTTP alike. Every message is JSON.
// Parameters are checked against these schemas; the results are our own, and so are types alone.
import { z } from 'zod';
import type { ProjectContents } from '../db/project.ts';
import type { ClosureReport } from '../engine/report/model/closure.ts';
import type { TimingReport } from '../engine/report/model/timing.ts';
import type { Progress } from '../engine/support/progress.ts';
import type { CheckResult } from './jobs/check/request.ts';
import type { ClosurePreview } from './jobs/close/request.ts';
import type { DeviceRoutes, RouteProblem, RouteResult } from './jobs/route/job.ts';
import type { ProofReport } from './project/recording.ts';

export type { ProjectContents } from '../db/project.ts';
export type { FileEntry, KeepOut, RunRecord } from '../db/records.ts';
export type { Trace, WaveSignal } from '../engine/prove/verdict.ts';
export type { ClosureReport, CurvePoint, Limit } from '../engine/report/model/closure.ts';
export type * from '../engine/report/model/timing.ts';
export type { ClosurePreview } from './jobs/close/request.ts';
export type { DeviceRoutes, Rectangle, Route, RoutedConnection, RouteProblem } from './jobs/route/job.ts';
export type { ProofReport } from './project/recording.ts';

const nothing = z.strictObject({});
const id = z.int().positive();
const name = z
  .string()
  .min(1)
  .max(4096)
  .regex(/^[^\0]*$/);
const tile = z.int().min(0).max(4096);
const upload = z.strictObject({ name, base64: z.string() });
const theme = z.enum(['light', 'dark']);

const closeLimits = z.strictObject({
  maxAddedPercent: z.number().nonnegative().optional(),
  timeLimitSeconds: z.number().positive().optional(),
  seed: z.int().nonnegative().optional(),
  only: z.literal('retime').optional(),
});

/** A netlist to compare: a design of the project, or any file. */
const netlist = z.union([z.strictObject({ designId: id }), upload]);

export const PARAMETERS = {
  /** Has the state read anew and sent. */
  refresh: nothing,
  setTheme: z.strictObject({ theme }),
  cancel: nothing,

  /** A project, or a design with its SDF and constraints, or an SDC file for the open project. */
  open: z.strictObject({
    paths: z.array(name).optional(),
    uploads: z.array(upload).optional(),
    /** For a design that is not yet placed. */
    part: z.strictObject({ device: name, package: name }).optional(),
  }),
  openExample: nothing,
  closeProject: nothing,
  updateWorkspace: z.strictObject({
    designId: id.optional(),
    targetMhz: z.number().positive().nullable().optional(),
    pinned: z.array(name).optional(),
    keepOuts: z.array(z.tuple([tile, tile, tile, tile])).optional(),
  }),
  removeConstraints: nothing,

  timing: z.strictObject({ designId: id }),
  sourceLine: z.strictObject({ file: z.string(), line: z.int() }),

  previewClosure: closeLimits,
  /** To the project's targets, or to a point of the curve. */
  closeDesign: closeLimits.extend({
    stopAt: z.strictObject({ clock: name, mhz: z.number().positive() }).optional(),
  }),
  closureReport: z.strictObject({ runId: id }),

  /** The worst connections of a design, or those that end at one cell. */
  routeDesign: z.strictObject({ designId: id, to: name.optional() }),
  /** With no file, the bundled example. */
  readRouteProblem: z.strictObject({ file: upload.optional() }),
  /** The router has a schema of its own, whose messages name the field. */
  routeProblem: z.strictObject({ problem: z.custom<RouteProblem>() }),

  verify: z.strictObject({
    first: netlist,
    second: netlist,
    timeLimitSeconds: z.number().positive().optional(),
  }),
  proofReport: z.strictObject({ runId: id }),
  checkCertificate: z.strictObject({ runId: id }),

  exportRun: z.strictObject({ runId: id, folder: name }),
} satisfies Record<keyof Results, z.ZodType>;

export interface Results {
  refresh: undefined;
  setTheme: undefined;
  cancel: undefined;
  open: Opened;
  openExample: undefined;
  closeProject: undefined;
  updateWorkspace: undefined;
  removeConstraints: undefined;
  timing: TimingReport;
  /** Null unless the project holds the file. */
  sourceLine: string | null;
  previewClosure: ClosurePreview;
  /** The id of the run. */
  closeDesign: number;
  closureReport: ClosureReport;
  routeDesign: DeviceRoutes;
  readRouteProblem: { name: string; problem: RouteProblem };
  routeProblem: RouteResult;
  /** The id of the run. */
  verify: number;
  proofReport: ProofReport;
  checkCertificate: CheckResult;
  exportRun: { folder: string; count: number };
}

export type Method = keyof Results;
export type Params<M extends Method> = z.infer<(typeof PARAMETERS)[M]>;
export type OpenRequest = Params<'open'>;
export type CloseLimits = z.infer<typeof closeLimits>;
export type NetlistChoice = z.infer<typeof netlist>;
export type Upload = z.infer<typeof upload>;
export type Theme = z.infer<typeof theme>;

export type Opened =
  | { kind: 'project' | 'design' | 'constraints'; note?: string }
  /** Nothing was done: ask again with a `part`. */
  | { kind: 'needs-part'; design: string };

export interface Failure {
  /** The user can mend an `input`; a `fault` is Reflop's own. */
  kind: 'input' | 'cancelled' | 'fault';
  message: string;
}

export type Reply = { ok: true; result: unknown } | { ok: false; error: Failure };

/** The long piece of work in hand. There is at most one. */
export interface Job extends Progress {
  kind: 'import' | 'preview' | 'close' | 'verify' | 'check';
  startedAt: string;
}

export interface RecentProject {
  path: string;
  openedAt: string;
}

/** Sent whole, whenever any of it changes. */
export interface WorkbenchState {
  version: string;
  devices: string[];
  example: { name: string; description: string };
  /** Absent while the system's is followed. */
  theme?: Theme;
  recent: RecentProject[];
  project?: ProjectContents;
  job?: Job;
}

export type ViewName =
  'start' | 'overview' | 'floorplan' | 'region' | 'close' | 'route' | 'signoff' | 'history';

export type MenuCommand =
  `show-${ViewName}` | 'open' | 'open-example' | 'close-project' | 'export' | 'cancel' | 'switch-theme';

export const dialogPurpose = z.enum(['open', 'export']);
export type DialogPurpose = z.infer<typeof dialogPurpose>;

/** What Electron's preload script gives the page. */
export interface DesktopBridge {
  call(message: { method: Method; params: unknown }): Promise<Reply>;
  /** Empty if the dialog was cancelled. */
  choosePaths(purpose: DialogPurpose): Promise<string[]>;
  pathOf(file: File): string;
  onState(listener: (state: WorkbenchState) => void): void;
  onCommand(listener: (command: MenuCommand) => void): void;
}
