import { homedir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { signOff, timingChecks } from '../../engine/report/explain/sign-off-checks.ts';
import { PARAMETERS } from '../contract.ts';
import type { Failure, Method, Params, Reply, Results } from '../contract.ts';
import { InputError } from '../errors.ts';
import { routeProblem } from '../jobs/route/job.ts';
import { Role, sourceRecords } from '../project/recording.ts';
import { sourceFile } from '../project/rtl.ts';
import { WorkerLostError } from '../workers/workers.ts';
import { close, closureReport, preview } from './closing.ts';
import { exportRun } from './exporting.ts';
import { changesOf, routesOf } from './inspecting.ts';
import { constraintText, open, openExample, setConstraints, uploaded } from './opening.ts';
import { resource } from './resources.ts';
import type { Resource } from './resources.ts';
import { readProblem, routeConnections } from './routing.ts';
import { Session } from './session.ts';
import { checkRun, compare, proofReport } from './signing-off.ts';
import { storedDesign, storedRun } from './stored.ts';
import { analysisOf } from './timings.ts';

type Answer<M extends Method> = Results[M] extends undefined ? unknown : Results[M] | Promise<Results[M]>;
type Handlers = { [M in Method]: (params: Params<M>, session: Session) => Answer<M> };

const analysisIn = (session: Session, designId: number) =>
  analysisOf(session.project, designId, session.background);

const HANDLERS: Handlers = {
  refresh: (_, session) => session.refresh(),
  setTheme({ theme }, session) {
    session.preferences.setTheme(theme);
    session.refresh();
  },
  cancel: (_, session) => session.cancel(),
  open: (request, session) => open(session, request),
  openExample: (_, session) => openExample(session),
  closeProject(_, session) {
    session.requireIdle();
    session.adopt(undefined);
  },
  updateWorkspace(change, session) {
    if (change.designId !== undefined) storedDesign(session.project, change.designId);
    session.project.updateWorkspace(change);
    session.refresh();
  },
  removeConstraints(_, session) {
    session.project.setConstraintFile(Role.Sdc);
    session.refresh();
  },
  constraints: (_, session) => constraintText(session.project),
  setConstraints: ({ text }, session) => setConstraints(session, text),
  timing: async ({ designId }, session) => (await analysisIn(session, designId)).timing,
  limits: async ({ designId }, session) => (await analysisIn(session, designId)).limits,
  checklist: async ({ designId }, session) => timingChecks((await analysisIn(session, designId)).timing),
  routes: (request, session) => routesOf(session, request),
  addSources({ designId, uploads }, session) {
    session.project.addDesignFiles(
      storedDesign(session.project, designId).id,
      sourceRecords(uploads.map(uploaded)),
    );
    session.refresh();
  },
  sourceFile: ({ file }, session) => sourceFile(session.project, file),
  sourceLine: ({ file, line }, session) =>
    sourceFile(session.project, file)?.split('\n')[line - 1]?.trim() ?? null,
  previewClosure: (limits, session) => preview(session, limits),
  closeDesign: (options, session) => close(session, options),
  closureReport: ({ runId }, session) => closureReport(session.project, runId),
  changes: ({ runId }, session) => changesOf(session, runId),
  signOff: ({ runId }, session) => signOff(closureReport(session.project, runId)),
  routeDesign: (choice, session) => routeConnections(session, choice),
  readRouteProblem: readProblem,
  routeProblem: (request, session) => routeProblem(request, session.background),
  verify: (request, session) => compare(session, request),
  proofReport: ({ runId }, session) => proofReport(session.project, runId),
  checkCertificate: ({ runId }, session) => checkRun(session, runId),
  exportRun: (request, session) => exportRun(session.project, request),
  deleteRun({ runId }, session) {
    session.requireIdle();
    session.project.deleteRun(storedRun(session.project, runId).id);
    session.refresh();
  },
};

const MESSAGE = z.strictObject({ method: z.enum(Object.keys(PARAMETERS) as Method[]), params: z.unknown() });

export function failureOf(error: unknown): Failure {
  if (error instanceof InputError) return { kind: 'input', message: error.message };
  if (error instanceof z.ZodError)
    return { kind: 'input', message: `Malformed message. ${z.prettifyError(error)}` };
  if (error instanceof WorkerLostError)
    return { kind: 'fault', message: `${error.message} Nothing was recorded.` };
  if ((error as Error).name === 'AbortError')
    return { kind: 'cancelled', message: 'Cancelled. Nothing was changed.' };
  const where = String((error as Error).stack ?? error)
    .split('\n', 2)
    .join('');
  return {
    kind: 'fault',
    message: `This is a fault in Reflop itself; please report it with the project. ${where}`,
  };
}

/** The service behind the contract. A host carries its calls, its state and its resources, and knows no more. */
export class Workbench {
  readonly session: Session;

  /** New projects and the preferences go into `REFLOP_HOME` if it is set, else into `folder`. */
  constructor(folder = join(homedir(), 'Reflop')) {
    this.session = new Session(process.env.REFLOP_HOME || folder);
  }

  /** Takes a message of any shape, and never rejects. */
  async call(message: unknown): Promise<Reply> {
    try {
      const { method, params } = MESSAGE.parse(message);
      const handle = HANDLERS[method] as (params: unknown, session: Session) => unknown;
      return { ok: true, result: await handle(PARAMETERS[method].parse(params), this.session) };
    } catch (error) {
      return { ok: false, error: failureOf(error) };
    }
  }

  /** Opens files that the host was given. If they need a part, the page asks for it. */
  async openPaths(paths: string[]): Promise<void> {
    const opened = await open(this.session, { paths });
    if (opened.kind === 'needs-part') this.session.askForPart({ design: opened.design, request: { paths } });
  }

  resource(path: string): Resource {
    return resource(this.session, path);
  }
}
