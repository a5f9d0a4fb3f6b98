// All that the renderer may ask of the service, over IPC and HTTP alike. Every message is JSON.
// Parameters are checked against these schemas; the results are our own, and so are types alone.
import { z } from 'zod';
import type { ProjectContents } from '../db/project.ts';
import type { Change, Check, ClosureReport, Limit, SignOff } from '../engine/report/model/closure.ts';
import type { Polyline } from '../engine/report/net-routes.ts';
import type { TimingReport } from '../engine/report/model/timing.ts';
import type { Progress } from '../engine/support/progress.ts';
import type { CheckResult } from './jobs/check/request.ts';
import type { ClosurePreview } from './jobs/close/request.ts';
import type { DeviceRoutes, RouteProblem, RouteResult } from './jobs/route/job.ts';
import type { ProofReport } from './project/recording.ts';

export type { ProjectContents } from '../db/project.ts';
export type { FileEntry, KeepOut, Rejection, RunRecord } from '../db/records.ts';
export type { Trace, WaveSignal } from '../engine/prove/verdict.ts';
export type { Change, Check, ClosureReport, CurvePoint, Limit } from '../engine/report/model/closure.ts';
export type { Polyline } from '../engine/report/net-routes.ts';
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
    part: z.strictObject({ device: name, package: name, speed: name.optional() }).optional(),
    /** For Verilog. A file list among the files may say the same. */
    sources: z
      .strictObject({
        top: name.optional(),
        includeFolders: z.array(name).optional(),
        defines: z.record(name, z.string()).optional(),
        parameters: z.record(name, z.string()).optional(),
      })
      .optional(),
  }),
  openExample: nothing,
  closeProject: nothing,
  updateWorkspace: z.strictObject({
    designId: id.optional(),
    targetMhz: z.number().positive().nullable().optional(),
    pinned: z.array(name).optional(),
    keepOuts: z.array(z.tuple([tile, tile, tile, tile])).optional(),
    rejections: z
      .array(z.strictObject({ designId: id, summary: z.string(), frozen: z.array(name) }))
      .optional(),
  }),
  removeConstraints: nothing,
  constraints: nothing,
  /** The text of the project's SDC file. It is kept only if it can be read. */
  setConstraints: z.strictObject({ text: z.string() }),

  timing: z.strictObject({ designId: id }),
  limits: z.strictObject({ designId: id }),
  checklist: z.strictObject({ designId: id }),
  /** The wires from each of `cells` to the next, and then those of whole `nets`. */
  routes: z.strictObject({ designId: id, cells: z.array(name).optional(), nets: z.array(name).optional() }),
  /** The RTL of a design that came without it. */
  addSources: z.strictObject({ designId: id, uploads: z.array(upload) }),
  sourceFile: z.strictObject({ file: z.string() }),
  sourceLine: z.strictObject({ file: z.string(), line: z.int() }),

  previewClosure: closeLimits,
  /** To the project's targets, or to a point of the curve. */
  closeDesign: closeLimits.extend({
    stopAt: z.strictObject({ clock: name, mhz: z.number().positive() }).optional(),
  }),
  closureReport: z.strictObject({ runId: id }),
  changes: z.strictObject({ runId: id }),
  signOff: z.strictObject({ runId: id }),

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
  deleteRun: z.strictObject({ runId: id }),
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
  /** Empty if the project has no SDC file. */
  constraints: string;
  setConstraints: undefined;
  timing: TimingReport;
  limits: Limit[];
  checklist: Check[];
  routes: Polyline[];
  addSources: undefined;
  /** Both are null unless the project holds the file. */
  sourceFile: string | null;
  sourceLine: string | null;
  previewClosure: ClosurePreview;
  /** The id of the run. */
  closeDesign: number;
  closureReport: ClosureReport;
  changes: Change[];
  signOff: SignOff;
  routeDesign: DeviceRoutes;
  readRouteProblem: { name: string; problem: RouteProblem };
  routeProblem: RouteResult;
  /** The id of the run. */
  verify: number;
  proofReport: ProofReport;
  checkCertificate: CheckResult;
  exportRun: { folder: string; count: number };
  deleteRun: undefined;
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
  /** What a search has found so far. */
  curve?: ClosurePreview;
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
  /** A design that the host was told to open, and for which the page must ask the part. */
  needsPart?: { design: string; request: OpenRequest };
}

export type ViewName =
  | 'start'
  | 'overview'
  | 'paths'
  | 'floorplan'
  | 'region'
  | 'constraints'
  | 'close'
  | 'changes'
  | 'route'
  | 'signoff'
  | 'history';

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
