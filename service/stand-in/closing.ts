// Closes what nextpnr has routed, and puts the result in the place of nextpnr's.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readYosysDocument, topModule } from '../../engine/formats/yosys/document.ts';
import type { ClosureReport } from '../../engine/report/model/closure.ts';
import { judgeTiming } from '../../engine/report/timing/verdict.ts';
import { present } from '../../engine/support/errors.ts';
import { fileIfGiven } from '../io/design-files.ts';
import { isFile, writeOutput, writeOutputs } from '../io/files.ts';
import type { FileContent, InputFile } from '../io/files.ts';
import type { CloseRequest, CloseResult } from '../jobs/close/request.ts';
import { routed as withDelays, timeRoutedDesign } from '../jobs/timing/job.ts';
import type { NextpnrCommandLine } from '../tools/nextpnr-command-line.ts';
import type { JobControl } from '../workers/workers.ts';
import { amendedLog, analysisLines, standingComplaints } from './nextpnr-log.ts';
import { reportOfClosed } from './nextpnr-report.ts';
import type { NextpnrReport } from './nextpnr-report.ts';
import { inCvcDialect } from './nextpnr-sdf.ts';
import { CLOSED_FILES, isPlaceForFile } from './results.ts';
import type { Results } from './results.ts';

/** A run of nextpnr that came to its end. */
export interface Routed {
  commandLine: NextpnrCommandLine;
  results: Results;
  report: NextpnrReport;
  log: string;
}

type Request = CloseRequest & { sdf: InputFile };

/** What nextpnr asks of a clock when nobody has told it anything. */
const DEFAULT_MHZ = 12;

/**
 * nextpnr's report has the target of every clock, whichever file, flag or script gave it. But its default is no
 * knowledge of the board, and closure may slow a clock down to its target, so that counts only where it is missed.
 */
export async function requestFor(
  { commandLine, results, report }: Routed,
  request: CloseRequest,
  control: JobControl,
): Promise<Request> {
  const flagMhz = Number(commandLine.value('freq')) || undefined;
  const targets = Object.entries(report.fmax).flatMap(([clock, { achieved, constraint }]) => {
    // The report has single-precision numbers.
    const mhz = Number(constraint.toPrecision(6));
    const isOwn = flagMhz ? mhz !== Number(flagMhz.toPrecision(6)) : mhz !== DEFAULT_MHZ || achieved < mhz;
    return isOwn ? [[clock, { mhz, source: "nextpnr's target" }]] : [];
  });
  // For CVC nextpnr cuts its delays short, so they are made anew.
  const { design, sdf } =
    request.sdf && !commandLine.has('sdf-cvc')
      ? { ...request, sdf: request.sdf }
      : await withDelays({ ...request, sdf: undefined }, control);
  return {
    ...request,
    design: { name: `${results.name}.json`, bytes: design.bytes },
    sdf: { name: `${results.name}.sdf`, bytes: sdf.bytes },
    sdc: request.sdc ?? fileIfGiven(commandLine.value('sdc')),
    freqMhz: request.freqMhz ?? flagMhz,
    clockTargets: Object.fromEntries(targets),
  };
}

export async function missesAtSignOff(request: Request, control: JobControl): Promise<boolean> {
  return judgeTiming(await timeRoutedDesign(request, control)).status === 'missed';
}

/** Writes the results, the log and the sign-off report. Returns the lines that end the log. */
export function deliverClosed(
  routed: Routed,
  request: Request,
  { report, files }: CloseResult,
  summary: string[],
): string[] {
  const { commandLine, results } = routed;
  const closed = (name: string): FileContent => present(files.get(name), name);
  const { module } = topModule(readYosysDocument(Buffer.from(closed('closed.json'))));
  const figures = reportOfClosed(routed.report, module, report.timing.after);

  const inputs = [request.design, request.sdf].map(
    ({ name, bytes }) => [join('nextpnr', name), bytes] as const,
  );
  writeOutputs(results.evidenceFolder, new Map([...files, ...inputs]));
  writeOutput(results.reportPage, closed('report.html'));
  results.deliver((option) => {
    if (option === 'report') return `${JSON.stringify(figures)}\n`;
    const content = closed(CLOSED_FILES[option]);
    return option === 'sdf' && commandLine.has('sdf-cvc')
      ? inCvcDialect(Buffer.from(content).toString())
      : content;
  });

  const lines = endOfLog(routed, report, figures, summary);
  const logPath = commandLine.value('log');
  if (logPath !== undefined && isPlaceForFile(logPath) && isFile(logPath))
    writeOutput(logPath, amendedLog(readFileSync(logPath, 'utf8'), figures, lines));
  return lines;
}

/** What shows nextpnr's own result, and cannot be made anew. */
const STALE_OPTIONS = ['placed-svg', 'routed-svg'];

function endOfLog(
  { commandLine, log }: Routed,
  report: ClosureReport,
  figures: NextpnrReport,
  summary: string[],
): string[] {
  const { after } = report.timing;
  const warning = commandLine.has('Werror') ? 'ERROR' : 'Warning';
  const ofMiss = commandLine.has('timing-allow-fail') ? warning : 'ERROR';
  const isJudged = (from: string, to: string): boolean =>
    after.crossings.some(
      (crossing) => crossing.from === from && crossing.to === to && crossing.slackPs !== null,
    );
  const analysis = analysisLines(figures, ofMiss);
  // A path at a pad or between clocks can miss while every clock has its frequency.
  const { misses, status } = judgeTiming(after);
  const isMissed = status === 'missed' || report.outcome.kind === 'target-missed';
  return [
    ...summary.map((line) => `Info: ${line}`),
    ...STALE_OPTIONS.flatMap((option) => commandLine.values(option)).map(
      (path) => `Info: ${path} shows the design before closure.`,
    ),
    '',
    ...analysis,
    ...(isMissed && !analysis.some((line) => line.startsWith(ofMiss))
      ? [`${ofMiss}: Timing is missed. ${misses.join(' ')}`]
      : []),
    ...standingComplaints(Buffer.from(log, 'latin1').toString(), isJudged),
  ];
}
