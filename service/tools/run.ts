// Each tool runs on a thread or in a process of its own, so that a run can be cancelled.
import { InputError } from '../../engine/support/errors.ts';
import { runInWorker } from '../workers/workers.ts';
import type { JobControl } from '../workers/workers.ts';
import type { EmbeddedTool, ToolFiles, ToolOutcome, ToolRequest, ToolResult } from './tool-request.ts';

export type { ToolFiles, ToolResult };

export interface NextpnrOptions extends JobControl {
  /** A native nextpnr, to run in place of the embedded one. */
  nextpnrPath?: string;
}

type EmbeddedOptions = JobControl & Pick<ToolRequest, 'searchFolders'>;

export const YOSYS: EmbeddedTool = { name: 'yosys', package: '@yowasp/yosys' };

/** A tool refused its input, or broke on it. */
export class ToolError extends InputError {
  constructor(
    readonly tool: string,
    /** The last error in the log, in the tool's own words. */
    readonly said: string,
    readonly log: string,
  ) {
    super({}, `${tool} failed: ${said}`, 'Mend what it names and run again');
  }
}

/** Runs a script, one command to an entry. No text of the user's may stand in it unchecked. */
export async function runYosys(
  commands: readonly string[],
  files: ToolFiles,
  options: EmbeddedOptions = {},
): Promise<ToolResult> {
  const script = { 'reflop.ys': `${commands.join('\n')}\n` };
  return checked('Yosys', await runEmbedded(YOSYS, ['-s', 'reflop.ys'], { ...files, ...script }, options));
}

/** A file that the tool was told to write. */
export function madeFile(tool: string, { files, log }: ToolResult, name: string): Uint8Array {
  if (Object.hasOwn(files, name)) return files[name];
  throw new ToolError(tool, `it wrote no ${name}`, log);
}

export function runEmbedded(
  tool: EmbeddedTool,
  args: readonly string[],
  files: ToolFiles,
  { signal, searchFolders }: EmbeddedOptions,
): Promise<ToolOutcome> {
  return runInWorker<ToolRequest, ToolOutcome>('tool', { tool, args, files, searchFolders }, { signal });
}

export function checked(tool: string, { failure, ...result }: ToolOutcome): ToolResult {
  if (failure === undefined) return result;
  const { log } = result;
  const lines = log.split('\n').filter((line) => line.trim() !== '');
  const errors = lines.filter((line) => /\b(ERROR|Error):/.test(line));
  // nextpnr follows some errors with a summary that says only which step failed.
  const cause =
    errors.findLast((line) => !/ERROR: (\w+ing [\w ]+ failed|Failed to load)/.test(line)) ?? errors.at(-1);
  const said =
    cause?.replace(/\b(ERROR|Error): */, '') ?? [lines.at(-1), `(${failure})`].filter(Boolean).join(' ');
  throw new ToolError(tool, said.trim().replace(/[.!]$/, '').slice(0, 500), log);
}
