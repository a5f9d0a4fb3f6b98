import { closurePage } from '../../../engine/report/html/closure-page.ts';
import { summariseTiming } from '../../../engine/report/timing/summary.ts';
import { refuseIfIncomplete } from '../../../engine/report/timing/verdict.ts';
import type { ProgressListener } from '../../../engine/support/progress.ts';
import { constrainDesign } from '../../io/constrained-design.ts';
import type { FileContent, InputFile } from '../../io/files.ts';
import { readPlacedDesign } from '../../io/placed-design.ts';
import { designStage } from '../../tools/implement.ts';
import { toolchainOf } from '../../tools/toolchains.ts';
import { escalate } from './escalate.ts';
import { closureReport } from './output.ts';
import { withSoundRoutes } from './repair.ts';
import type { CloseResult, RoutedCloseRequest } from './request.ts';
import { searchRequests } from './side-by-side.ts';
import type { SignOff } from './sign-off.ts';

const SEARCH_SHARE = 0.85;
const STAGES = {
  writing: { stage: 'Writing the bitstream', fraction: SEARCH_SHARE },
  proving: { stage: 'Proving the result', fraction: 0.9 },
  reporting: { stage: 'Writing the report', fraction: 0.97 },
};
const PLACED = 'placed.json';

export async function closeOnThisThread(
  request: RoutedCloseRequest,
  onProgress: ProgressListener,
): Promise<CloseResult> {
  const searches = searchRequests(request);
  onProgress({ stage: 'Reading the design', fraction: 0 });
  const design = constrainDesign(readPlacedDesign(request.design, request.sdf, request.nextpnrPath), request);
  const misrouted = toolchainOf(design.family).misroutedNets?.(design.module) ?? [];
  if (misrouted.length > 0 && !request.misrouted)
    return closeOnThisThread({ ...withSoundRoutes(request, design), misrouted }, onProgress);
  // Before the search, so that a native nextpnr that cannot run costs no time.
  const tools = await toolchainOf(design.family).versions(request.nextpnrPath);
  const job: SignOff = {
    request,
    design,
    before: summariseTiming(design),
    references: referencesFor(request),
    onStage: (stage) => onProgress(STAGES[stage]),
  };
  if (request.strict) refuseIfIncomplete(job.before);
  const { searched, accepted, dropped } = await escalate(job, searches, (progress) =>
    onProgress({ ...progress, fraction: SEARCH_SHARE * (progress.fraction ?? 0) }),
  );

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

/** Synthesis is beyond the claim, so a design given as source is proved from its first placement on. */
function referencesFor({ given, design, wasRouted }: RoutedCloseRequest): InputFile[] {
  if (wasRouted) return [design];
  const placed = { name: PLACED, bytes: design.bytes };
  return designStage(given.design) === 'source' ? [placed] : [given.design, placed];
}
