import { closurePage } from '../../../engine/report/html/closure-page.ts';
import { summariseTiming } from '../../../engine/report/timing/summary.ts';
import type { ProgressListener } from '../../../engine/support/progress.ts';
import { constrainDesign } from '../../io/constrained-design.ts';
import type { FileContent, InputFile } from '../../io/files.ts';
import { readPlacedDesign } from '../../io/placed-design.ts';
import { designStage } from '../../tools/implement.ts';
import { toolchainOf } from '../../tools/toolchains.ts';
import { runInWorker } from '../../workers/workers.ts';
import { closureReport } from './output.ts';
import { CLOSE_DEFAULTS } from './problem.ts';
import type { CloseResult, RoutedCloseRequest } from './request.ts';
import type { Candidate, Searched, SearchRequest } from './search.ts';
import { signOff } from './sign-off.ts';
import type { Accepted, SignOff } from './sign-off.ts';

/** Searches run side by side from unlike seeds. Their number is fixed, so that no result depends on the machine. */
const SEARCHES = 2;
const SEARCH_SHARE = 0.7;
const STAGES = {
  routing: { stage: 'Routing with nextpnr', fraction: SEARCH_SHARE },
  proving: { stage: 'Proving the result', fraction: 0.9 },
  reporting: { stage: 'Writing the report', fraction: 0.97 },
};
const PLACED = 'placed.json';

export async function closeOnThisThread(
  request: RoutedCloseRequest,
  onProgress: ProgressListener,
): Promise<CloseResult> {
  const design = constrainDesign(readPlacedDesign(request.design, request.sdf), request);
  // Before the search, so that a native nextpnr that cannot run costs no time.
  const tools = await toolchainOf(design.family).versions(request.nextpnrPath);
  const searched = await searchSideBySide(request, onProgress);
  const job: SignOff = {
    request,
    design,
    before: summariseTiming(design),
    references: referencesFor(request),
    onStage: (stage) => onProgress(STAGES[stage]),
  };
  const { accepted, dropped } = await firstAccepted(searched.candidates, job);

  onProgress(STAGES.reporting);
  const files = new Map<string, FileContent>([
    ['closed.json', accepted.json],
    ['closed.sdf', accepted.sdf],
    ...Array.from(accepted.bitstreams, ([extension, bytes]) => [`closed.${extension}`, bytes] as const),
  ]);
  if (!request.wasRouted) files.set(PLACED, request.design.bytes).set('placed.sdf', request.sdf.bytes);
  for (const [name, bytes] of accepted.verification.certificate) files.set(`certificate/${name}`, bytes);
  const report = closureReport({ ...job, searched, accepted, dropped, files, tools });
  files.set('report.html', closurePage(report)).set('report.json', `${JSON.stringify(report, null, 2)}\n`);
  return { report, files };
}

async function searchSideBySide(
  request: RoutedCloseRequest,
  onProgress: ProgressListener,
): Promise<Searched> {
  const follow: ProgressListener = (progress) =>
    onProgress({ ...progress, fraction: SEARCH_SHARE * (progress.fraction ?? 0) });
  const searches = await Promise.all(
    Array.from({ length: SEARCHES }, (_, index) => {
      const seed = SEARCHES * (request.seed ?? CLOSE_DEFAULTS.seed) + index;
      return runInWorker<SearchRequest, Searched>(
        'close-search',
        { ...request, seed },
        index === 0 ? { onProgress: follow } : {},
      );
    }),
  );
  return {
    clock: searches[0].clock,
    candidates: searches.flatMap(({ candidates }) => candidates).sort((a, b) => a.cost - b.cost),
    wasCutShort: searches.some(({ wasCutShort }) => wasCutShort),
  };
}

/** Synthesis is beyond the claim, so a design given as source is proved from its first placement on. */
function referencesFor({ given, design, wasRouted }: RoutedCloseRequest): InputFile[] {
  if (wasRouted) return [design];
  const placed = { name: PLACED, bytes: design.bytes };
  return designStage(given.design) === 'source' ? [placed] : [given.design, placed];
}

/** The input itself is among the candidates, so only a fault of our own leaves none. */
async function firstAccepted(
  candidates: readonly Candidate[],
  job: SignOff,
): Promise<{ accepted: Accepted; dropped: string[] }> {
  const dropped: string[] = [];
  for (const candidate of candidates) {
    const outcome = await signOff(candidate, job);
    if (!('reason' in outcome)) return { accepted: outcome, dropped };
    dropped.push(outcome.reason);
    if (candidate.isUnchanged) break;
  }
  throw new Error(`The unchanged design failed its sign-off: ${dropped.at(-1)}`);
}
