import type { RouteProblem, RouteResult } from '../engine/buffering/problem.ts';
import { fileIfGiven, fileOf, findSdf, pathsOf, readDesignFiles } from '../service/io/design-files.ts';
import { sharingParameters } from '../service/io/design-pair.ts';
import { checkOutputFolder } from '../service/io/files.ts';
import { writeResults } from '../service/io/result-folder.ts';
import { designOf } from '../service/io/sources.ts';
import { checkFiles, readProof } from '../service/jobs/check/job.ts';
import type { CheckResult } from '../service/jobs/check/request.ts';
import { closeDesign, closeInto } from '../service/jobs/close/job.ts';
import { retimeFile } from '../service/jobs/retime/job.ts';
import { loadRouteProblem, routeProblem } from '../service/jobs/route/job.ts';
import { timeDesign } from '../service/jobs/timing/job.ts';
import { verifyFiles } from '../service/jobs/verify/job.ts';
import { verificationFiles } from '../service/jobs/verify/output.ts';
import { certificateAmong, outputs } from '../service/project/recording.ts';
import {
  CHECK,
  checkDesigns,
  checkInputs,
  checkOptions,
  CLOSE,
  JOB,
  RETIME,
  TIME,
  VERIFY,
} from './options.ts';
import type * as Library from './types.ts';

const PROOF_SECONDS = 600;

/** Times a design. One that is not routed, or has no SDF, goes through the embedded tools first. */
export async function time(
  design: Library.Design,
  options: Library.TimeOptions = {},
): Promise<Library.TimingReport> {
  checkDesigns({ design });
  checkOptions(options, TIME);
  const { signal, onProgress, ...settings } = options;
  return timeDesign(requestFor(design, settings), { signal, onProgress });
}

/** Makes a design faster and proves the result. A missed target is an outcome in the report. */
export async function close(
  design: Library.Design,
  options: Library.CloseOptions = {},
): Promise<Library.CloseResult> {
  checkDesigns({ design });
  checkOptions(options, CLOSE);
  const { signal, onProgress, output, keepOut, ...settings } = options;
  const request = { ...requestFor(design, settings), keepOut: keepOut?.map(String) };
  const control = { signal, onProgress };
  const { report, files } = await (output === undefined
    ? closeDesign(request, control)
    : closeInto(output, request, control));
  return { report, files: asBytes(files) };
}

/** Proves two netlists of any formats equivalent, or finds a run that tells them apart. */
export async function verify(
  first: Library.Design,
  second: Library.Design,
  options: Library.VerifyOptions = {},
): Promise<Library.VerifyResult> {
  checkDesigns({ first, second });
  checkOptions(options, VERIFY);
  const {
    signal,
    onProgress,
    output,
    timeLimitSeconds = PROOF_SECONDS,
    includeFolders,
    defines,
    parameters,
    ...settings
  } = options;
  const request = {
    ...settings,
    timeLimitSeconds,
    ...compared(first, second, { top: options.top, includeFolders, defines, parameters }),
  };
  const inputs = pathsOf(request.first, request.second);
  if (output !== undefined) checkOutputFolder(output, ['report.html', 'report.json'], inputs);
  const verification = await verifyFiles(request, { signal, onProgress });
  const files = asBytes(verificationFiles(verification));
  if (output !== undefined) writeResults(output, files, inputs);
  return { report: verification.report, files };
}

/** Rechecks the certificate in an output folder, or among the files that `verify` or `close` gave. */
export async function check(
  proof: string | Library.Files,
  first: Library.Design,
  second: Library.Design,
  options: Library.CheckOptions = {},
): Promise<CheckResult> {
  checkDesigns({ first, second });
  checkOptions(options, CHECK);
  const given =
    typeof proof === 'string' ? readProof(proof) : { certificate: certificateAmong(proof), outputs: proof };
  return checkFiles({ ...given, ...compared(first, second, options) }, options);
}

/** Retimes any netlist, with no device in the loop, and proves the result. */
export async function retime(
  netlist: Library.Input,
  options: Library.RetimeOptions = {},
): Promise<Library.RetimeResult> {
  checkInputs({ netlist });
  checkOptions(options, RETIME);
  const { signal, onProgress, format = 'blif', timeLimitSeconds = PROOF_SECONDS, ...settings } = options;
  const request = {
    ...settings,
    netlist: fileOf(netlist),
    placement: fileIfGiven(options.placement),
    sdf: options.placement === undefined ? findSdf(netlist, options.sdf) : undefined,
    outputName: `retimed.${format}`,
    proofSeconds: timeLimitSeconds,
    listChanges: true,
  };
  // The proof is never skipped here.
  return (await retimeFile(request, { signal, onProgress })) as Library.RetimeResult;
}

/** The route and buffers of least delay, for a problem file or its content as an object. */
export async function route(
  problem: Library.Input | RouteProblem,
  options: Library.JobOptions = {},
): Promise<RouteResult> {
  checkOptions(options, JOB);
  const isFile = typeof problem === 'string' || 'bytes' in problem;
  return routeProblem({ problem: isFile ? loadRouteProblem(problem) : problem }, options);
}

function requestFor<Options extends Library.DesignOptions>(design: Library.Design, options: Options) {
  const { sdf, sdc, pcf, targetsMhz = {}, ...settings } = options;
  const targets = Object.entries(targetsMhz).map(
    ([clock, mhz]) => [clock, { mhz, source: 'targetsMhz' }] as const,
  );
  return {
    ...settings,
    ...readDesignFiles(design, { ...settings, sdf, sdc, pcf }),
    clockTargets: Object.fromEntries(targets),
  };
}

function compared(a: Library.Design, b: Library.Design, options: Library.SourceOptions) {
  const [first, second] = sharingParameters(designOf([a].flat(), options), designOf([b].flat(), options));
  return { first, second };
}

function asBytes(files: Parameters<typeof outputs>[0]): Library.Files {
  return new Map(outputs(files).map(({ name, bytes }) => [name, bytes]));
}
