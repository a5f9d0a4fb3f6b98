import type { JobControl } from '../service/workers/workers.ts';

const interrupter = new AbortController();

/** Aborted by Ctrl-C during `withProgress`. At other times the signal ends the process as usual. */
export const interruption = interrupter.signal;

const BAR_STEPS = 1000;

/** Runs a job with its progress on standard error: a bar on a terminal, a line for each stage elsewhere. */
export async function withProgress<T>(job: (control: JobControl) => Promise<T>): Promise<T> {
  const interrupt = (): void => interrupter.abort();
  const display = process.stderr.isTTY ? await progressBar() : stageLines();
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    return await job({ signal: interruption, onProgress: display.onProgress });
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    display.stop();
  }
}

type Display = Required<Pick<JobControl, 'onProgress'>> & { stop(): void };

async function progressBar(): Promise<Display> {
  const { SingleBar } = (await import('cli-progress')).default;
  const bar = new SingleBar({
    format: '{bar} {duration_formatted}  {text}',
    barsize: 24,
    barCompleteChar: '█',
    barIncompleteChar: '░',
    clearOnComplete: true,
    hideCursor: true,
  });
  bar.start(BAR_STEPS, 0, { text: '' });
  return {
    onProgress({ stage, fraction, detail }) {
      if (fraction !== undefined) bar.update(Math.floor(fraction * BAR_STEPS));
      bar.update({ text: detail ? `${stage}: ${detail}` : stage });
    },
    stop: () => bar.stop(),
  };
}

export function stageLines(prefix = ''): Display {
  let current = '';
  return {
    onProgress({ stage }) {
      if (stage !== current) console.error(`${prefix}${(current = stage)}…`);
    },
    stop() {},
  };
}

/** Prints a command's result: one JSON object with `--json`, else the lines that `describe` gives. */
export function printResult<T>(
  result: T,
  options: { json?: boolean },
  describe: (result: T) => string[],
): void {
  console.log(options.json ? JSON.stringify(result, null, 2) : describe(result).join('\n'));
}
