import type { Command } from 'commander';
import { nonNegativeNumber, positiveNumber, wholeNumber } from '../arguments.ts';
import { printResult, withProgress } from '../terminal.ts';

interface TimingOptions {
  sdf?: string;
  sdc?: string;
  freq?: number;
  paths: number;
  window?: number;
  device?: string;
  package?: string;
  pcf?: string;
  nextpnr?: string;
  explain?: boolean;
  json?: boolean;
}

/** End points listed in one line each, after the paths that are given step by step. */
const LISTED_ENDS = 5;

export function addTimingCommand(program: Command): void {
  program
    .command('timing')
    .description('Time a design: clocks, slack, hold, worst paths and the critical region.')
    .argument('<design>', "nextpnr's JSON; or Verilog or Yosys JSON, with --device")
    .option('--sdf <file>', "nextpnr's delays (default: the .sdf beside the design, else from nextpnr)")
    .option('--sdc <file>', 'timing constraints')
    .option('--freq <mhz>', 'the target of every clock that the SDC gives none', positiveNumber)
    .option('--paths <count>', 'how many of the worst paths to give step by step', wholeNumber, 1)
    .option('--window <percent>', "the critical region's slack window (default: 10)", nonNegativeNumber)
    .option('--explain', 'say what limits each clock, and what a change to the design would bring')
    .option('--device <name>', 'for a design that is not placed: the device, such as hx8k')
    .option('--package <name>', 'its package, such as ct256')
    .option('--pcf <file>', 'its pins')
    .option('--nextpnr <path>', 'a native nextpnr to run in place of the embedded one')
    .option('--json', 'print the whole report as one JSON object')
    .addHelpText('after', '\nExample:\n  reflop timing placed.json --sdc clocks.sdc --paths 3')
    .action(runTiming);
}

async function runTiming(path: string, options: TimingOptions): Promise<void> {
  const { readDesignFiles } = await import('../../service/io/design-files.ts');
  const { timeDesign } = await import('../../service/jobs/timing/job.ts');
  const { describeTiming } = await import('./timing-text.ts');
  const request = {
    ...readDesignFiles(path, options),
    freqMhz: options.freq,
    paths: options.paths + LISTED_ENDS,
    windowPercent: options.window,
    explain: options.explain,
    device: options.device,
    packageName: options.package,
    nextpnrPath: options.nextpnr,
  };
  const report = await withProgress((control) => timeDesign(request, control));
  printResult(report, options, () => describeTiming(report, options.paths));
}
