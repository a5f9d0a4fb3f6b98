// What Yosys sees of a design: its files and those that they name, in one flat folder. Names there mean nothing
// to Yosys's command line, and do not depend on where the files lie, so a certificate holds from any folder.
import { basename, dirname, extname, resolve } from 'node:path';
import { extensionOf } from '../../engine/formats/detect.ts';
import { UniqueNames } from '../../engine/formats/netlist/signal-names.ts';
import { decodeText, quoted } from '../../engine/formats/text/text.ts';
import { hasOnlyDirectives } from '../../engine/formats/verilog/outline.ts';
import { inFile, InputError } from '../../engine/support/errors.ts';
import { filesOf, isFile, readInput, sha256 } from '../io/files.ts';
import type { InputFile } from '../io/files.ts';
import { MEMORY_CONTENTS, namesake } from '../io/source-files.ts';
import { ANY_FOLDER } from './tool-request.ts';

const INCLUDE = /(`include\s*")([^"\n]+)"/g;
const READS_MEMORY = /\$readmem[bh]\b/;
/** A file's name where Yosys reads it, or any that looks like a memory's contents: a parameter may carry it. */
const DATA_REFERENCE = new RegExp(
  String.raw`((?:\$readmem[bh]\s*\(|\bINIT_FILE\s*[(=])\s*"|(?<!\x60include\s*)"(?=[^"\n]+\.(?:${MEMORY_CONTENTS.join('|')})"(?!\s*\})))([^"\n]+)"`,
  'g',
);

export class SourceFolder {
  /** The texts, by their names in the folder. */
  readonly files: Record<string, string> = {};
  /** The user's files, by the same names. */
  readonly originals = new Map<string, InputFile>();
  /** The files for Yosys to read, in order. */
  readonly roots: string[];
  /** Every Verilog file, included ones too, under its name in the folder. */
  readonly verilog: InputFile[] = [];
  readonly notes = new Set<string>();

  private readonly given: InputFile[];
  private readonly includeFolders: string[];
  private readonly included = new Set<string>();
  private readonly namesByPath = new Map<string, string>();
  private readonly names = new UniqueNames();

  constructor(design: InputFile, isVerilog: boolean) {
    this.given = filesOf(design);
    this.includeFolders = design.sources?.includeFolders ?? [];
    if (!isVerilog) {
      this.roots = [this.addData(design)];
      return;
    }
    const isData = ({ name }: InputFile): boolean =>
      this.given.length > 1 && MEMORY_CONTENTS.includes(extensionOf(name));
    const given = this.given.filter((file) => !isData(file)).map((file) => this.addVerilog(file));
    // Wildcards, and a browser, also name the files that belong where they are included.
    // Mere macros can be read twice, and a file between the two places may depend on them.
    this.roots = given.filter((name) => !this.included.has(name) || hasOnlyDirectives(this.files[name]));
    for (const { name } of this.verilog) this.followData(name);
    // A browser gives files without their folders.
    const loose = this.given.filter((file) => isData(file) && basename(file.name) === file.name);
    for (const { name, bytes } of loose)
      this.files[ANY_FOLDER + name] = inFile(name, () => decodeText(bytes));
  }

  /** Where Yosys may look for a file whose name the source computes. */
  get searchFolders(): string[] {
    return [
      ...new Set(['.', ...this.readersFolders(), ...this.foldersOf(this.verilog), ...this.includeFolders]),
    ];
  }

  /** Yosys looks for a memory's contents in the working folder, and then beside the file that reads them. */
  findData(target: string, namedIn?: string): InputFile | undefined {
    const isReader = namedIn !== undefined && READS_MEMORY.test(this.files[namedIn]);
    const own = this.foldersOf(namedIn === undefined ? [] : [{ name: namedIn }]);
    const [working] = filesIn(['.'], target);
    const [beside, ...rivals] = filesIn(isReader ? own : this.readersFolders(), target);
    const uploaded = this.given.find(({ name }) => name === target);
    if (uploaded) return uploaded;
    if (working) {
      const passedOver = [beside, ...filesIn(own, target)].find((file) => file && differ(file, working));
      if (passedOver)
        this.notes.add(
          `${target} is read from the working folder, as Yosys does. ${passedOver.name} differs.`,
        );
      return working;
    }
    const rival = rivals.find((file) => differ(file, beside));
    if (rival) {
      const problem = `${quoted(target)} may mean this file or ${rival.name}`;
      throw new InputError({ file: beside.name }, problem, 'Name it by its path from the working folder');
    }
    return beside ?? filesIn([...own, ...this.searchFolders], target).at(0) ?? namesake(this.given, target);
  }

  private foldersOf(files: Pick<InputFile, 'name'>[]): string[] {
    return files.map(({ name }) => dirname(this.originals.get(name)?.name ?? '.'));
  }

  private readersFolders(): string[] {
    return this.foldersOf(this.verilog.filter(({ name }) => READS_MEMORY.test(this.files[name])));
  }

  private addVerilog(file: InputFile): string {
    const known = this.namesByPath.get(resolve(file.name));
    if (known !== undefined) return known;
    const name = this.add(file, '');
    this.verilog.push({ name, bytes: file.bytes });
    const folders = [dirname(file.name), '.', ...this.includeFolders];
    this.files[name] = this.files[name].replace(
      INCLUDE,
      (reference, opening: string, target: string, at: number, text: string) => {
        const found =
          this.given.find((given) => resolve(given.name) === resolve(folders[0], target)) ??
          filesIn(folders, target).at(0) ??
          namesake(this.given, target);
        if (!found) return reference;
        const inner = this.addVerilog(found);
        const isSure = this.given.includes(file) && !isHeader(name) && isUnconditional(text.slice(0, at));
        if (isSure || isHeader(inner)) this.included.add(inner);
        return `${opening}${inner}"`;
      },
    );
    return name;
  }

  private followData(name: string): void {
    this.files[name] = this.files[name].replace(
      DATA_REFERENCE,
      (reference, opening: string, target: string) => {
        const found = this.findData(target, name);
        return found ? `${opening}${this.addData(found)}"` : reference;
      },
    );
  }

  /** A black box may take a data file's name as a parameter. Two such boxes are alike only if the contents are. */
  private addData(file: InputFile): string {
    return this.namesByPath.get(resolve(file.name)) ?? this.add(file, `${sha256(file.bytes).slice(0, 16)}_`);
  }

  private add(file: InputFile, prefix: string): string {
    const plain = prefix + basename(file.name, '.gz').replace(/^-|[^\w.-]/g, '_');
    const name = this.names.claim(
      /^[^.]+\./.test(plain) && extname(plain) !== '.ys' ? plain : `_${plain}.txt`,
    );
    this.namesByPath.set(resolve(file.name), name);
    this.originals.set(name, file);
    this.files[name] = `${inFile(file.name, () => decodeText(file.bytes))}\n`;
    return name;
  }
}

function filesIn(folders: string[], target: string): InputFile[] {
  return [...new Set(folders.map((folder) => resolve(folder, target)))].filter(isFile).map(readInput);
}

const isHeader = (name: string): boolean => /\.s?vh$/i.test(name);

/** Whether a directive after this text stands outside every comment and condition. In doubt, it does not. */
function isUnconditional(before: string): boolean {
  return (
    !/`ifn?def/.test(before) &&
    before.lastIndexOf('/*') <= before.lastIndexOf('*/') &&
    /(^|\n)[ \t]*$/.test(before)
  );
}

const differ = (a: InputFile, b: InputFile): boolean => Buffer.compare(a.bytes, b.bytes) !== 0;
