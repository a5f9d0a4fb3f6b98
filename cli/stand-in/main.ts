// Takes nextpnr's place in a build: runs it, and closes timing if that is missed.
import { runInstalled } from '../../service/stand-in/first-run.ts';
import type { Ended, RunOptions } from '../../service/stand-in/first-run.ts';
import { reportsMiss, reportsOtherError, startOfAnalysis } from '../../service/stand-in/nextpnr-log.ts';
import type { NextpnrReport } from '../../service/stand-in/nextpnr-report.ts';
import { Results } from '../../service/stand-in/results.ts';
import { optionWords } from '../../service/stand-in/variable.ts';
import { findProgram, wasStartedByReflop } from '../../service/tools/find-program.ts';
import { NextpnrCommandLine } from '../../service/tools/nextpnr-command-line.ts';
import type { StandInOptions } from './options.ts';

/** With these nextpnr does not go from a netlist to a whole routed design. */
const OTHER_USES = ['help', 'version', 'test', 'gui', 'run', 'pack-only', 'no-route', 'out-of-context'];
/** These put bits of the user's own into the configuration, which a closure would lose. */
const BASE_CONFIGURATIONS = ['read', 'basecfg', 'override-basecfg'];
/** The blocks whose paths nextpnr leaves out of its frequency. */
const MISTIMED_BLOCKS = /DSP|MULT|ALU/;

/** `program` is nextpnr's name for one family. The result is the exit status. */
export async function standIn(program: string, args: string[]): Promise<number> {
  const interrupter = new AbortController();
  const interrupt = (): void => interrupter.abort();
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt).once('SIGHUP', interrupt);
  try {
    return await build(program, new NextpnrCommandLine(args), interrupter.signal);
  } catch (error) {
    return (await import('../failure.ts')).reportFailure(error, interrupter.signal);
  }
}

const printLog = (text: string): void => void process.stderr.write(text, 'latin1');

async function build(program: string, commandLine: NextpnrCommandLine, signal: AbortSignal): Promise<number> {
  // Where Reflop itself asked for nextpnr, it wants nothing more.
  const isNested = wasStartedByReflop();
  const words = isNested ? [] : optionWords();
  const options: StandInOptions = words.length > 0 ? (await import('./options.ts')).readOptions(words) : {};
  const path = options.nextpnr ?? findProgram([program, `yowasp-${program}`]);
  const run = async (line: NextpnrCommandLine, onLog?: RunOptions['onLog']): Promise<Ended> => {
    if (path !== undefined) return runInstalled(path, line.args, { signal, onLog });
    const { runEmbeddedNextpnr } = await import('../../service/stand-in/embedded-run.ts');
    const ended = await runEmbeddedNextpnr(program, line, { signal, onLog: printLog });
    if (!onLog) printLog(ended.log.slice(startOfAnalysis(ended.log)));
    return ended;
  };
  if (isNested || !commandLine.has('json') || commandLine.has(...OTHER_USES, ...BASE_CONFIGURATIONS))
    return (await run(commandLine)).status;

  const results = new Results(commandLine);
  try {
    results.removeSignOff();
    const { status, log } = await run(results.commandLine, printLog);
    const keepResult = async (): Promise<number> => {
      printLog(log.slice(startOfAnalysis(log)));
      if (results.areComplete && commandLine.value('router') === 'router2') {
        const { misrouteWarning } = await import('../../service/stand-in/misroutes.ts');
        const warning = misrouteWarning(program, results.pathOf('write'));
        if (warning) console.error(warning);
      }
      results.deliver();
      return status;
    };
    if (!results.areComplete || reportsOtherError(log) || status > 1) return await keepResult();
    const report = JSON.parse(String(results.read('report'))) as NextpnrReport;
    if (!reportsMiss(log) && !options.asksForSignOff && !hasMistimedBlocks(report)) return await keepResult();
    const { closeBuild } = await import('./close.ts');
    return await closeBuild({ commandLine, results, report, log }, options, signal, keepResult);
  } finally {
    results.dispose();
  }
}

function hasMistimedBlocks({ utilization }: NextpnrReport): boolean {
  return Object.entries(utilization).some(([type, { used }]) => used > 0 && MISTIMED_BLOCKS.test(type));
}
