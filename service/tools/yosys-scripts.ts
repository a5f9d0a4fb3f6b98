// What Reflop asks of Yosys.
import { existsSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { UniqueNames } from '../../engine/formats/netlist/signal-names.ts';
import { decodeText, quoted } from '../../engine/formats/text/text.ts';
import { BLACK_BOX_MACRO } from '../../engine/formats/verilog/names.ts';
import { inFile, InputError } from '../../engine/support/errors.ts';
import { readInput, sha256 } from '../io/files.ts';
import type { InputFile } from '../io/files.ts';
import type { JobControl } from '../workers/workers.ts';
import { madeFile, runYosys, ToolError } from './run.ts';
import type { Toolchain } from './toolchain.ts';
import { TOOLCHAINS } from './toolchains.ts';

export interface YosysSource {
  file: InputFile;
  language: 'verilog' | 'json';
  /** By default Yosys finds the top module itself. */
  top?: string;
}

const OUTPUT = 'reflop-output.json';

/** The design as Yosys JSON of a family's cells. */
export async function synthesise(
  source: YosysSource,
  { yosys }: Toolchain,
  control: JobControl,
): Promise<Uint8Array> {
  return (await runScript(source, () => [`${yosys.synthesis}${topOption(source)} -json ${OUTPUT}`], control))
    .json;
}

export interface Elaborated {
  json: Uint8Array;
  /** Where Yosys had to choose the top: the modules that are no part of its choice. */
  unusedModules: string[];
}

const HIGH_IMPEDANCE = /'s?([boh][\da-fxz?_\s]*|d\s*)?[z?]/i;

/**
 * Yosys takes `assign pin = 1'bz` to mean that whatever reads the pin reads z. This map puts a tri-state buffer
 * that is off in place of each such assignment, and leaves all others as they were.
 */
const FLOATING_MAP = {
  name: 'reflop-floating.v',
  text: `(* techmap_celltype = "$_BUF_" *) module floating(input A, output Y);
    parameter _TECHMAP_CONSTVAL_A_ = 0;
    if (_TECHMAP_CONSTVAL_A_ === 1'bz) \\$_TBUF_ off(.A(1'b0), .E(1'b0), .Y(Y));
    else assign Y = A;
  endmodule`,
};

/**
 * The design as Yosys JSON of one-bit gates and flip-flops. Nothing is optimised: Yosys would take
 * undefined values to be whatever suits it, and a proof about its choice says nothing of the user's file.
 */
export async function elaborate(source: YosysSource, control: JobControl): Promise<Elaborated> {
  const families = TOOLCHAINS.map(({ yosys }) => yosys);
  const commands = (text: string): string[] => [
    ...families
      .filter(({ primitives }) => source.language === 'verilog' && primitives.inText.test(text))
      .map(({ readPrimitives }) => readPrimitives),
    `hierarchy -purge_lib${topOption(source) || ' -auto-top'}`,
    'proc -noopt',
    ...(HIGH_IMPEDANCE.test(text) ? ['insbuf', `techmap -map ${FLOATING_MAP.name} t:$_BUF_`] : []),
    // A black box may act on the world though nothing reads it.
    `setattr -mod -set keep 1 =A:blackbox ${families.map(({ primitives }) => `=${primitives.selection} %d`).join(' ')}`,
    // Where logic and a constant drive one signal, this only warns and keeps the constant.
    'logger -werror Driver-driver',
    'opt_clean',
    // Folding constants would make new assignments of z.
    ...(HIGH_IMPEDANCE.test(text) ? [] : ['opt_expr -keepdc']),
    'delete t:$print t:$check t:$assert t:$assume t:$cover',
    'tribuf',
    ...families.flatMap(({ initialiseMemories }) => initialiseMemories),
    'memory_collect',
    'memory_map',
    'techmap',
    // Only now is a z in the default of a case, or in part of a word, on a multiplexer of its own.
    'tribuf',
    'opt_clean',
    `write_json ${OUTPUT}`,
  ];
  const { json, log } = await runScript(source, commands, control, ` -nowb -D ${BLACK_BOX_MACRO}`);
  const named = (line: RegExp): string[] => [...log.matchAll(line)].map(([, name]) => name);
  const used = new Set(named(/^(?:Top|Used) module: +\\(\S+)/gm));
  const candidates = named(/^root of +\d+ design levels: (\S+)/gm);
  return { json, unusedModules: candidates.filter((name) => !used.has(name)) };
}

function topOption({ top }: YosysSource): string {
  if (top === undefined) return '';
  if (/^[A-Za-z_][\w$]*$/.test(top)) return ` -top ${top}`;
  throw new InputError(
    {},
    `${quoted(top)} is no plain module name`,
    'Mark the module with (* top *) instead',
  );
}

async function runScript(
  source: YosysSource,
  commands: (text: string) => string[],
  control: JobControl,
  options = '',
): Promise<{ json: Uint8Array; log: string }> {
  const folder = new SourceFolder();
  const name = folder.add(source.file, source.language === 'verilog');
  const isSystemVerilog = /\.sv(\.gz)?$/i.test(source.file.name);
  const read =
    source.language === 'json'
      ? 'read_json'
      : `read_verilog -icells${isSystemVerilog ? ' -sv' : ''}${options}`;
  try {
    const script = [`${read} ${name}`, ...commands(Object.values(folder.files).join('\n'))];
    const result = await runYosys(
      script,
      { ...folder.files, [FLOATING_MAP.name]: FLOATING_MAP.text },
      control,
    );
    // Yosys only remarks on a RAM's missing INIT_FILE, and leaves the RAM empty.
    const missing = /^Can not open file `.*`/m.exec(result.log);
    if (missing) throw new ToolError('Yosys', missing[0], result.log);
    return { json: madeFile('Yosys', result, OUTPUT), log: result.log };
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    const [, file = name, line, problem = error.said] = /^(\S+?):(\d+)[\d.-]*: (.*)$/.exec(error.said) ?? [];
    throw new InputError(
      { file: folder.userPaths.get(file) ?? source.file.name, place: line && `line ${line}` },
      `Yosys says: ${problem.replace(': Resolved using constant', '')}`,
      'Mend the source, or synthesise it yourself and give the JSON',
    );
  }
}

/** A file's name where Yosys reads it, or anywhere if it looks like a memory's contents: a parameter may carry it. */
const REFERENCE =
  /((?:`include|\$readmem[bh]\s*\(|\bINIT_FILE\s*[(=])\s*"|"(?=[^"\n]+\.(?:hex|mem[bh]?|dat|txt)"))([^"\n]+)"/g;

/** A source with the files that it includes, under names that mean nothing to Yosys's command line. */
class SourceFolder {
  readonly files: Record<string, string> = {};
  readonly userPaths = new Map<string, string>();
  private readonly namesByPath = new Map<string, string>();
  private readonly names = new UniqueNames();

  add(file: InputFile, followsReferences: boolean): string {
    // A black box may take a data file's name as a parameter. Two such boxes are alike only if the contents are.
    const prefix = followsReferences ? '' : `${sha256(file.bytes).slice(0, 16)}_`;
    const plain = prefix + basename(file.name, '.gz').replace(/^-|[^\w.-]/g, '_');
    const name = this.names.claim(
      /^[^.]+\./.test(plain) && extname(plain) !== '.ys' ? plain : `_${plain}.txt`,
    );
    this.namesByPath.set(resolve(file.name), name);
    this.userPaths.set(name, file.name);
    const text = inFile(file.name, () => decodeText(file.bytes));
    const follow = (reference: string, opening: string, target: string): string => {
      const path = [resolve(dirname(file.name), target), resolve(target)].find((place) => existsSync(place));
      if (path === undefined) return reference;
      return `${opening}${this.namesByPath.get(path) ?? this.add(readInput(path), opening.startsWith('`'))}"`;
    };
    this.files[name] = `${followsReferences ? text.replace(REFERENCE, follow) : text}\n`;
    return name;
  }
}
