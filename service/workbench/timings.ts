import { digest } from '../../db/blobs.ts';
import type { Project } from '../../db/project.ts';
import type { Limit, TimingReport } from '../contract.ts';
import type { RoutedTimingRequest } from '../jobs/timing/request.ts';
import { runInWorker } from '../workers/workers.ts';
import type { JobControl } from '../workers/workers.ts';
import type { Inspection, Timed } from './inspection.ts';
import { RecentAnswers } from './recent.ts';
import { designEntries, designRequest } from './stored.ts';

/** One report serves every position of the window slider, and the list of paths however it is filtered. */
const DETAIL = { paths: 300, windowPercent: 50 };

interface Analysis {
  timing: TimingReport;
  limits: Promise<Limit[]>;
}

const analyses = new RecentAnswers<Analysis>(6);

const keyOf = (name: string, hashes: (string | undefined)[], freqMhz: number | undefined): string =>
  [name, ...hashes, freqMhz].join();

function analyse(
  { design, sdf, sdc, pcf, freqMhz }: RoutedTimingRequest,
  { signal }: JobControl,
): Promise<Analysis> {
  return new Promise((resolve, reject) => {
    const request: Inspection = { kind: 'timing', design, sdf, sdc, pcf, freqMhz, ...DETAIL };
    const limits = runInWorker<Inspection, Limit[]>('inspect', request, {
      signal,
      onProgress: (progress) => resolve({ timing: (progress as Timed).timing, limits }),
    });
    limits.catch(reject);
  });
}

/** For files that a project does not hold yet. */
export async function timingOf(request: RoutedTimingRequest, control: JobControl): Promise<TimingReport> {
  const { design, sdf, sdc, pcf, freqMhz } = request;
  const hashes = [design, sdf, sdc, pcf].map((file) => file && digest(file.bytes));
  return (await analyses.get(keyOf(design.name, hashes, freqMhz), () => analyse(request, control))).timing;
}

/** Under the project's present constraints. The files are read only if the answer is not at hand. */
export function analysisOf(
  project: Project,
  designId: number | null,
  control: JobControl,
): Promise<Analysis> {
  const { design, sdf, sdc, pcf } = designEntries(project, designId);
  const hashes = [design, sdf, sdc, pcf].map((entry) => entry?.sha256);
  const key = keyOf(design.name, hashes, project.contents().workspace.targetMhz ?? undefined);
  return analyses.get(key, () => analyse(designRequest(project, designId), control));
}
