import { InputError } from '../support/errors.ts';
import { asBuffer, decodeText, quoted, unpack } from './text/text.ts';

export type NetlistFormat = 'aiger' | 'bench' | 'blif' | 'json' | 'verilog';

const EXTENSIONS = new Map<string, NetlistFormat>([
  ['aag', 'aiger'],
  ['aig', 'aiger'],
  ['bench', 'bench'],
  ['blif', 'blif'],
  ['eblif', 'blif'],
  ['json', 'json'],
  ['sv', 'verilog'],
  ['v', 'verilog'],
]);

/** How the first line that is no `#` comment starts. */
const OPENINGS: [NetlistFormat, RegExp][] = [
  ['aiger', /^a[ai]g\s+\d/],
  ['json', /^\{/],
  ['blif', /^\.[a-z]/i],
  ['bench', /^((INPUT|OUTPUT)\s*\(|[^\s=]+\s*=\s*\w+\s*(\(|0x|$))/i],
  ['verilog', /^(\(\*|`\w|module\b)/],
];
/** People put these comments above other formats too, so the name has its say first. */
const VERILOG_COMMENT = /^\/[/*]/;
const HEAD_BYTES = 2 ** 16;

/** The last extension but for `.gz`, in lower case and without its dot. */
export function extensionOf(name: string): string {
  return /\.([^./\\]+)$/.exec(name.replace(/\.gz$/i, ''))?.[1].toLowerCase() ?? '';
}

export function formatOfName(name: string): NetlistFormat | undefined {
  return EXTENSIONS.get(extensionOf(name));
}

/** By its content, or failing that by its name. */
export function detectFormat(name: string, bytes: Uint8Array): NetlistFormat {
  const content = asBuffer(unpack(bytes));
  if (content.toString('latin1', 0, 4) === 'aig ') return 'aiger';
  const lines = decodeText(content.subarray(0, HEAD_BYTES)).split('\n');
  const first = lines.findIndex((line) => /^\s*[^#\s]/.test(line));
  if (first < 0 && content.length <= HEAD_BYTES) {
    throw new InputError({}, 'the file is empty', 'Write or copy it again');
  }
  const opening = lines[first]?.trim() ?? '';
  if (/^\(\s*DELAYFILE/i.test(opening))
    throw new InputError({}, 'this is SDF, not a design', 'Give the design');
  if (/^\.(comment|device)\b/.test(opening))
    throw new InputError({}, 'this is a bitstream, not a netlist', 'Give the design that it was made from');
  const format = OPENINGS.find(([, pattern]) => pattern.test(opening))?.[0] ?? formatOfName(name);
  if (format) return format;
  if (VERILOG_COMMENT.test(opening)) return 'verilog';
  throw new InputError(
    { place: `line ${Math.max(first, 0) + 1}` },
    `no netlist format starts with ${quoted(opening)}`,
    'Give BLIF, ISCAS .bench, AIGER, Verilog, or the JSON of Yosys or nextpnr',
  );
}
