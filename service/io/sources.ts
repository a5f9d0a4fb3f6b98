// A design of several files. To every job it is one input: the file of its top module, which carries the rest.
import { detectFormat } from '../../engine/formats/detect.ts';
import type { Outline } from '../../engine/formats/verilog/outline.ts';
import { inFile, InputError } from '../../engine/support/errors.ts';
import { Gathering } from './file-lists.ts';
import { fileOf } from './files.ts';
import type { Input, InputFile, SourceSettings } from './files.ts';
import { isFileList, isSourceName, isVerilog, outlineOfFile } from './source-files.ts';

export { isSourceName };

export interface DesignSettings extends SourceSettings {
  /** File lists under any name. One that ends in `.f` may also stand among the inputs. */
  fileLists?: Input[];
}

/** One file of any format; or Verilog files, file lists and memory contents. The settings beat those in lists. */
export function designOf(inputs: readonly Input[], settings: DesignSettings = {}): InputFile {
  const found = new Gathering(inputs.map(fileOf));
  for (const list of settings.fileLists ?? []) found.addList(fileOf(list), false);
  for (const file of found.given) {
    if (isFileList(file)) found.addList(file, false);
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

const isEmpty = (collection: object): boolean => Object.keys(collection).length === 0;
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
