// Every read and write of a user's file. Inputs are never written to; outputs appear whole or not at all.
import { createHash } from 'node:crypto';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { MAX_FILE_BYTES, tooLarge } from '../../engine/formats/text/limits.ts';
import { assert, inFile, InputError } from '../../engine/support/errors.ts';
import * as fs from 'node:fs';

export interface InputFile {
  /** The path as the user gave it, or any name to use in messages. */
  name: string;
  /** As stored, so perhaps gzipped. */
  bytes: Uint8Array;
  /** For a design: its other files, and how to read them. See `designOf`. */
  sources?: Sources;
}

/** How Verilog is read. */
export interface SourceSettings {
  /** By default Yosys finds the top module itself. */
  top?: string;
  includeFolders?: string[];
  /** Macros, by name. */
  defines?: Record<string, string>;
  /** Those of the top module, by name. A value is a Verilog number, or else a string. */
  parameters?: Record<string, string | number>;
}

export interface Sources extends SourceSettings {
  /** All of the design's files, in the order of reading. */
  files: InputFile[];
}

/** A path, or a file that is already in memory. */
export type Input = string | InputFile;

export type FileContent = Uint8Array | string;

export function sha256(content: FileContent): string {
  return createHash('sha256').update(content).digest('hex');
}

export function readInput(path: string): InputFile {
  try {
    return { name: path, bytes: inFile(path, () => readBounded(path)) };
  } catch (error) {
    throw explained(error, path, READ_FAULTS, 'cannot be read');
  }
}

export function fileOf(input: Input): InputFile {
  return typeof input === 'string' ? readInput(input) : input;
}

export function isFile(path: string): boolean {
  return fs.existsSync(path) && fs.statSync(path).isFile();
}

/** The file itself, or all files of a design that has several. */
export function filesOf(file: InputFile): InputFile[] {
  return file.sources?.files ?? [file];
}

const PIPE_CHUNK_BYTES = 2 ** 16;

/** A pipe, as in `<(zcat design.gz)`, has no size to check beforehand. */
function readBounded(path: string): Uint8Array {
  const descriptor = fs.openSync(path, 'r');
  try {
    const stats = fs.fstatSync(descriptor);
    if (stats.size > MAX_FILE_BYTES) throw tooLarge();
    if (stats.isFile()) return fs.readFileSync(descriptor);
    const chunks: Buffer[] = [];
    const chunk = Buffer.allocUnsafe(PIPE_CHUNK_BYTES);
    for (let total = 0; total <= MAX_FILE_BYTES;) {
      const length = fs.readSync(descriptor, chunk);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(chunk.subarray(0, length)));
      total += length;
    }
    throw tooLarge();
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Writes one file, and the folders that lead to it. `inputs` are the paths that the job has read. */
export function writeOutput(path: string, content: FileContent, inputs: readonly string[] = []): void {
  const target = fs.existsSync(path) ? fs.realpathSync.native(path) : path;
  if (!isStream(path)) return writeOutputs(dirname(target), new Map([[basename(target), content]]), inputs);
  try {
    fs.writeFileSync(path, content);
  } catch (error) {
    throw writeFault(error, path);
  }
}

/** A device or pipe, such as /dev/null, must be written into, never replaced. */
function isStream(path: string): boolean {
  const stats = fs.existsSync(path) ? fs.statSync(path) : undefined;
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

/**
 * Writes `files`, by relative names such as `closed.json` and `certificate/base.cnf`, all or none.
 *
 * Other files in `folder` stay. A subfolder that is written loses its stale files of the kinds that are
 * written into it, by extension, so that two certificates never mix. A name whose content is undefined is a
 * result of an earlier run that no longer holds, and is removed. `inputs` are the paths that the job has read.
 */
export function writeOutputs(
  folder: string,
  files: ReadonlyMap<string, FileContent | undefined>,
  inputs: readonly string[] = [],
): void {
  withStagingFolder(folder, (staging) => {
    const names = [...new Set([...files.keys(), ...staleNames(folder, [...files.keys()])])];
    checkTargets(folder, names, inputs);
    const moves = names.flatMap((name, index): Move[] => {
      const [target, content] = [join(folder, name), files.get(name)];
      const [fresh, old] = [join(staging, `new${index}`), join(staging, `old${index}`)];
      const clearing: Move[] = fs.lstatSync(target, { throwIfNoEntry: false }) ? [[target, old]] : [];
      if (content === undefined) return clearing;
      fs.writeFileSync(fresh, content, { flush: true });
      return [...clearing, [fresh, target]];
    });
    moveAll(moves);
    for (const subfolder of subfoldersOf(folder, names)) {
      if (fs.lstatSync(join(folder, subfolder)).isDirectory()) removeEmptyFolders(join(folder, subfolder));
    }
  });
}

/** Fails now, before a long job, if `writeOutputs` would fail for these names later. It leaves no trace. */
export function checkOutputFolder(
  folder: string,
  names: readonly string[],
  inputs: readonly string[] = [],
): void {
  withStagingFolder(folder, () => checkTargets(folder, names, inputs));
}

/** Fails now, before a long job, if `writeOutput` would fail later. */
export function checkOutputFile(path: string, inputs: readonly string[] = []): void {
  if (!isStream(path)) checkOutputFolder(dirname(path), [basename(path)], inputs);
}

/** A new private folder among the system's temporary files. The caller removes it. */
export function makeTemporaryFolder(): string {
  try {
    return fs.mkdtempSync(join(tmpdir(), 'reflop-'));
  } catch (error) {
    throw writeFault(error, tmpdir());
  }
}

/** Staging lies inside the target folder, since only a rename within one file system is atomic. */
function withStagingFolder(folder: string, work: (staging: string) => void): void {
  let firstMade: string | undefined;
  let staging: string | undefined;
  try {
    firstMade = fs.mkdirSync(resolve(folder), { recursive: true });
    staging = fs.mkdtempSync(join(folder, '.reflop-'));
    work(staging);
  } catch (error) {
    throw writeFault(error, folder);
  } finally {
    if (staging) fs.rmSync(staging, { recursive: true, force: true });
    if (firstMade) removeEmptyFolders(resolve(folder), firstMade);
  }
}

function removeEmptyFolders(innermost: string, outermost = innermost): void {
  for (let folder = innermost; folder.length >= outermost.length; folder = dirname(folder)) {
    if (fs.readdirSync(folder).length > 0) return;
    fs.rmdirSync(folder);
  }
}

/** Those that exist, of the subfolders that hold `names`. */
function subfoldersOf(folder: string, names: string[]): string[] {
  const subfolders = [...new Set(names.map((name) => dirname(name)))];
  return subfolders.filter((subfolder) => subfolder !== '.' && fs.existsSync(join(folder, subfolder)));
}

function staleNames(folder: string, names: string[]): string[] {
  const kindOf = (name: string): string => join(dirname(name), `*${/\.[^./\\]*$/.exec(name)?.[0] ?? name}`);
  const kinds = new Set(names.map(kindOf));
  return subfoldersOf(folder, names)
    .flatMap((subfolder) => fs.readdirSync(join(folder, subfolder)).map((name) => `${subfolder}/${name}`))
    .filter((name) => kinds.has(kindOf(name)));
}

/** Whether `path` is one of the files at `paths`, perhaps by another name or through a link. */
export function isAmong(path: string, paths: readonly string[]): boolean {
  const identity = (file: string): string | undefined => {
    const stats = fs.existsSync(file) ? fs.statSync(file, { bigint: true }) : undefined;
    return stats && `${stats.dev} ${stats.ino}`;
  };
  const own = identity(path);
  return own !== undefined && paths.some((other) => identity(other) === own);
}

function checkTargets(folder: string, names: readonly string[], inputs: readonly string[]): void {
  for (const name of names) {
    assert(!name.split(/[/\\]/).includes('..'), 'an output stays inside its folder');
    const file = join(folder, name);
    if (!fs.existsSync(file)) continue;
    const cure = 'Choose another place for the output';
    if (isAmong(file, inputs)) throw new InputError({ file }, 'the output would overwrite an input', cure);
    if (!fs.statSync(file).isFile())
      throw new InputError({ file }, 'this is a folder or device, not a file', cure);
  }
}

type Move = [from: string, to: string];

/** Renames in turn, and back again if one fails. */
function moveAll(moves: Move[]): void {
  let done = 0;
  try {
    for (const [from, to] of moves) {
      fs.mkdirSync(dirname(to), { recursive: true });
      fs.renameSync(from, to);
      done++;
    }
  } catch (error) {
    for (const [from, to] of moves.slice(0, done).reverse()) fs.renameSync(to, from);
    throw error;
  }
}

type Faults = [codes: string[], problem: string, cure: string][];

const READ_FAULTS: Faults = [
  [['ENOENT', 'ENOTDIR'], 'there is no such file', 'Check the path'],
  [['EISDIR'], 'this is a folder', 'Name a file in it'],
  [['EACCES', 'EPERM'], 'you may not read this file', 'Check its permissions'],
];

const WRITE_FAULTS: Faults = [
  [
    ['ENOSPC', 'EDQUOT', 'EFBIG'],
    'the disk is full, so nothing was written',
    'Free some space or write elsewhere',
  ],
  [['EACCES', 'EPERM', 'EROFS'], 'you may not write here', 'Check the permissions or write elsewhere'],
  [['EEXIST', 'ENOTDIR'], 'a file stands where a folder is needed', 'Choose another place for the output'],
];

export function writeFault(error: unknown, file: string): unknown {
  return explained(error, file, WRITE_FAULTS, 'cannot be written');
}

/** The system's error as one that the user can act on. Other errors pass as they are. */
function explained(error: unknown, file: string, faults: Faults, otherwise: string): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (code === undefined || syscall === undefined) return error;
  const fault = faults.find(([codes]) => codes.includes(code));
  return new InputError(
    { file },
    fault?.[1] ?? `this ${otherwise} (${code})`,
    fault?.[2] ?? 'Check the path',
  );
}
