import { pathsOf } from '../../io/design-files.ts';
import { checkOutputFolder } from '../../io/files.ts';
import { writeResults } from '../../io/result-folder.ts';
import { TOOLCHAINS } from '../../tools/toolchains.ts';
import { runInWorker } from '../../workers/workers.ts';
import type { JobControl } from '../../workers/workers.ts';
import { routed } from '../timing/job.ts';
import type { CloseRequest, CloseResult, ClosurePreview, RoutedCloseRequest } from './request.ts';
import { searchInWorker, searchRequests, searchSideBySide } from './side-by-side.ts';

export type { CloseRequest, CloseResult, ClosurePreview };

/** The main job. It writes nothing: the result holds the files, all of them proved. */
export async function closeDesign(request: CloseRequest, control: JobControl = {}): Promise<CloseResult> {
  return runInWorker('close', await prepared(request, control), control);
}

/** What a closure may write, besides the certificate. */
const OUTPUTS = [
  ...['json', 'sdf', ...TOOLCHAINS.flatMap((own) => own.bitstreamExtensions)].map(
    (extension) => `closed.${extension}`,
  ),
  'report.html',
  'report.json',
];

/** Closes a design and writes the result. A folder that would refuse it does so before the work. */
export async function closeInto(
  folder: string,
  request: CloseRequest,
  control: JobControl = {},
): Promise<CloseResult> {
  const inputs = pathsOf(request.design, request.sdf, request.sdc, request.pcf);
  checkOutputFolder(folder, OUTPUTS, inputs);
  const result = await closeDesign(request, control);
  writeResults(folder, result.files, inputs);
  return result;
}

/** The searches of a closure without targets, with no sign-off, for the curve of frequency against changes. */
export async function previewClosure(
  request: CloseRequest,
  control: JobControl = {},
): Promise<ClosurePreview> {
  const requests = searchRequests(await prepared(request, control));
  const [first, ...others] = requests.map((own) => ({ ...own, ignoresTargets: true }));
  const { clock = '', candidates } = await searchSideBySide(() => searchInWorker(first, control), others);
  return { clock, points: candidates.at(0)?.curve.points ?? [] };
}

async function prepared(request: CloseRequest, control: JobControl): Promise<RoutedCloseRequest> {
  const { design, sdf } = request;
  const ready = await routed(request, control);
  return { ...ready, given: { design, sdf }, wasRouted: ready.design === design };
}
