// Has Yosys read a user's design, and puts its errors in terms of the user's files.
import { basename } from 'node:path';
import { extensionOf } from '../../engine/formats/detect.ts';
import { notesOnTop, someOf } from '../../engine/formats/netlist/builder.ts';
import { quoted } from '../../engine/formats/text/text.ts';
import { InputError } from '../../engine/support/errors.ts';
import type { InputFile, Sources } from '../io/files.ts';
import type { JobControl } from '../workers/workers.ts';
import { madeFile, runYosys, ToolError } from './run.ts';
import type { ToolFiles, ToolResult } from './run.ts';
import { SourceFolder } from './source-folder.ts';

export interface YosysSource {
  file: InputFile;
  language: 'verilog' | 'json';
  /** By default Yosys finds the top module itself. */
  top?: string;
  /** Makes `elaborate` leave each multiplication as a box, for the prover to build. */
  keepsMultipliers?: boolean;
}

export interface Script {
  /** They write `OUTPUT`. `text` is all of the source, and `top` is empty or an option that names the module. */
  commands(text: string, top: string): string[];
  readOptions?: string;
  files?: ToolFiles;
}

export interface YosysRun {
  json: Uint8Array;
  log: string;
  /** The Verilog that was read, under the names that the `src` attributes use. */
  sources: InputFile[];
  notes: string[];
}

export const OUTPUT = 'reflop-output.json';
const MACROS = 'reflop-macros.vh';

export async function runOnSource(
  source: YosysSource,
  script: Script,
  control: JobControl,
): Promise<YosysRun> {
  const isVerilog = source.language === 'verilog';
  const folder = new SourceFolder(source.file, isVerilog);
  const settings = isVerilog ? source.file.sources : undefined;
  const files = { ...folder.files, ...script.files, [MACROS]: macroText(settings?.defines) };
  const overrides = Object.entries(settings?.parameters ?? {}).map(
    ([name, value]) => `-set ${plainName(name, 'parameter')} ${parameterValue(name, value)}`,
  );

  const run = (commands: string[], options = ''): Promise<ToolResult> => {
    const reader = (name: string): string => {
      const isSystemVerilog = extensionOf(folder.originals.get(name)?.name ?? '').startsWith('sv');
      return `read_verilog -icells${isSystemVerilog ? ' -sv' : ''}${script.readOptions ?? ''}${options} ${name}`;
    };
    const reads = isVerilog ? [MACROS, ...folder.roots].map(reader) : [`read_json ${folder.roots[0]}`];
    return runYosys([...reads, ...commands], files, { ...control, searchFolders: folder.searchFolders });
  };

  try {
    const needsTop = source.top === undefined && overrides.length > 0;
    const choice = needsTop ? await run(['hierarchy -auto-top']) : undefined;
    const top = choice ? chosenTop(choice) : source.top;
    const topOption = top === undefined ? '' : ` -top ${plainName(top, 'module')}`;
    const commands = [
      ...(overrides.length > 0 ? [`chparam ${overrides.join(' ')} ${top}`] : []),
      ...script.commands(Object.values(folder.files).join('\n'), topOption),
    ];
    const result = await run(commands).catch((error: unknown) => {
      // Yosys first builds each module with its default parameters, which may name a file that nobody has.
      if (error instanceof ToolError && isVerilog && top !== undefined) return run(commands, ' -defer');
      throw error;
    });
    // Yosys only remarks on a RAM's missing INIT_FILE, and leaves the RAM empty.
    const missing = /^Can not open file `.*`/m.exec(result.log);
    if (missing) throw new ToolError('Yosys', missing[0], result.log);
    for (const name of result.borrowed ?? []) folder.findData(name);
    return {
      json: madeFile('Yosys', result, OUTPUT),
      log: result.log,
      sources: folder.verilog,
      notes: [...notesOn(settings), ...folder.notes, ...notesOnChoice(choice ?? result)],
    };
  } catch (error) {
    throw error instanceof ToolError ? blamed(error, source.file, folder) : error;
  }
}

const namedIn = (log: string, line: RegExp): string[] => Array.from(log.matchAll(line), ([, name]) => name);
const topIn = (log: string): string | undefined => namedIn(log, /^Top module: +\\(\S+)/gm).at(0);

/** Where Yosys had to choose the top: the modules that are no part of its choice. */
function notesOnChoice({ log }: ToolResult): string[] {
  const used = new Set(namedIn(log, /^(?:Top|Used) module: +\\(\S+)/gm));
  const candidates = namedIn(log, /^root of +\d+ design levels: (\S+)/gm);
  return notesOnTop(
    topIn(log) ?? '',
    [...new Set(candidates)].filter((name) => !used.has(name)),
  );
}

function chosenTop({ log }: ToolResult): string {
  const top = topIn(log);
  if (top === undefined) throw new ToolError('Yosys', 'no module is the top', log);
  return top;
}

function plainName(name: string, kind: 'module' | 'macro' | 'parameter'): string {
  if (/^[A-Za-z_][\w$]*$/.test(name)) return name;
  const cure = kind === 'module' ? 'Mark the module with (* top *) instead' : 'Give NAME=VALUE';
  throw new InputError({}, `${quoted(name)} is no plain ${kind} name`, cure);
}

/** As a file, macros need none of the quoting that Yosys's command line lacks. */
function macroText(defines: Sources['defines'] = {}): string {
  return Object.entries(defines)
    .map(([name, value]) => `\`define ${plainName(name, 'macro')} ${value.replace(/\r?\n/g, ' ')}\n`)
    .join('');
}

/** A bare whole number has at least 32 bits, as it would in the source. */
function parameterValue(name: string, value: string | number): string {
  const text = String(value);
  if (/^(-?\d[\d_]*|0x[\da-f]+)$/i.test(text)) {
    const number = BigInt(text.replaceAll('_', ''));
    const bits = BigInt.asIntN(32, number) === number ? 32 : number.toString(2).length + 1;
    return `${bits}'sh${BigInt.asUintN(bits, number).toString(16)}`;
  }
  if (/^\d*'s?[bodh][\da-fxz_]+$/i.test(text)) return text;
  const string = /^"(.*)"$/.exec(text)?.[1] ?? text;
  const isReal = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i.test(text);
  if (text !== '' && !isReal && !/["\\;#\p{Cc}]/u.test(string)) return `"${string}"`;
  throw new InputError(
    { place: `parameter ${name}` },
    `Yosys cannot set it to ${quoted(text)}`,
    'Give a whole number, a Verilog number, or a string without quotes, \\, ; or # in it',
  );
}

/** A report must say what was read, since the first file's name and hash do not. */
function notesOn({ files = [], defines = {}, parameters = {} }: Partial<Sources> = {}): string[] {
  const listed = (flag: string, values: object): string[] =>
    Object.entries(values).map(([name, value]) => `${flag} ${name}${value === '' ? '' : `=${value}`}`);
  const parts = [
    ...(files.length > 1 ? [someOf(files.map(({ name }) => basename(name)))] : []),
    ...listed('-D', defines),
    ...listed('-P', parameters),
  ];
  const negative = Object.keys(parameters).filter((name) => /^-\d+$/.test(String(parameters[name])));
  return [
    ...(parts.length === 0 ? [] : [`The design was read with ${parts.join(', ')}.`]),
    ...negative.map(
      (name) => `Yosys takes the value of ${name} as unsigned, unless it is declared integer or signed.`,
    ),
  ];
}

const CURES: [said: RegExp, cure: string][] = [
  [/is not part of the design/, 'Name the file that has this module too'],
  [
    /Re-definition of module/,
    'Name each file once. To compare two designs of several files, give a file list for each',
  ],
  [/open include file/, 'Name its folder with -I'],
  [
    /Can not open file/,
    'Put it in the working folder, or beside the source that reads it. If only an unused default names it, give --top',
  ],
  [/find object for defparam/, 'Set only parameters of the top module'],
];

function blamed({ said }: ToolError, design: InputFile, folder: SourceFolder): InputError {
  const [, file = '', line, problem = said] = /^(\S+?):(\d+)[\d.-]*: (.*)$/.exec(said) ?? [];
  const original = folder.originals.get(file);
  return new InputError(
    { file: (original ?? design).name, place: original && `line ${line}` },
    `Yosys says: ${problem.replace(': Resolved using constant', '')}`,
    CURES.find(([pattern]) => pattern.test(problem))?.[1] ??
      'Mend the source, or synthesise it yourself and give the JSON',
  );
}
