import { Option } from 'commander';
import type { Command } from 'commander';
import type { CloseRequest } from '../../service/jobs/close/request.ts';
import {
  nonNegativeNumber,
  positiveNumber,
  positiveWholeNumber,
  repeated,
  wholeNumber,
} from '../arguments.ts';
import { addDesignOptions, readDesign } from '../design-options.ts';
import type { DesignOptions } from '../design-options.ts';
import { ExitStatus } from '../exit-status.ts';
import { printResult, withProgress } from '../terminal.ts';

export interface CloseOptions extends DesignOptions {
  output: string;
  freq?: number;
  maxAdded?: number;
  timeLimit?: number;
  only?: 'retime';
  seed?: number;
  jobs?: number;
  strict?: boolean;
  crossCheck?: boolean;
  pin?: string[];
  freeze?: string[];
  keepOut?: string[];
  project?: string;
  json?: boolean;
}

export function addCloseCommand(program: Command): void {
  addDesignOptions(program.command('close'))
    .description(
      'Make a placed design faster, prove the result equivalent, and write a bitstream and a report.',
    )
    .requiredOption('-o, --output <folder>', 'where to write the result')
    .option('--sdf <file>', "nextpnr's delays (default: the .sdf beside the design, else from nextpnr)")
    .option('--sdc <file>', 'timing constraints')
    .option('--freq <mhz>', 'stop at this target, for every clock that the SDC gives none', positiveNumber)
    .option('--max-added <percent>', 'the most logic cells to add (default: 10)', nonNegativeNumber)
    .option(
      '--time-limit <seconds>',
      'sets the effort, and ends the search in time (default: the effort of 120, and no deadline)',
      positiveNumber,
    )
    .addOption(new Option('--only <kind>', 'change the logic by retiming alone').choices(['retime']))
    .option('--seed <number>', 'another seed gives another result (default: 1)', wholeNumber)
    .option('--jobs <number>', 'how many searches run side by side (default: 2)', positiveWholeNumber)
    .option('--cross-check', 'have nextpnr check the routes, time the result and write its bits')
    .option(
      '--pin <name>',
      'leave these registers alone; * and ? are wildcards; may be repeated',
      repeated(String),
    )
    .option(
      '--freeze <name>',
      "reject a change: this cell or net, from the report's list, stays as it is; may be repeated",
      repeated(String),
    )
    .option(
      '--keep-out <X1,Y1,X2,Y2>',
      'add or move no cell into these tiles; may be repeated',
      repeated(String),
    )
    .option('--strict', 'exit with 2 if a clock has no target or a constraint was not applied')
    .option('--project <file>', 'also record the run in this .reflop project, which is created if need be')
    .option('--json', 'print the report as one JSON object')
    .addHelpText(
      'after',
      `
Exit status: 0 done, 2 bad input, 4 a target is missed (the best proved result is written).

Examples:
  reflop close placed.json --freq 48 -o closed
  reflop close top.v --device hx8k --package ct256 --pcf top.pcf --sdc top.sdc -o closed`,
    )
    .action(async (paths: string[], options: CloseOptions) =>
      runClose(await readRequest(paths, options), options),
    );
}

export async function readRequest(paths: string[], options: CloseOptions): Promise<CloseRequest> {
  return {
    ...(await readDesign(paths, options)),
    freqMhz: options.freq,
    maxAddedPercent: options.maxAdded,
    timeLimitSeconds: options.timeLimit,
    only: options.only,
    seed: options.seed,
    jobs: options.jobs,
    strict: options.strict,
    crossCheck: options.crossCheck,
    pinned: options.pin,
    frozen: options.freeze,
    keepOut: options.keepOut,
  };
}

export async function runClose(
  request: CloseRequest,
  options: Pick<CloseOptions, 'output' | 'project' | 'json'>,
): Promise<void> {
  const { closeInto } = await import('../../service/jobs/close/job.ts');
  const { describeClosure } = await import('./close-text.ts');
  const record =
    options.project === undefined
      ? undefined
      : (await import('../../service/project/record-closure.ts')).recorderFor(options.project);
  const { report } = await withProgress(async (control) => {
    const result = await closeInto(options.output, request, control);
    await record?.(request, result, control);
    return result;
  });
  printResult(report, options, () => describeClosure(report, options.output));
  if (report.outcome.kind === 'target-missed') process.exitCode = ExitStatus.TargetMissed;
}
