import { stripVTControlCharacters } from 'node:util';
import { closeDesign } from '../../service/jobs/close/job.ts';
import { deliverClosed, missesAtSignOff, requestFor } from '../../service/stand-in/closing.ts';
import type { Routed } from '../../service/stand-in/closing.ts';
import { footerLines, isComplaint, reportsMiss } from '../../service/stand-in/nextpnr-log.ts';
import type { JobControl } from '../../service/workers/workers.ts';
import { readRequest } from '../commands/close.ts';
import { describeClosure } from '../commands/close-text.ts';
import { reportFailure } from '../failure.ts';
import { stageLines } from '../terminal.ts';
import type { StandInOptions } from './options.ts';

/** nextpnr's, for a design that misses timing. */
const MISSED_STATUS = 1;

/** The second half of a build. `keepResult` delivers nextpnr's own result instead, and gives its exit status. */
export async function closeBuild(
  routed: Routed,
  options: StandInOptions,
  signal: AbortSignal,
  keepResult: () => Promise<number>,
): Promise<number> {
  const { commandLine, results, log } = routed;
  const isQuiet = commandLine.has('quiet');
  const control: JobControl = {
    signal,
    onProgress: isQuiet ? undefined : stageLines('Info: Reflop: ').onProgress,
  };
  let lines: string[];
  let isMissed = reportsMiss(log);
  try {
    const own = await readRequest([results.pathOf('write')], {
      ...options,
      output: '',
      sdf: results.pathOf('sdf'),
      pcf: commandLine.value('pcf') ?? commandLine.value('lpf'),
    });
    const request = await requestFor(routed, own, { signal });
    isMissed ||= await missesAtSignOff(request, { signal });
    if (!isMissed && !options.always) return keepResult();

    const record =
      options.project === undefined
        ? undefined
        : (await import('../../service/project/record-closure.ts')).recorderFor(options.project);
    const closed = await closeDesign(request, control);
    await record?.(request, closed, control);
    const summary = describeClosure(closed.report, results.evidenceFolder)
      .filter((line) => !line.includes(results.evidenceFolder))
      .map(stripVTControlCharacters);
    const headline = `Reflop: ${summary[0]} See ${results.reportPage}`;
    lines = deliverClosed(routed, request, closed, [headline, ...summary.slice(1)]);
  } catch (error) {
    if (signal.aborted) throw error;
    const status = await keepResult();
    const failure = reportFailure(error, signal);
    console.error("reflop: timing was not closed. The results are nextpnr's own.");
    // A check that the user did not ask for may not break a build by failing to run.
    const mustFail = (isMissed || options.asksForSignOff) && !commandLine.has('timing-allow-fail');
    return status || (mustFail ? failure : 0);
  }
  const shown = isQuiet ? lines.filter((line, index) => index === 0 || isComplaint(line)) : lines;
  console.error([...shown, ...footerLines(log, lines, isQuiet)].join('\n'));
  return lines.some((line) => line.startsWith('ERROR: ')) ? MISSED_STATUS : 0;
}
