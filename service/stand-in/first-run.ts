// The run of the real nextpnr. In a build that meets timing it is all that happens, so it loads next to nothing.
import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { InputError } from '../errors.ts';
import { environmentFor } from '../tools/find-program.ts';
import { startOfAnalysis } from './nextpnr-log.ts';

export interface Ended {
  status: number;
  /** Standard error, with a character for each byte. */
  log: string;
}

export interface RunOptions {
  /** Gets the log while it grows, up to the timing analysis. Without it the program writes to our standard error. */
  onLog?: (text: string) => void;
  signal: AbortSignal;
}

/** What shells add to the number of the signal that ended a process. */
const SIGNAL_STATUS = 128;

/** Runs an installed nextpnr in the user's folder, on the user's own arguments. */
export function runInstalled(
  program: string,
  args: readonly string[],
  { onLog, signal }: RunOptions,
): Promise<Ended> {
  const child = spawn(program, args, {
    env: environmentFor(program),
    signal,
    stdio: ['inherit', 'inherit', onLog ? 'pipe' : 'inherit'],
  });
  let [log, waiting] = ['', ''];
  const release = (end: number): void => {
    const length = startOfAnalysis(waiting.slice(0, end));
    if (length > 0) onLog?.(waiting.slice(0, length));
    waiting = waiting.slice(length);
  };
  child.stderr?.setEncoding('latin1').on('data', (text: string) => {
    log += text;
    waiting += text;
    release(waiting.lastIndexOf('\n') + 1);
  });
  return new Promise((resolve, reject) => {
    child.on('error', (error: NodeJS.ErrnoException) => {
      child.stderr?.destroy();
      const problem =
        error.code === 'ENOENT' ? 'there is no such program' : `it cannot be run (${error.code})`;
      reject(signal.aborted ? signal.reason : new InputError({ file: program }, problem, 'Check the path'));
    });
    child.on('close', (status, killer) => {
      release(waiting.length);
      resolve({ status: killer ? SIGNAL_STATUS + constants.signals[killer] : (status ?? 0), log });
    });
  });
}
