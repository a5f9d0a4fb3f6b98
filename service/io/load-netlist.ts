// Any netlist file in, any format out. Each reader and writer is loaded only when it is needed.
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Family } from '../../engine/families/family.ts';
import { detectFormat, extensionOf, formatOfName } from '../../engine/formats/detect.ts';
import type { NetlistFormat } from '../../engine/formats/detect.ts';
import type { ReadNetlist } from '../../engine/formats/netlist/builder.ts';
import { unpack } from '../../engine/formats/text/text.ts';
import type { YosysOrigin } from '../../engine/formats/yosys/writer.ts';
import { cutLoops, findLoops } from '../../engine/netlist/loops.ts';
import type { Netlist } from '../../engine/netlist/netlist.ts';
import type { Alignable } from '../../engine/prove/align/align.ts';
import { inFile, InputError } from '../../engine/support/errors.ts';
import type { JobControl } from '../workers/workers.ts';
import type { InputFile } from './files.ts';

export type { NetlistFormat };

/** They take longer to load than a small proof takes, and formats with no cells have no use for them. */
const loadFamilies = () => import('../../engine/families/families.ts');
const hasNoCells = (format: NetlistFormat | undefined): boolean => format === 'aiger' || format === 'bench';

export interface LoadOptions extends JobControl {
  /** The module or model to read, where the file does not make it plain. */
  top?: string;
  /** Leaves each multiplication of the source as a box, for `expandBlocks`. */
  keepsMultipliers?: boolean;
}

export interface LoadedNetlist extends Alignable {
  format: NetlistFormat;
  /** What `netlistBytes` needs to keep all that the netlist does not hold. */
  origin?: YosysOrigin;
}

/** Reads a file of any format. To compare two, use `loadNetlistPair`. */
export async function loadNetlist(file: InputFile, options: LoadOptions = {}): Promise<LoadedNetlist> {
  const unpacked = unpackedFile(file);
  if (await familyOfBitstream(unpacked))
    throw new InputError(
      { file: file.name },
      'this is a bitstream, not a netlist',
      'Give the design that it was made from',
    );
  const format = inFile(file.name, () => detectFormat(unpacked.name, unpacked.bytes));
  const loaded = await read(format, unpacked, { ...options, top: options.top ?? file.sources?.top });
  const { outputs, boxes } = loaded.netlist;
  if (outputs.length === 0 && boxes.length === 0) {
    throw new InputError(
      { file: file.name },
      'the design has no outputs',
      'Check that the file is whole, and that this is its top module',
    );
  }
  return { isPacked: false, ...loaded, format };
}

/**
 * Reads two files and brings them to one form, so that a netlist can be compared with its own placed result.
 * The netlists are for comparing, not for writing.
 */
export async function loadNetlistPair(
  files: readonly [InputFile, InputFile],
  options: LoadOptions = {},
): Promise<[ReadNetlist, ReadNetlist]> {
  const contents = files.map(unpackedFile);
  const family = (await familyOfBitstream(contents[0])) ?? (await familyOfBitstream(contents[1]));
  if (family)
    return (await import('./load-netlist-from-bits.ts')).loadWithBitstream(family, [
      contents[0],
      contents[1],
    ]);
  const [a, b] = await Promise.all(contents.map((file) => loadNetlist(file, options)));
  if (hasNoCells(a.format) && hasNoCells(b.format)) return [a, b];
  const { CELL_LIBRARY, FAMILIES } = await loadFamilies();
  const { alignNetlists } = await import('../../engine/prove/align/align.ts');
  // A placer takes a loop only if it is told to, so such a loop is meant.
  if (a.isPacked || b.isPacked)
    for (const { netlist } of [a, b]) cutLoops(netlist, findLoops(netlist).flat());
  alignNetlists(
    [a, b],
    CELL_LIBRARY,
    FAMILIES.map(({ alignment }) => alignment),
  );
  return [a, b];
}

function unpackedFile(file: InputFile): InputFile {
  return { ...file, bytes: inFile(file.name, () => unpack(file.bytes)) };
}

async function familyOfBitstream({ name, bytes }: InputFile): Promise<Family | undefined> {
  if (hasNoCells(formatOfName(name))) return undefined;
  return (await loadFamilies()).FAMILIES.find(({ bitstreams }) => bitstreams?.recognises(bytes));
}

async function read(
  format: NetlistFormat,
  file: InputFile,
  options: LoadOptions,
): Promise<ReadNetlist & Partial<LoadedNetlist>> {
  const { name, bytes } = file;
  const stem = basename(name).replace(/\..*/, '') || 'top';
  switch (format) {
    case 'aiger': {
      const { readAiger } = await import('../../engine/formats/aiger/reader.ts');
      return inFile(name, () => readAiger(bytes, stem));
    }
    case 'bench': {
      const { readBench } = await import('../../engine/formats/bench/reader.ts');
      return inFile(name, () => readBench(bytes, stem));
    }
    case 'blif': {
      const { readBlif } = await import('../../engine/formats/blif/reader.ts');
      const { CELL_LIBRARY } = await loadFamilies();
      return inFile(name, () => readBlif(bytes, CELL_LIBRARY, options.top));
    }
    default: {
      const { top, keepsMultipliers } = options;
      const source = { file, language: format, top, keepsMultipliers };
      return (await import('./load-yosys.ts')).loadThroughYosys(source, options);
    }
  }
}

/** The format that an output's name asks for. Call it before a long job, as it refuses a name that asks for none. */
export function outputFormat(path: string): NetlistFormat {
  const format = formatOfName(path);
  if (format) return format;
  throw new InputError(
    { file: path },
    'the name does not say which format to write',
    'End it in .blif, .bench, .aig, .aag, .json or .v, and add .gz to pack it',
  );
}

/** The file for `netlist`, in the format that `path` ends in. `source` is what it was derived from. */
export async function netlistBytes(
  netlist: Netlist,
  path: string,
  source?: Pick<LoadedNetlist, 'format' | 'origin'>,
): Promise<Uint8Array> {
  const write = await writerFor(path, source);
  const bytes = inFile(path, () => write(netlist));
  return /\.gz$/i.test(path) ? gzipSync(bytes) : bytes;
}

async function writerFor(
  path: string,
  source: Pick<LoadedNetlist, 'format' | 'origin'> | undefined,
): Promise<(netlist: Netlist) => Uint8Array> {
  switch (outputFormat(path)) {
    case 'aiger': {
      const { writeAiger } = await import('../../engine/formats/aiger/writer.ts');
      return (netlist) => writeAiger(netlist, extensionOf(path) === 'aag' ? 'ascii' : 'binary');
    }
    case 'bench':
      return (await import('../../engine/formats/bench/writer.ts')).writeBench;
    case 'blif': {
      const { writeBlif } = await import('../../engine/formats/blif/writer.ts');
      const { CELL_LIBRARY } = await loadFamilies();
      const keepsCells = source?.format === 'blif' || extensionOf(path) === 'eblif';
      return (netlist) => writeBlif(netlist, CELL_LIBRARY, { keepsCells });
    }
    case 'json': {
      const { writeYosysJson } = await import('../../engine/formats/yosys/writer.ts');
      const { CELL_LIBRARY } = await loadFamilies();
      return (netlist) => writeYosysJson(netlist, CELL_LIBRARY, source?.origin);
    }
    case 'verilog': {
      const { writeVerilog } = await import('../../engine/formats/verilog/writer.ts');
      const { CELL_LIBRARY } = await loadFamilies();
      return (netlist) => writeVerilog(netlist, CELL_LIBRARY);
    }
  }
}
