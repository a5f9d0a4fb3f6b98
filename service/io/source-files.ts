// The kinds of file that make up a design in Verilog.
import { extensionOf } from '../../engine/formats/detect.ts';
import { decodeText } from '../../engine/formats/text/text.ts';
import { outlineOf } from '../../engine/formats/verilog/outline.ts';
import type { Outline } from '../../engine/formats/verilog/outline.ts';
import { inFile } from '../../engine/support/errors.ts';
import type { InputFile } from './files.ts';

const VERILOG = ['v', 'sv', 'vh', 'svh'];
const FILE_LISTS = ['f', 'vf', 'flist'];
export const MEMORY_CONTENTS = ['hex', 'mem', 'memb', 'memh', 'dat', 'txt'];

const hasExtension = (name: string, ...kinds: string[][]): boolean =>
  kinds.flat().includes(extensionOf(name));

export const isFileList = ({ name }: InputFile): boolean => hasExtension(name, FILE_LISTS);

/** Whether a file of this name can be one of several that make a design. */
export const isSourceName = (name: string): boolean =>
  hasExtension(name, VERILOG, FILE_LISTS, MEMORY_CONTENTS);

export const isVerilog = ({ name }: InputFile): boolean => hasExtension(name, VERILOG);
export const outlineOfFile = ({ name, bytes }: InputFile): Outline =>
  inFile(name, () => outlineOf(decodeText(bytes)));

/** A browser gives files without their folders, so such a file stands for any path that ends in its name. */
export function namesake(files: readonly InputFile[], path: string): InputFile | undefined {
  return (
    files.find(({ name }) => name === path) ?? files.find(({ name }) => name === path.replace(/^.*[/\\]/, ''))
  );
}
