import type { Command } from 'commander';
import type { CheckResult } from '../../service/jobs/check/request.ts';
import { addSourceOptions, readDesignPair } from '../design-options.ts';
import type { SourceOptions } from '../design-options.ts';
import { ExitStatus } from '../exit-status.ts';
import { printResult, withProgress } from '../terminal.ts';

export function addCheckCommand(program: Command): void {
  addSourceOptions(program.command('check'))
    .description('Recheck a certificate of equivalence against the two files.')
    .argument('<folder>', 'what verify or close wrote with -o, or the certificate folder in it')
    .argument('<designs...>', 'the two netlists, with the options that verify was given for Verilog')
    .option('--json', 'print the result as one JSON object')
    .addHelpText(
      'after',
      `
Exit status: 0 accepted, 1 refused, 2 bad input.

Examples:
  reflop check out placed.json out/closed.json
  reflop check out placed.json out/closed.bin`,
    )
    .action(check);
}

async function check(
  folder: string,
  paths: string[],
  options: SourceOptions & { json?: boolean },
): Promise<void> {
  const { checkFiles, readProof } = await import('../../service/jobs/check/job.ts');
  const proof = readProof(folder);
  const [first, second] = await readDesignPair(paths, options);
  const request = { ...proof, first, second };
  const result = await withProgress((control) => checkFiles(request, control));
  printResult(result, options, describe);
  if (result.verdict === 'refused') process.exitCode = ExitStatus.Refuted;
}

function describe(result: CheckResult): string[] {
  if (result.verdict === 'refused')
    return [`Refused. The certificate proves nothing here: ${result.reason}.`];
  const { name, isChecked } = result.bitstream ?? {};
  const onBitstream = isChecked
    ? `So does ${name}, read back from its bits.`
    : `${name} is not beside the certificate, and was not checked.`;
  return [
    `Accepted. ${result.claim.statement}${name === undefined ? '' : ` ${onBitstream}`}`,
    ...result.claim.assumptions.map((text) => `  Assumed: ${text}`),
    `  Rebuilt and solved: ${result.obligations.join(', ')}`,
  ];
}
