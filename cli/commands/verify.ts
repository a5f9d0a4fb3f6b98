import { join } from 'node:path';
import type { Command } from 'commander';
import { positiveNumber, wholeNumber } from '../arguments.ts';
import { addSourceOptions, readDesignPair } from '../design-options.ts';
import type { SourceOptions } from '../design-options.ts';
import { ExitStatus } from '../exit-status.ts';
import { printResult, withProgress } from '../terminal.ts';

interface VerifyOptions extends SourceOptions {
  output?: string;
  timeLimit: number;
  effortLimit?: number;
  engine?: string;
  portsByOrder?: boolean;
  bitsByPosition?: boolean;
  dontCare?: boolean;
  unknownInit?: boolean;
  resetSequence?: string;
  after?: number;
  json?: boolean;
}

const DEFAULT_TIME_LIMIT_SECONDS = 600;
const STATUS = {
  equivalent: ExitStatus.Done,
  different: ExitStatus.Refuted,
  undecided: ExitStatus.Undecided,
};

export function addVerifyCommand(program: Command): void {
  addSourceOptions(program.command('verify'))
    .description('Prove two netlists equivalent, or find a run that tells them apart.')
    .usage('[options] <first...> <second>')
    .argument(
      '<designs...>',
      'two netlists: BLIF, bench, AIGER, Yosys or nextpnr JSON, or Verilog in one file or several; or a placed design and its bitstream',
    )
    .option('-o, --output <folder>', 'write the report, and the certificate or the trace')
    .option('--time-limit <seconds>', 'give up after this long', positiveNumber, DEFAULT_TIME_LIMIT_SECONDS)
    .option('--effort-limit <units>', 'give up after this much work, alike on every machine', positiveNumber)
    .option('--engine <names>', 'use only these methods, such as signals, or signals,bmc')
    .option('--ports-by-order', 'pair ports by position instead of by name')
    .option('--bits-by-position', 'pair the bits of a bus by their position in it instead of by index')
    .option('--dont-care', 'let the second design give anything where the first gives x')
    .option('--unknown-init', 'let registers with no defined initial value power up with anything')
    .option('--reset-sequence <file>', 'hold inputs as this file says, and compare outputs only afterwards')
    .option('--after <cycles>', 'compare outputs only after this many cycles with any inputs', wholeNumber)
    .option('--json', 'print the report as one JSON object')
    .addHelpText(
      'after',
      `
Exit status: 0 equivalent, 1 different, 2 bad input, 3 undecided.

A reset sequence has a line for each cycle, such as "rst=1 en=0", or "4: rst=1" for four.

Examples:
  reflop verify design.blif retimed.aig -o proof
  reflop verify design.blif retimed.blif --unknown-init --reset-sequence reset.txt`,
    )
    .action(verify);
}

async function verify(paths: string[], options: VerifyOptions): Promise<void> {
  const { checkOutputFolder, writeOutputs } = await import('../../service/io/files.ts');
  const { describeVerification, verifyPromptly } = await import('../../service/jobs/verify/job.ts');
  const { readStartUp } = await import('../../service/jobs/verify/start-up.ts');
  const { output, timeLimit, effortLimit, engine, portsByOrder, bitsByPosition, dontCare, top } = options;
  const { pathsOf } = await import('../../service/io/design-files.ts');
  const [first, second] = await readDesignPair(paths, options);
  const inputs = pathsOf(first, second);
  if (output !== undefined) checkOutputFolder(output, ['report.html', 'report.json'], inputs);
  const settings = {
    timeLimitSeconds: timeLimit,
    effortLimit,
    engine,
    portsByOrder,
    bitsByPosition,
    dontCare,
    top,
    startUp: readStartUp(options),
    skipCertificate: output === undefined,
  };
  const verification = await withProgress((control) =>
    verifyPromptly({ ...settings, first, second }, control),
  );

  const { report } = verification;
  const written: string[] = [];
  if (output !== undefined) {
    const { verificationFiles } = await import('../../service/jobs/verify/output.ts');
    writeOutputs(output, verificationFiles(verification), inputs);
    written.push(`  Report: ${join(output, 'report.html')}`);
    if (report.verdict === 'equivalent') written.push(`  Certificate: ${join(output, 'certificate')}`);
    if (report.verdict === 'different') written.push(`  Trace: ${join(output, 'trace.vcd')}`);
  } else if (report.verdict === 'different')
    written.push('  Add -o FOLDER for the trace, as a waveform and as VCD.');
  printResult(report, options, () => [...describeVerification(report), ...written]);
  process.exitCode = STATUS[report.verdict];
}
