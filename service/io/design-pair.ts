import { InputError } from '../../engine/support/errors.ts';
import { fileOf, filesOf } from './files.ts';
import type { Input, InputFile } from './files.ts';
import { isSourceName, isVerilog, outlineOfFile } from './source-files.ts';
import { designOf, refuseIdleSettings } from './sources.ts';
import type { DesignSettings } from './sources.ts';

/**
 * The two designs of a comparison. The last input is the second design, and all else the first; but after a
 * netlist, all else is the second. Two file lists alone are a design each. The settings hold for both.
 */
export function designPair(
  inputs: readonly Input[],
  { fileLists = [], ...settings }: DesignSettings = {},
): [InputFile, InputFile] {
  const files = inputs.map(fileOf);
  if (files.length === 0 && fileLists.length === 2) {
    const [first, second] = fileLists.map((list) => designOf([], { ...settings, fileLists: [list] }));
    return sharingParameters(first, second);
  }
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
