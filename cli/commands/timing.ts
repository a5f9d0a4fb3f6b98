import { Option } from 'commander';
import type { Command } from 'commander';
import { nonNegativeNumber, positiveNumber, wholeNumber } from '../arguments.ts';
import { addDesignOptions, readDesign } from '../design-options.ts';
import type { DesignOptions } from '../design-options.ts';
import { ExitStatus } from '../exit-status.ts';
import { printResult, withProgress } from '../terminal.ts';

interface TimingOptions extends DesignOptions {
  freq?: number;
  paths: number;
  window?: number;
  explain?: boolean;
  strict?: boolean;
  failOnMiss?: boolean;
  markdown?: boolean;
  json?: boolean;
}

/** End points listed in one line each, after the paths that are given step by step. */
const LISTED_ENDS = 5;

export function addTimingCommand(program: Command): void {
  addDesignOptions(program.command('timing'))
    .description('Time a design: clocks, slack, hold, worst paths and the critical region.')
    .option('--sdf <file>', "nextpnr's delays (default: the .sdf beside the design, else from nextpnr)")
    .option('--sdc <file>', 'timing constraints')
    .option('--freq <mhz>', 'the target of every clock that has no other', positiveNumber)
    .option('--paths <count>', 'how many of the worst paths to give step by step', wholeNumber, 1)
    .option('--window <percent>', "the critical region's slack window (default: 10)", nonNegativeNumber)
    .option('--explain', 'say what limits each clock, and what a change to the design would bring')
    .option('--strict', 'exit with 2 if a clock has no target or a constraint was not applied')
    .option('--fail-on-miss', 'exit with 4 if setup or hold is missed')
    .addOption(new Option('--markdown', 'print a summary for a pull request').conflicts('json'))
    .option('--json', 'print the whole report as one JSON object')
    .addHelpText('after', '\nExample:\n  reflop timing placed.json --sdc clocks.sdc --paths 3')
    .action(runTiming);
}

async function runTiming(paths: string[], options: TimingOptions): Promise<void> {
  const { timeDesign } = await import('../../service/jobs/timing/job.ts');
  const { describeTiming } = await import('./timing-text.ts');
  const { timingMarkdown } = await import('./timing-markdown.ts');
  const request = {
    ...(await readDesign(paths, options)),
    freqMhz: options.freq,
    paths: options.paths + LISTED_ENDS,
    windowPercent: options.window,
    explain: options.explain,
    strict: options.strict,
  };
  const report = await withProgress((control) => timeDesign(request, control));
  const describe = options.markdown ? timingMarkdown : describeTiming;
  printResult(report, options, () => describe(report, options.paths));
  if (options.failOnMiss && report.verdict?.misses.length) process.exitCode = ExitStatus.TargetMissed;
}
