import { resolve } from 'node:path';
import { Option } from 'commander';
import type { Command } from 'commander';
import type { RetimeRequest, RetimeResult } from '../../service/jobs/retime/request.ts';
import { nonNegativeNumber, positiveNumber, repeated, wholeNumber } from '../arguments.ts';
import { ExitStatus } from '../exit-status.ts';
import { printResult, withProgress } from '../terminal.ts';

interface RetimeOptions extends Pick<
  RetimeRequest,
  'top' | 'period' | 'minArea' | 'hold' | 'only' | 'clock' | 'ports' | 'keep' | 'keepResetSequence'
> {
  output: string;
  sdf?: string | false;
  placement?: string;
  gateDelay?: number;
  wireDelay?: number;
  clockToOutput?: number;
  setup?: number;
  maxGain?: number;
  minGain?: number;
  maxMoves?: number;
  maxMovesWithoutGain?: number;
  maxAdded?: number;
  unknownInit?: boolean;
  verify: boolean;
  timeLimit: number;
  curve?: boolean;
  svg?: string;
  json?: boolean;
}

const PLACEMENT_TIMES = {
  gateDelay: 'gatePs',
  wireDelay: 'wirePs',
  clockToOutput: 'launchPs',
  setup: 'setupPs',
} as const;

export function addRetimeCommand(program: Command): void {
  program
    .command('retime')
    .description('Retime any netlist for the least period or the fewest registers, and prove the result.')
    .argument('<netlist>', 'BLIF, bench, AIGER, Yosys or nextpnr JSON, or Verilog')
    .requiredOption('-o, --output <file>', 'the result, in the format of its extension')
    .option('--top <module>', 'the module to read, where the file does not make it plain')
    .optionsGroup('Goal (times are levels of logic, or ns with an SDF or a placement):')
    .option(
      '--period <time>',
      'meet this period with the fewest moves (default: the least period)',
      positiveNumber,
    )
    .option('--min-area', 'the fewest registers, at --period or else at the present period')
    .option('--hold <time>', 'the shortest delay allowed from one register to the next', nonNegativeNumber)
    .optionsGroup('Delays (default: the SDF beside the netlist, or else one level a gate):')
    .addOption(new Option('--sdf <file>', 'take the delays from this file').conflicts('placement'))
    .option('--no-sdf', 'ignore an SDF beside the netlist')
    .option('--placement <csv>', 'derive the delays from rows of cell, x and y')
    .option('--gate-delay <ns>', 'with --placement: of each gate (default: 0.4)', nonNegativeNumber)
    .option(
      '--wire-delay <ns>',
      'with --placement: of each unit of distance (default: 0.1)',
      nonNegativeNumber,
    )
    .option('--clock-to-output <ns>', 'with --placement: of each register (default: 0.5)', nonNegativeNumber)
    .option('--setup <ns>', 'with --placement: of each register (default: 0.1)', nonNegativeNumber)
    .optionsGroup('Limits:')
    .option('--max-gain <pct>', 'stop once the period is this much shorter', nonNegativeNumber)
    .option('--min-gain <pct>', 'move nothing unless the period gets this much shorter', nonNegativeNumber)
    .option('--max-moves <count>', 'the most crossings of a gate by registers', wholeNumber)
    .option('--max-moves-without-gain <count>', 'stop where the next gain takes more moves', wholeNumber)
    .option('--max-added <pct>', "the most cells to add, in percent of the netlist's", nonNegativeNumber)
    .optionsGroup('What may move:')
    .addOption(
      new Option('--only <direction>', 'move registers only this way').choices(['forward', 'backward']),
    )
    .option('--clock <name>', 'retime this clock alone')
    .option(
      '--keep <name>',
      'leave these registers or gates alone; * is a wildcard; may be repeated',
      repeated(String),
    )
    .addOption(
      new Option('--ports <role>', 'whether registers at the ports stay as at pads; auto keeps synchronisers')
        .choices(['auto', 'pads', 'internal'])
        .default('auto'),
    )
    .option('--unknown-init', 'undefined initial values are unknown, not 0: report the invalid states')
    .addOption(
      new Option('--keep-reset-sequence', 'the same, but patch those states or forgo the moves').implies({
        unknownInit: true,
      }),
    )
    .optionsGroup('Proof and output:')
    .option('--no-verify', 'write the result without proving it')
    .option('--time-limit <s>', 'for the proof', positiveNumber, 600)
    .option('--curve', 'print what each period costs in moves and registers')
    .option('--svg <file>', 'draw that curve')
    .option('--json', 'print the result as one JSON object')
    .addHelpText(
      'after',
      `
Exit status: 0 written, 2 bad input, 3 proof undecided, 4 --period is out of reach.

Examples:
  reflop retime design.blif -o fast.blif --curve
  reflop retime design.blif -o small.blif --min-area --period 9
  reflop retime design.json -o fast.v --placement cells.csv --period 6.5`,
    )
    .action(retime);
}

async function retime(path: string, options: RetimeOptions, command: Command): Promise<void> {
  const { checkOutputFile, readInput, writeOutput } = await import('../../service/io/files.ts');
  const { fileIfGiven, findSdf, pathsOf } = await import('../../service/io/design-files.ts');
  const { outputFormat } = await import('../../service/io/load-netlist.ts');
  const { describeCurve, describeRetiming, drawRetimeCurve, retimeFile } =
    await import('../../service/jobs/retime/job.ts');
  const { output, svg } = options;
  const times = Object.entries(PLACEMENT_TIMES).flatMap(([option, field]) => {
    const ns = options[option as keyof typeof PLACEMENT_TIMES];
    return ns === undefined ? [] : [[field, 1000 * ns]];
  });
  if (times.length > 0 && options.placement === undefined)
    command.error('error: the delays of gates, wires and registers apply only with --placement.');
  if (svg !== undefined && resolve(svg) === resolve(output))
    command.error('error: --svg and --output name the same file.');

  outputFormat(output);
  const netlist = readInput(path);
  const placement = fileIfGiven(options.placement);
  const sdf = placement || options.sdf === false ? undefined : findSdf(path, options.sdf);
  const inputs = pathsOf(netlist, sdf, placement);
  for (const file of svg === undefined ? [output] : [output, svg]) checkOutputFile(file, inputs);

  const request = {
    ...settingsOf(options),
    netlist,
    sdf,
    placement,
    placementModel: Object.fromEntries(times),
  };
  const { report, bytes } = await withProgress((control) => retimeFile(request, control));
  if (bytes) writeOutput(output, bytes, inputs);
  if (bytes && svg !== undefined) writeOutput(svg, await drawRetimeCurve(report), inputs);
  printResult(report, options, () => [
    ...(options.curve ? [...describeCurve(report), ''] : []),
    ...describeRetiming(report),
    '',
    ...(sdf ? [`The delays are those of ${sdf.name}.`] : []),
    ...report.notes,
    closingLine(report, output),
  ]);
  if (!bytes) process.exitCode = ExitStatus.Undecided;
  else if (!report.met) process.exitCode = ExitStatus.TargetMissed;
}

function settingsOf(options: RetimeOptions): Omit<RetimeRequest, 'netlist'> {
  const {
    top,
    period,
    minArea,
    hold,
    only,
    clock,
    ports,
    keep,
    keepResetSequence,
    maxMoves,
    maxMovesWithoutGain,
  } = options;
  return {
    ...{ top, period, minArea, hold, only, clock, ports, keep, keepResetSequence },
    outputName: options.output,
    unknownInitialValues: options.unknownInit,
    limits: {
      maxGainPercent: options.maxGain,
      minGainPercent: options.minGain,
      maxAddedPercent: options.maxAdded,
      maxMoves,
      maxMovesWithoutGain,
    },
    fullCurve: options.curve || options.svg !== undefined,
    listChanges: options.json,
    skipProof: !options.verify,
    proofSeconds: options.timeLimit,
  };
}

function closingLine({ proof }: RetimeResult['report'], output: string): string {
  if (proof.verdict === 'equivalent' && proof.isForOnePowerUp) {
    return (
      `Wrote ${output}. Its undefined registers may power up as the input's cannot, so it is proved for one power-up ` +
      'state only.\nFor the others, run `reflop verify --unknown-init` with your reset sequence.'
    );
  }
  if (proof.verdict === 'equivalent') return `Wrote ${output}, proved equivalent to the input.`;
  if (proof.verdict === 'skipped') return `Wrote ${output} without a proof.`;
  return `Nothing was written, as the proof is undecided. ${proof.reason} Raise --time-limit, or use --no-verify.`;
}
