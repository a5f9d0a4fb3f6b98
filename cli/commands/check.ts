import type { Command } from 'commander';
import type { CheckResult } from '../../service/jobs/check/request.ts';
import { ExitStatus } from '../exit-status.ts';
import { printResult, withProgress } from '../terminal.ts';

export function addCheckCommand(program: Command): void {
  program
    .command('check')
    .description('Recheck a certificate of equivalence against the two files.')
    .argument('<folder>', 'what verify or close wrote with -o, or the certificate folder in it')
    .argument('<first>', 'one netlist')
    .argument('<second>', 'the other')
    .option('--json', 'print the result as one JSON object')
    .addHelpText(
      'after',
      `
Exit status: 0 accepted, 1 refused, 2 bad input.

Example:
  reflop check out placed.json out/closed.json`,
    )
    .action(check);
}

async function check(
  folder: string,
  first: string,
  second: string,
  options: { json?: boolean },
): Promise<void> {
  const { checkFiles, readCertificate } = await import('../../service/jobs/check/job.ts');
  const { readInput } = await import('../../service/io/files.ts');
  const request = {
    certificate: readCertificate(folder),
    first: readInput(first),
    second: readInput(second),
  };
  const result = await withProgress((control) => checkFiles(request, control));
  printResult(result, options, describe);
  if (result.verdict === 'refused') process.exitCode = ExitStatus.Refuted;
}

function describe(result: CheckResult): string[] {
  if (result.verdict === 'refused')
    return [`Refused. The certificate proves nothing here: ${result.reason}.`];
  return [
    `Accepted. ${result.claim.statement}`,
    ...result.claim.assumptions.map((text) => `  Assumed: ${text}`),
    `  Rebuilt and solved: ${result.obligations.join(', ')}`,
  ];
}
