// The first run, where no nextpnr is installed.
import { InputError } from '../errors.ts';
import { writeOutput } from '../io/files.ts';
import type { NextpnrCommandLine } from '../tools/nextpnr-command-line.ts';
import { runEmbedded } from '../tools/run.ts';
import { TOOLCHAINS } from '../tools/toolchains.ts';
import type { Ended, RunOptions } from './first-run.ts';
import { startOfAnalysis } from './nextpnr-log.ts';
import { RESULT_OPTIONS } from './results.ts';

const OUTPUT_OPTIONS = [...RESULT_OPTIONS, 'log', 'placed-svg', 'routed-svg'];
/** The embedded build ends every error with a trap, where nextpnr would end with this. */
const ERROR_STATUS = 255;

/** The embedded nextpnr reads the user's files where they lie, and writes into memory. */
export async function runEmbeddedNextpnr(
  program: string,
  given: NextpnrCommandLine,
  { onLog, signal }: Required<RunOptions>,
): Promise<Ended> {
  const embedded = TOOLCHAINS.map(({ embeddedNextpnr }) => embeddedNextpnr).find(
    (own) => own?.tool.name === program,
  );
  if (!embedded) {
    throw new InputError(
      {},
      `${program} is not on PATH`,
      `Install it, or run "pip install yowasp-${program}"`,
    );
  }
  const { commandLine, files } = embedded.withoutScripts(given);
  const outputs = OUTPUT_OPTIONS.flatMap((option) =>
    given.values(option).map((path) => ({ option, path, name: `reflop-output.${option}` })),
  );
  const { args } = outputs.reduce((line, { option, name }) => line.with(option, name), commandLine);
  const outcome = await runEmbedded(embedded.tool, args, files, { signal, searchFolders: ['.'] });
  for (const { path, name } of outputs) if (name in outcome.files) writeOutput(path, outcome.files[name]);

  const log = Buffer.from(outcome.log).toString('latin1');
  onLog(log.slice(0, startOfAnalysis(log)));
  return { log, status: outcome.status ?? ERROR_STATUS };
}
