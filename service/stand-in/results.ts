// nextpnr writes its results into a folder of ours. They reach the user's paths only once they are final, so a
// build that is interrupted leaves no bitstream that misses timing and looks up to date.
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join, parse, resolve, sep } from 'node:path';
import { isFile, makeTemporaryFolder, writeOutput } from '../io/files.ts';
import type { FileContent } from '../io/files.ts';
import type { NextpnrCommandLine } from '../tools/nextpnr-command-line.ts';

/** By nextpnr's option: the file of a closure that takes its place. */
export const CLOSED_FILES = {
  asc: 'closed.asc',
  textcfg: 'closed.config',
  write: 'closed.json',
  sdf: 'closed.sdf',
};

export type ResultOption = keyof typeof CLOSED_FILES | 'report';
export const RESULT_OPTIONS = [...Object.keys(CLOSED_FILES), 'report'] as ResultOption[];
const NEEDED_TO_CLOSE: ResultOption[] = ['write', 'sdf', 'report'];

export class Results {
  /** The name of the build, such as `top`. */
  readonly name: string;
  /** The sign-off report, and the folder with all that it rests on. Both lie beside the user's output. */
  readonly reportPage: string;
  readonly evidenceFolder: string;
  private readonly folder = makeWorkFolder();

  constructor(private readonly given: NextpnrCommandLine) {
    const paths = [...RESULT_OPTIONS, 'json'].flatMap((option) => given.values(option));
    const { dir, name } = parse(paths.find(isPlaceForFile) ?? 'top');
    this.name = name;
    this.reportPage = join(dir, `${name}.reflop.html`);
    this.evidenceFolder = join(dir, `${name}.reflop.d`);
  }

  /** The user's command line, but for the paths of the results. */
  get commandLine(): NextpnrCommandLine {
    return RESULT_OPTIONS.filter(
      (option) => NEEDED_TO_CLOSE.includes(option) || this.given.has(option),
    ).reduce((line, option) => line.with(option, this.pathOf(option)), this.given);
  }

  pathOf(option: ResultOption): string {
    return join(this.folder, option);
  }

  /** Whether nextpnr came to its end, with or without meeting timing. */
  get areComplete(): boolean {
    return NEEDED_TO_CLOSE.every((option) => isFile(this.pathOf(option)));
  }

  /** Writes each result that the user asked for: by default as nextpnr made it, if it did. */
  deliver(contentOf = (option: ResultOption): FileContent | undefined => this.read(option)): void {
    for (const option of RESULT_OPTIONS.toReversed()) {
      const path = this.given.value(option);
      const content = path === undefined ? undefined : contentOf(option);
      if (path !== undefined && content !== undefined) writeOutput(path, content);
    }
  }

  read(option: ResultOption): Buffer | undefined {
    return isFile(this.pathOf(option)) ? readFileSync(this.pathOf(option)) : undefined;
  }

  /** The report of an earlier build must not pass for this one's. */
  removeSignOff(): void {
    const holdsInput = resolve(this.given.value('json') ?? '').startsWith(resolve(this.evidenceFolder) + sep);
    rmSync(this.reportPage, { force: true });
    if (!holdsInput) rmSync(this.evidenceFolder, { recursive: true, force: true });
  }

  dispose(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** Not so for /dev/null, nor for /dev/stdout even where that leads to a file. */
export function isPlaceForFile(path: string): boolean {
  return !path.startsWith('/dev/') && (!existsSync(path) || statSync(path).isFile());
}

/** YoWASP's builds, and wrappers for containers, see the working folder but not the system's temporary one. */
function makeWorkFolder(): string {
  try {
    return mkdtempSync('.reflop-');
  } catch {
    return makeTemporaryFolder();
  }
}
