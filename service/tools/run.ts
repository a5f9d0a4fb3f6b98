// Yosys, nextpnr and icepack, each on a thread or in a process of its own, so that a run can be cancelled.
import { InputError } from '../../engine/support/errors.ts';
import { manifest } from '../io/installation.ts';
import { runInWorker, runProgram } from '../workers/workers.ts';
import type { JobControl } from '../workers/workers.ts';
import type { EmbeddedTool, ToolFiles, ToolOutcome, ToolRequest, ToolResult } from './tool-request.ts';

export type { ToolFiles, ToolResult };

export interface NextpnrOptions extends JobControl {
  /** A native nextpnr-ice40, to run in place of the embedded one. */
  nextpnrPath?: string;
}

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

export async function runNextpnr(
  args: readonly string[],
  files: ToolFiles,
  { nextpnrPath, ...control }: NextpnrOptions = {},
): Promise<ToolResult> {
  const run = nextpnrPath
    ? runProgram({ program: nextpnrPath, args, files }, control.signal)
    : runEmbedded('nextpnr-ice40', args, files, control);
  return checked('nextpnr', await run);
}

/** The bitstream for the text that nextpnr writes with `--asc`. */
export async function runIcepack(asc: Uint8Array, control: JobControl = {}): Promise<Uint8Array> {
  const outcome = await runEmbedded('icepack', ['design.asc', 'design.bin'], { 'design.asc': asc }, control);
  return madeFile('icepack', checked('icepack', outcome), 'design.bin');
}

/** Runs a script, one command to an entry. No text of the user's may stand in it unchecked. */
export async function runYosys(
  commands: readonly string[],
  files: ToolFiles,
  control: JobControl = {},
): Promise<ToolResult> {
  const script = { 'reflop.ys': `${commands.join('\n')}\n` };
  return checked('Yosys', await runEmbedded('yosys', ['-s', 'reflop.ys'], { ...files, ...script }, control));
}

/** A file that the tool was told to write. */
export function madeFile(tool: string, { files, log }: ToolResult, name: string): Uint8Array {
  if (Object.hasOwn(files, name)) return files[name];
  throw new ToolError(tool, `it wrote no ${name}`, log);
}

/** For reports. A native nextpnr is asked for its own. */
export async function toolVersions(
  nextpnrPath?: string,
): Promise<Record<'yosys' | 'nextpnr' | 'icepack', string>> {
  const { dependencies } = manifest();
  const embedded = (name: string): string => `YoWASP ${dependencies[`@yowasp/${name}`]}`;
  const native = nextpnrPath && (await runNextpnr(['--version'], {}, { nextpnrPath })).log.trim();
  return {
    yosys: embedded('yosys'),
    nextpnr: native
      ? (/\(Version ([^)]+)\)/.exec(native)?.[1] ?? native.split('\n')[0])
      : embedded('nextpnr-ice40'),
    icepack: embedded('nextpnr-ice40'),
  };
}

function runEmbedded(
  tool: EmbeddedTool,
  args: readonly string[],
  files: ToolFiles,
  { signal }: JobControl,
): Promise<ToolOutcome> {
  return runInWorker<ToolRequest, ToolOutcome>('tool', { tool, args, files }, { signal });
}

function checked(tool: string, { files, log, failure }: ToolOutcome): ToolResult {
  if (failure === undefined) return { files, log };
  const lines = log.split('\n').filter((line) => line.trim() !== '');
  const errors = lines.filter((line) => /\b(ERROR|Error):/.test(line));
  // nextpnr follows some errors with a summary that says only which step failed.
  const cause =
    errors.findLast((line) => !/ERROR: (\w+ing [\w ]+ failed|Failed to load)/.test(line)) ?? errors.at(-1);
  const said =
    cause?.replace(/\b(ERROR|Error): */, '') ?? [lines.at(-1), `(${failure})`].filter(Boolean).join(' ');
  throw new ToolError(tool, said.trim().replace(/[.!]$/, '').slice(0, 500), log);
}
