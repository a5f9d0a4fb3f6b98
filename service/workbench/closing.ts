import type { Project } from '../../db/project.ts';
import type { CloseLimits, ClosureReport, Params } from '../contract.ts';
import { InputError } from '../errors.ts';
import { closeDesign, previewClosure } from '../jobs/close/job.ts';
import type { CloseRequest, ClosurePreview } from '../jobs/close/request.ts';
import { recordClosure } from '../project/record-closure.ts';
import type { JobControl } from '../workers/workers.ts';
import type { Session } from './session.ts';
import { designRequest, runOutputs } from './stored.ts';
import { analysisOf } from './timings.ts';

const REPORT = 'report.json';

async function closeRequest(
  project: Project,
  options: Params<'closeDesign'>,
  control: JobControl,
): Promise<CloseRequest> {
  const { designId, pinned, rejections = [] } = project.contents().workspace;
  const request = designRequest(project, designId);
  // A register that was pinned in another design of the project may not exist in this one.
  const cells = new Set((await analysisOf(project, designId, control)).timing.cells.map(({ cell }) => cell));
  const frozen = rejections.flatMap((rejection) => (rejection.designId === designId ? rejection.frozen : []));
  return { ...request, ...options, frozen, pinned: pinned.filter((cell) => cells.has(cell)) };
}

/** The whole curve, past any target. */
export function preview(session: Session, limits: CloseLimits): Promise<ClosurePreview> {
  return session.runJob('preview', 'Exploring', async (control) =>
    previewClosure(await closeRequest(session.project, limits, control), control),
  );
}

export function close(session: Session, options: Params<'closeDesign'>): Promise<number> {
  return session.runJob('close', 'Closing', async (control) => {
    const started = new Date();
    const request = await closeRequest(session.project, options, control);
    return recordClosure(session.project, request, await closeDesign(request, control), started, control);
  });
}

export function closureReport(project: Project, runId: number): ClosureReport {
  const bytes = runOutputs(project, runId, (name) => name === REPORT).get(REPORT);
  if (!bytes) throw new InputError({ file: project.path }, `run ${runId} has no report`, 'Choose another');
  return JSON.parse(Buffer.from(bytes).toString()) as ClosureReport;
}
