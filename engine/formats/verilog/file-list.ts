// The file lists that simulators take with -f: names of files among a few options. No standard defines them;
// these are the spellings of Verilator and Icarus Verilog.
import { InputError } from '../../support/errors.ts';
import { decodeText, quoted } from '../text/text.ts';
import { splitWords } from '../text/words.ts';

export interface ListEntry {
  /** The paths in a `list` start from the working folder, and those in a `relative-list` from its own. */
  kind: 'file' | 'list' | 'relative-list' | 'include' | 'library' | 'define' | 'parameter' | 'top';
  value: string;
  place: string;
}

const OPTIONS = new Map<string, ListEntry['kind']>([
  ['-v', 'file'],
  ['-f', 'list'],
  ['-F', 'relative-list'],
  ['-I', 'include'],
  ['+incdir+', 'include'],
  ['-y', 'library'],
  ['+libdir+', 'library'],
  ['-D', 'define'],
  ['+define+', 'define'],
  ['-G', 'parameter'],
  ['-P', 'parameter'],
  ['+parameter+', 'parameter'],
  ['-top', 'top'],
  ['--top', 'top'],
  ['--top-module', 'top'],
]);

/** They change nothing in what is synthesised. */
const IGNORED = /^(-W|--?timescale[=]|\+timescale\+|\+libext\+|--?sv(erilog)?$)/;
const STRING_OR_COMMENT = /("[^"\n]*")|(?<=^|\s)(?:(?:\/\/|#).*|\/\*[^]*?\*\/)/g;

/** `variables` are what `$NAME`, `${NAME}` and `$(NAME)` stand for. */
export function readFileList(bytes: Uint8Array, variables: Record<string, string | undefined>): ListEntry[] {
  const words = decodeText(bytes)
    .replace(STRING_OR_COMMENT, (match, string?: string) => string ?? match.replace(/.+/g, ''))
    .split('\n')
    .flatMap((line, index) => {
      const place = `line ${index + 1}`;
      return splitWords(line, place).map((word) => ({ place, word: expanded(word, variables, place) }));
    })
    .values();

  const entries: ListEntry[] = [];
  for (const { word, place } of words) {
    if (IGNORED.test(word)) continue;
    const [, option = word, attached] = /^(\+\w+\+|-[IDGP]|--[\w-]+(?==))=?(.+)/.exec(word) ?? [];
    const kind = OPTIONS.get(option);
    if (kind) {
      const value: string | undefined = attached ?? words.next().value?.word;
      if (value === undefined) throw new InputError({ place }, `${option} has no value`, 'Add it');
      const values = option.startsWith('+') ? value.split('+').filter(Boolean) : [value];
      entries.push(...values.map((one) => ({ kind, value: one, place })));
    } else if (/^[-+]/.test(word)) {
      const cure = `Remove it, or use ${[...OPTIONS.keys()].join(', ')}`;
      throw new InputError({ place }, `${quoted(word)} is no option that Reflop knows`, cure);
    } else entries.push({ kind: 'file', value: word, place });
  }
  return entries;
}

function expanded(word: string, variables: Record<string, string | undefined>, place: string): string {
  return word.replace(/\$(\w+|\{\w+\}|\(\w+\))/g, (reference) => {
    const value = variables[reference.replace(/\W/g, '')];
    if (typeof value === 'string') return value;
    throw new InputError({ place }, `${reference} is not set`, 'Set it in the environment');
  });
}
