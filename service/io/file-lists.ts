import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { quoted } from '../../engine/formats/text/text.ts';
import { readFileList } from '../../engine/formats/verilog/file-list.ts';
import type { ListEntry } from '../../engine/formats/verilog/file-list.ts';
import { inFile, InputError } from '../../engine/support/errors.ts';
import { readInput } from './files.ts';
import type { InputFile, Sources, SourceSettings } from './files.ts';
import { isVerilog, namesake, outlineOfFile } from './source-files.ts';

/** `NAME=VALUE` or `NAME`, as after -D and -P. The last of one name stands. */
export function assignments(texts: readonly string[] = []): Record<string, string> {
  return Object.fromEntries(texts.map((text) => [text.split('=')[0], text.replace(/^[^=]*=?/, '')]));
}

/** Collects a design's files and settings, from file lists and the lists that those name. */
export class Gathering {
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
