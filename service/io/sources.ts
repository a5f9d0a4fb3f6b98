// A design of several files. To every job it is one input: the file of its top module, which carries the rest.
import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { detectFormat, extensionOf } from '../../engine/formats/detect.ts';
import { decodeText, quoted } from '../../engine/formats/text/text.ts';
import { readFileList } from '../../engine/formats/verilog/file-list.ts';
import type { ListEntry } from '../../engine/formats/verilog/file-list.ts';
import { outlineOf } from '../../engine/formats/verilog/outline.ts';
import type { Outline } from '../../engine/formats/verilog/outline.ts';
import { inFile, InputError } from '../../engine/support/errors.ts';
import { fileOf, filesOf, readInput } from './files.ts';
import type { Input, InputFile, Sources, SourceSettings } from './files.ts';

const VERILOG = ['v', 'sv', 'vh', 'svh'];
const FILE_LISTS = ['f', 'vf', 'flist'];
export const MEMORY_CONTENTS = ['hex', 'mem', 'memb', 'memh', 'dat', 'txt'];

const hasExtension = (name: string, ...kinds: string[][]): boolean =>
  kinds.flat().includes(extensionOf(name));

/** Whether a file of this name can be one of several that make a design. */
export const isSourceName = (name: string): boolean =>
  hasExtension(name, VERILOG, FILE_LISTS, MEMORY_CONTENTS);

export interface DesignSettings extends SourceSettings {
  /** File lists under any name. One that ends in `.f` may also stand among the inputs. */
  fileLists?: Input[];
}

/** One file of any format; or Verilog files, file lists and memory contents. The settings beat those in lists. */
export function designOf(inputs: readonly Input[], settings: DesignSettings = {}): InputFile {
  const found = new Gathering(inputs.map(fileOf));
  for (const list of settings.fileLists ?? []) found.addList(fileOf(list), false);
  for (const file of found.given) {
    if (hasExtension(file.name, FILE_LISTS)) found.addList(file, false);
    else found.addFile(file);
  }
  const sources = found.sources(settings);
  if (sources.files.length === 0) throw new InputError({}, 'the design is missing', 'Name its files');
  const { files, top, includeFolders, defines, parameters } = sources;
  const isPlain = top === undefined && [includeFolders, defines, parameters].every(isEmpty);
  if (files.length === 1) return isPlain ? files[0] : { ...files[0], sources };

  const stranger = files.find(({ name }) => !isSourceName(name));
  if (stranger) {
    const cure =
      'Give one netlist, or files that end in .v, .sv, .vh or .svh; constraints go with their options';
    throw new InputError(
      { file: stranger.name },
      'only Verilog can be one of several files of a design',
      cure,
    );
  }
  const outlines = new Map(files.filter(isVerilog).map((file) => [file, outlineOfFile(file)]));
  const ordered = [...packagesFirst(outlines), ...files.filter((file) => !isVerilog(file))];
  return { ...(fileOfTop(outlines, top) ?? files[0]), sources: { ...sources, files: ordered } };
}

/** Macros and parameters that change nothing would let the user believe in another design than the one at hand. */
export function refuseIdleSettings(...designs: InputFile[]): void {
  const hasSettings = ({ sources }: InputFile): boolean =>
    !isEmpty({ ...sources?.defines, ...sources?.parameters });
  const isRtl = ({ name, bytes }: InputFile): boolean =>
    inFile(name, () => detectFormat(name, bytes)) === 'verilog';
  if (!designs.some(hasSettings) || designs.some(isRtl)) return;
  const cure = 'Give the Verilog, or leave them out';
  throw new InputError({ file: designs[0].name }, 'macros and parameters have no effect on a netlist', cure);
}

/** `NAME=VALUE` or `NAME`, as after -D and -P. The last of one name stands. */
export function assignments(texts: readonly string[] = []): Record<string, string> {
  return Object.fromEntries(texts.map((text) => [text.split('=')[0], text.replace(/^[^=]*=?/, '')]));
}

/**
 * The two designs of a comparison. The last input is the second design, and all else the first; but after a
 * netlist, all else is the second. The settings hold for both.
 */
export function designPair(
  inputs: readonly Input[],
  { fileLists = [], ...settings }: DesignSettings = {},
): [InputFile, InputFile] {
  const files = inputs.map(fileOf);
  if (files.length === 0 || files.length + fileLists.length < 2)
    throw new InputError({}, 'two designs are needed', 'Name the files of the first, and then the second');
  const isNetlistFirst = files.length > 1 && !isSourceName(files[0].name);
  const cut = isNetlistFirst ? 1 : files.length - 1;
  const first = designOf(files.slice(0, cut), { ...settings, fileLists: isNetlistFirst ? [] : fileLists });
  const second = designOf(files.slice(cut), { ...settings, fileLists: isNetlistFirst ? fileLists : [] });
  return sharingParameters(first, second);
}

export function sharingParameters(first: InputFile, second: InputFile): [InputFile, InputFile] {
  refuseIdleSettings(first, second);
  return [withoutParametersOnlyOf(second, first), withoutParametersOnlyOf(first, second)];
}

/** Synthesised Verilog has none of the parameters of its source. One that neither design has stays, as an error. */
function withoutParametersOnlyOf(other: InputFile, design: InputFile): InputFile {
  if (!design.sources?.parameters) return design;
  const has = (file: InputFile, name: string): boolean =>
    filesOf(file).some((own) => isVerilog(own) && outlineOfFile(own).mentions.has(name));
  const kept = Object.entries(design.sources.parameters).filter(
    ([name]) => has(design, name) || !has(other, name),
  );
  return { ...design, sources: { ...design.sources, parameters: Object.fromEntries(kept) } };
}

const isEmpty = (collection: object): boolean => Object.keys(collection).length === 0;
const isVerilog = ({ name }: InputFile): boolean => hasExtension(name, VERILOG);
const outlineOfFile = ({ name, bytes }: InputFile): Outline =>
  inFile(name, () => outlineOf(decodeText(bytes)));

/** Yosys must have read a package before whatever uses it. In all else the order is kept, since macros depend on it. */
function packagesFirst(outlines: Map<InputFile, Outline>): InputFile[] {
  const [entered, ordered] = [new Set<InputFile>(), [] as InputFile[]];
  const enter = (file: InputFile, { mentions }: Outline): void => {
    if (entered.has(file)) return;
    entered.add(file);
    for (const [other, outline] of outlines) {
      if (outline.packages.some((name) => mentions.has(name))) enter(other, outline);
    }
    ordered.push(file);
  };
  for (const [file, outline] of outlines) enter(file, outline);
  return ordered;
}

/** It gives the design its name, and decides nothing else. */
function fileOfTop(outlines: Map<InputFile, Outline>, top: string | undefined): InputFile | undefined {
  const isTop = (module: string): boolean =>
    top === undefined ? ![...outlines.values()].some(({ mentions }) => mentions.has(module)) : module === top;
  const entries = [...outlines];
  return (entries.find(([, { modules }]) => modules.some(isTop)) ?? entries.at(-1))?.[0];
}

class Gathering {
  private readonly files = new Map<string, InputFile>();
  private readonly lists = new Set<string>();
  private readonly entries: ListEntry[] = [];

  constructor(readonly given: InputFile[]) {}

  addFile(file: InputFile): void {
    const earlier = this.files.get(resolve(file.name));
    if (earlier && Buffer.compare(earlier.bytes, file.bytes) !== 0)
      throw new InputError({ file: file.name }, 'two different files have this name', 'Rename one');
    if (!earlier) this.files.set(resolve(file.name), file);
  }

  addList(list: InputFile, isRelative: boolean): void {
    if (this.lists.has(resolve(list.name))) return;
    this.lists.add(resolve(list.name));
    for (const entry of inFile(list.name, () => readFileList(list.bytes, process.env))) {
      const { kind, value, place } = entry;
      const beside = isAbsolute(value) ? value : join(dirname(list.name), value);
      const path = (isRelative ? [beside] : [value, beside]).find((candidate) => existsSync(candidate));
      if (kind === 'file' || kind === 'list' || kind === 'relative-list') {
        const file = path === undefined ? namesake(this.given, value) : readInput(path);
        if (!file)
          throw new InputError(
            { file: list.name, place },
            `there is no file ${quoted(value)}`,
            'Check the path',
          );
        if (kind === 'file') this.addFile(file);
        else this.addList(file, kind === 'relative-list');
      } else
        this.entries.push(
          kind === 'include' || kind === 'library' ? { ...entry, value: path ?? value } : entry,
        );
    }
  }

  sources({
    top,
    includeFolders = [],
    defines,
    parameters,
  }: SourceSettings): Required<Omit<Sources, 'top'>> & Sources {
    const absent = includeFolders.find((folder) => !existsSync(folder) || !statSync(folder).isDirectory());
    if (absent !== undefined)
      throw new InputError({ file: absent }, 'there is no such folder', 'Check the path');
    const listed = (kind: ListEntry['kind']): string[] =>
      this.entries.filter((entry) => entry.kind === kind).map(({ value }) => value);
    this.addFromLibraries(listed('library'));
    // Icarus Verilog puts the top module's name before a parameter's.
    const listedParameters = listed('parameter').map((text) => text.replace(/^\w+\./, ''));
    return {
      files: [...this.files.values()],
      top: top ?? listed('top').at(-1),
      includeFolders: [...includeFolders, ...listed('include')],
      defines: { ...assignments(listed('define')), ...defines },
      parameters: { ...assignments(listedParameters), ...parameters },
    };
  }

  /** A library is a folder with a file for each module, under the module's name. */
  private addFromLibraries(folders: string[]): void {
    if (folders.length === 0) return;
    const settled = new Set(
      [...this.files.values()].filter(isVerilog).flatMap((file) => outlineOfFile(file).modules),
    );
    // The loop also meets the files that it adds.
    for (const file of this.files.values()) {
      for (const name of isVerilog(file) ? outlineOfFile(file).mentions : []) {
        if (settled.has(name)) continue;
        settled.add(name);
        const candidates = folders.flatMap((folder) => [
          join(folder, `${name}.v`),
          join(folder, `${name}.sv`),
        ]);
        const path = candidates.find((candidate) => existsSync(candidate));
        if (path !== undefined) this.addFile(readInput(path));
      }
    }
  }
}

/** A browser gives files without their folders, so such a file stands for any path that ends in its name. */
export function namesake(files: readonly InputFile[], path: string): InputFile | undefined {
  return (
    files.find(({ name }) => name === path) ?? files.find(({ name }) => name === path.replace(/^.*[/\\]/, ''))
  );
}
