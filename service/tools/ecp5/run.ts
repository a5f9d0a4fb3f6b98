import { deviceOf, settingOf } from '../../../engine/families/ecp5/design.ts';
import { withSecondCarryDelays } from '../../../engine/families/ecp5/write/reload.ts';
import { readYosysDocument, topModule } from '../../../engine/formats/yosys/document.ts';
import type { YosysModule } from '../../../engine/formats/yosys/document.ts';
import { InputError } from '../../../engine/support/errors.ts';
import { runProgram } from '../../workers/workers.ts';
import { checked, madeFile } from '../run.ts';
import type { NextpnrOptions, ToolFiles, ToolResult } from '../run.ts';
import { findNextpnr, findPacker } from './programs.ts';

export async function runNextpnr(
  args: readonly string[],
  files: ToolFiles,
  options: NextpnrOptions = {},
): Promise<ToolResult> {
  if (!args.includes('--no-pack')) return run(args, files, options);
  const { module } = topModule(readYosysDocument(Buffer.from(files[valueOf(args, '--json')])));
  return reload(module, args, files, options);
}

/** Runs nextpnr on a design that it has packed before. It takes the speed grade from its flags alone. */
export async function reload(
  module: YosysModule,
  args: readonly string[],
  files: ToolFiles,
  options: NextpnrOptions,
): Promise<ToolResult> {
  const speed = args.includes('--speed') ? [] : ['--speed', settingOf(module, 'arch.speed')];
  const result = await run([...args, ...speed], files, options);
  const name = valueOf(args, '--sdf');
  if (!Object.hasOwn(result.files, name)) return result;
  const sdf = withSecondCarryDelays(
    Buffer.from(result.files[name]).toString(),
    module,
    deviceOf(module).grade,
  );
  return { ...result, files: { ...result.files, [name]: Buffer.from(sdf) } };
}

const valueOf = (args: readonly string[], flag: string): string => args[args.indexOf(flag) + 1];

async function run(
  args: readonly string[],
  files: ToolFiles,
  { nextpnrPath, signal }: NextpnrOptions,
): Promise<ToolResult> {
  // nextpnr knows the packages only in capitals.
  const spelled = args.map((arg, index) => (args[index - 1] === '--package' ? arg.toUpperCase() : arg));
  return checked(
    'nextpnr',
    await runProgram({ program: findNextpnr(nextpnrPath), args: spelled, files }, signal),
  );
}

/** The bitstream for the text that nextpnr writes with `--textcfg`. */
export async function runPacker(
  config: Uint8Array,
  { nextpnrPath, signal }: NextpnrOptions,
): Promise<Uint8Array> {
  const request = {
    program: findPacker(nextpnrPath),
    args: ['design.config', 'design.bit'],
    files: { 'design.config': config },
  };
  return madeFile('ecppack', checked('ecppack', await runProgram(request, signal)), 'design.bit');
}

/** Also finds out, before any search, that both tools are there. */
export async function toolVersions(nextpnrPath?: string): Promise<Record<string, string>> {
  findPacker(nextpnrPath);
  const log = (await runNextpnr(['--version'], {}, { nextpnrPath })).log.trim();
  const nextpnr = /\(Version ([^)]+)\)/.exec(log)?.[1] ?? log.split('\n')[0];
  if (/^(nextpnr-)?0\.[0-7]\b/.test(nextpnr)) {
    const problem = `nextpnr ${nextpnr} cannot load a finished ECP5 design without losing the open pins of its RAM`;
    throw new InputError(
      { file: findNextpnr(nextpnrPath) },
      problem,
      'Give version 0.8 or newer with --nextpnr; the design need not be placed again',
    );
  }
  return { nextpnr };
}
