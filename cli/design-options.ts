// The options that say what a design is, alike in every command that takes one.
import { Option } from 'commander';
import type { Command } from 'commander';
import type { DesignFiles } from '../service/io/design-files.ts';
import type { InputFile } from '../service/io/files.ts';
import type { DesignSettings } from '../service/io/sources.ts';
import type { ImplementRequest } from '../service/tools/implement.ts';
import { repeated } from './arguments.ts';

export interface SourceOptions {
  top?: string;
  include?: string[];
  define?: string[];
  param?: string[];
  fileList?: string[];
}

export interface DesignOptions extends SourceOptions {
  sdf?: string;
  sdc?: string;
  device?: string;
  package?: string;
  speed?: string;
  pcf?: string;
  lpf?: string;
  pcfAllowUnconstrained?: boolean;
  lpfAllowUnconstrained?: boolean;
  nextpnr?: string;
}

export function addSourceOptions(command: Command): Command {
  return command
    .optionsGroup('For Verilog (all but --top may be repeated):')
    .option('--top <module>', 'the top module, where the files do not make it plain')
    .option('-I, --include <folder>', 'look here for included files', repeated(String))
    .option('-D, --define <name[=value]>', 'define a macro', repeated(String))
    .option('-P, --param <name=value>', 'set a parameter of the top module', repeated(String))
    .option('-f, --file-list <file>', 'read the files and options in this list', repeated(String))
    .optionsGroup('Options:');
}

/** Adds the design as the command's arguments, and what is needed to take it as far as routing. */
export function addDesignOptions(command: Command): Command {
  return addSourceOptions(command)
    .argument('[design...]', "nextpnr's JSON; or, with --device, Yosys JSON or Verilog files")
    .optionsGroup('For a design that is not placed:')
    .option('--device <name>', "such as hx8k or 25k; nextpnr's own flags, such as --hx8k, work too")
    .option('--package <name>', 'such as ct256')
    .option('--speed <grade>', 'for a family that has speed grades')
    .option('--pcf-allow-unconstrained', 'let nextpnr choose pins for ports whose names look misspelt')
    .addOption(new Option('--lpf-allow-unconstrained').hideHelp())
    .optionsGroup('Options:')
    .option('--pcf <file>', "the design's pins and clocks")
    .addOption(new Option('--lpf <file>', 'the same, for a family that has LPF files').conflicts('pcf'))
    .option('--nextpnr <path>', 'the nextpnr to run, in place of the embedded one or the one on PATH');
}

/** The command line with nextpnr's flag for a device, such as `--hx8k`, as `--device`. No other option has a digit. */
export function withDeviceOption(args: string[]): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return args.map((arg, index) => (index < end ? arg.replace(/^--(?=[a-z-]*\d[\w-]*$)/, '--device=') : arg));
}

/** The part of a request that `addDesignOptions`, `--sdf` and `--sdc` give. */
export async function readDesign(
  paths: string[],
  options: DesignOptions,
): Promise<DesignFiles & ImplementRequest> {
  const { readDesignFiles } = await import('../service/io/design-files.ts');
  const { sdf, sdc, lpf, pcf = lpf, device, speed } = options;
  return {
    ...readDesignFiles(paths, { ...(await sourceSettings(options)), sdf, sdc, pcf }),
    device,
    packageName: options.package,
    speed,
    allowUnconstrained: options.pcfAllowUnconstrained ?? options.lpfAllowUnconstrained,
    nextpnrPath: options.nextpnr,
  };
}

/** For a command that compares two designs, and has `addSourceOptions`. */
export async function readDesignPair(
  paths: string[],
  options: SourceOptions,
): Promise<[InputFile, InputFile]> {
  const { designPair } = await import('../service/io/design-pair.ts');
  return designPair(paths, await sourceSettings(options));
}

async function sourceSettings({
  top,
  include,
  define,
  param,
  fileList,
}: SourceOptions): Promise<DesignSettings> {
  const { assignments } = await import('../service/io/file-lists.ts');
  return {
    top,
    includeFolders: include,
    defines: assignments(define),
    parameters: assignments(param),
    fileLists: fileList,
  };
}
