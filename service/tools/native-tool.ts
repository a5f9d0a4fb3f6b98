import { spawn } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError } from '../../engine/support/errors.ts';
import { makeTemporaryFolder, writeOutputs } from '../io/files.ts';
import { environmentFor } from './find-program.ts';
import type { NativeRequest, ToolOutcome } from './tool-request.ts';

/** Runs an installed program, with no shell, in a temporary folder that holds `files`. */
export async function runNative(
  { program, args, files }: NativeRequest,
  signal?: AbortSignal,
): Promise<ToolOutcome> {
  signal?.throwIfAborted();
  const folder = makeTemporaryFolder();
  try {
    writeOutputs(folder, new Map(Object.entries(files)));
    const { log, failure } = await finished(program, args, folder, signal);
    signal?.throwIfAborted();
    const made = readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile() && !Object.hasOwn(files, entry.name))
      .map(({ name }) => [name, readFileSync(join(folder, name))] as const);
    return { files: Object.fromEntries(made), log, failure };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function finished(
  program: string,
  args: readonly string[],
  cwd: string,
  signal: AbortSignal | undefined,
): Promise<Omit<ToolOutcome, 'files'>> {
  // A bare name is looked up on PATH; any other is relative to the user's folder, not to the tool's.
  const command = basename(program) === program ? program : resolve(program);
  const child = spawn(command, args, {
    cwd,
    env: environmentFor(command),
    signal,
    killSignal: 'SIGKILL',
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const log: Buffer[] = [];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk: Buffer) => log.push(chunk));
  return new Promise((done, fail) => {
    child.on('error', (error: NodeJS.ErrnoException) => {
      // A wrapper script's own children would hold the pipes, and so this process, open.
      for (const stream of [child.stdout, child.stderr]) stream?.destroy();
      const problem =
        error.code === 'ENOENT' ? 'there is no such program' : `it cannot be run (${error.code})`;
      const cure = 'Check the path, or leave it out to use the embedded tool';
      fail(signal?.aborted ? signal.reason : new InputError({ file: program }, problem, cure));
    });
    child.on('close', (status, killer) => {
      const failure = killer ? `killed by ${killer}` : status === 0 ? undefined : `exit status ${status}`;
      done({ log: Buffer.concat(log).toString(), failure });
    });
  });
}
