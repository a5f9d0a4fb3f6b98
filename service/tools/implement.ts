// Brings a design from wherever it stands to placed and routed, with the embedded tools.
import { CELL_LIBRARY, FAMILIES, familyOf, familyOfPart } from '../../engine/families/families.ts';
import { detectFormat } from '../../engine/formats/detect.ts';
import { asBuffer, decodeText, quoted, unpack } from '../../engine/formats/text/text.ts';
import {
  isPacked,
  readYosysDocument,
  topModule,
  writeYosysDocument,
} from '../../engine/formats/yosys/document.ts';
import type { YosysModule } from '../../engine/formats/yosys/document.ts';
import { withPortsOf } from '../../engine/formats/yosys/ports.ts';
import { inFile, InputError } from '../../engine/support/errors.ts';
import type { InputFile } from '../io/files.ts';
import type { JobControl } from '../workers/workers.ts';
import { checkPins } from './pins.ts';
import { madeFile, ToolError } from './run.ts';
import type { Toolchain } from './toolchain.ts';
import { toolchainOf, TOOLCHAINS } from './toolchains.ts';
import { synthesise } from './yosys-scripts.ts';

/** How far a design has come. `source` is Verilog, or JSON that is not yet mapped to a device's cells. */
export type DesignStage = 'source' | 'synthesised' | 'packed' | 'placed' | 'routed';

export interface ImplementRequest {
  design: InputFile;
  /** Needed unless nextpnr wrote the design, in which case the file names both. */
  device?: string;
  packageName?: string;
  /** For a family that has several speed grades. */
  speed?: string;
  /** The family's file of pins. Ports that it leaves out get any free pin, unless that looks like a misspelling. */
  pcf?: InputFile;
  /** Places such ports all the same. */
  allowUnconstrained?: boolean;
  /** nextpnr's target; it does not have to be met. */
  freqMhz?: number;
  seed?: number;
  top?: string;
  nextpnrPath?: string;
}

export interface Implemented {
  /** Where the design stood before. */
  stage: DesignStage;
  /** What nextpnr writes with `--write`, `--sdf` and `--report`. */
  json: Uint8Array;
  sdf: Uint8Array;
  report: Uint8Array;
  /** What nextpnr was given: Yosys's result, if the design was a source. */
  netlist: Uint8Array;
  log: string;
  /** The Verilog that Yosys read, under the names that the `src` attributes use. */
  sources: InputFile[];
  /** What the user should know of how the design was read and placed. */
  notes: string[];
}

export function designStage(design: InputFile): DesignStage {
  return isPlainlyRouted(design) ? 'routed' : stageOf(moduleOf(design));
}

/** Tells the usual input by its words alone, since a worker is about to parse it anyway. */
function isPlainlyRouted({ name, bytes }: InputFile): boolean {
  const content = asBuffer(inFile(name, () => unpack(bytes)));
  const count = (word: string): number => {
    let found = 0;
    for (let at = content.indexOf(word); at >= 0; at = content.indexOf(word, at + 1)) found++;
    return found;
  };
  return (
    content[0] === '{'.charCodeAt(0) &&
    content.includes('"place": "') &&
    content.includes('"ROUTING": "X') &&
    count('"NEXTPNR_BEL": ') === count('"connections": ')
  );
}

/** A placement is kept, and so is whatever routing there is. */
export async function implement(request: ImplementRequest, control: JobControl = {}): Promise<Implemented> {
  const { design, pcf, top = design.sources?.top, nextpnrPath } = request;
  const module = moduleOf(design);
  const stage = stageOf(module);
  const isPlaced = stage === 'placed' || stage === 'routed';
  const { toolchain, partArguments } = inFile(design.name, () => chosenPart(request, module));
  const args = [
    ...partArguments,
    ...['--json', 'in.json', '--write', 'out.json', '--sdf', 'out.sdf', '--report', 'report.json'],
    '--timing-allow-fail',
    ...(isPlaced || stage === 'packed' ? ['--no-pack'] : []),
    ...(isPlaced ? ['--no-place'] : []),
    ...(request.freqMhz === undefined ? [] : ['--freq', String(request.freqMhz)]),
    ...(isPlaced ? [] : ['--seed', String(request.seed ?? 1)]),
  ];
  const pins = pcf && !isPlaced ? toolchain.pinConstraints(pcf) : { args: [], files: {} };

  if (stage === 'source') control.onProgress?.({ stage: 'Synthesising with Yosys' });
  const {
    json: netlist,
    sources,
    notes,
  } = stage === 'source'
    ? await synthesise({ file: design, language: module ? 'json' : 'verilog', top }, toolchain, control)
    : { json: forNextpnr(design, module, toolchain), sources: [], notes: [] };

  control.onProgress?.({ stage: isPlaced ? 'Routing with nextpnr' : 'Placing and routing with nextpnr' });
  try {
    const result = await toolchain.runNextpnr(
      [...args, ...pins.args],
      { ...pins.files, 'in.json': netlist },
      { ...control, nextpnrPath },
    );
    const [json, sdf, report] = ['out.json', 'out.sdf', 'report.json'].map((name) =>
      madeFile('nextpnr', result, name),
    );
    const { log } = result;
    const onPins = pcf ? checkPins(pcf, log, request.allowUnconstrained) : [];
    const placed = module ? withPortsOf(module, json) : json;
    return { stage, json: placed, sdf, report, netlist, log, sources, notes: [...notes, ...onPins] };
  } catch (error) {
    throw error instanceof ToolError ? blamed(error, request) : error;
  }
}

function forNextpnr(
  { bytes }: InputFile,
  module: YosysModule | undefined,
  { reloadable }: Toolchain,
): Uint8Array {
  if (!module || !isPacked(module) || !reloadable) return Buffer.from(decodeText(bytes));
  const document = readYosysDocument(bytes);
  document.modules[topModule(document).name] = reloadable(module);
  return writeYosysDocument(document);
}

/** Undefined for Verilog. */
function moduleOf({ name, bytes }: InputFile): YosysModule | undefined {
  return inFile(name, () => {
    const format = detectFormat(name, bytes);
    if (format === 'verilog') return undefined;
    if (format === 'json') {
      const { module } = topModule(readYosysDocument(bytes));
      familyOf(module);
      return module;
    }
    throw new InputError(
      {},
      'this netlist is not made for a device',
      'Give Verilog, or the JSON of Yosys or nextpnr',
    );
  });
}

function stageOf(module: YosysModule | undefined): DesignStage {
  if (!module) return 'source';
  const cells = Object.values(module.cells);
  if (!isPacked(module)) {
    const isMapped = cells.every(
      ({ type }) => CELL_LIBRARY.deviceOf(type) || /^\$(_TBUF_|scopeinfo)$/.test(type),
    );
    return isMapped ? 'synthesised' : 'source';
  }
  if (!cells.every(({ attributes }) => 'NEXTPNR_BEL' in attributes)) return 'packed';
  const isRouted = Object.values(module.netnames).some(({ attributes }) =>
    String(attributes.ROUTING ?? '').trim(),
  );
  return isRouted ? 'routed' : 'placed';
}

const plainDevice = (name?: string): string | undefined =>
  name && TOOLCHAINS.reduce((plain, toolchain) => toolchain.plainPart(plain), name.toLowerCase());

/** A device's name may end in its package, as in the makers' and LiteX's names. */
function namedPart({
  device,
  packageName,
}: ImplementRequest): Pick<ImplementRequest, 'device' | 'packageName'> {
  const whole = plainDevice(device);
  const part = FAMILIES.flatMap(({ parts }) => parts).find((name) => whole?.startsWith(`${name}-`));
  const ending = part && whole?.slice(part.length + 1);
  return { device: part ?? whole, packageName: packageName?.toLowerCase() ?? ending };
}

/** What nextpnr recorded, if it wrote the design. */
function partOf(module: YosysModule | undefined): Pick<ImplementRequest, 'device' | 'packageName' | 'speed'> {
  const setting = (name: string): string | undefined =>
    module?.settings?.[name]?.toString().trim().toLowerCase();
  return {
    device: plainDevice(setting('arch.type')),
    packageName: setting('arch.package'),
    speed: setting('arch.speed'),
  };
}

/** Passing over such a request would give a bitstream for another chip than the user's. */
export function refuseOtherPart(request: ImplementRequest): void {
  const { design, speed } = request;
  const { device, packageName } = namedPart(request);
  if ((device ?? packageName ?? speed) === undefined) return;
  const own = partOf(moduleOf(design));
  const pairs = [
    [own.device, device],
    [own.packageName, packageName],
    [own.speed, speed],
  ];
  // nextpnr may mark a package with its die, as in tq144:4k.
  for (const [made, named] of pairs.map((pair) => pair.map((name) => name?.replace(/:.*/, '')))) {
    if (!made || !named || made === named) continue;
    const cure = 'Leave the device and the package out, or give the design before placement';
    throw new InputError(
      { file: design.name },
      `nextpnr made it for ${quoted(made)}, not ${quoted(named)}`,
      cure,
    );
  }
}

function chosenPart(
  request: ImplementRequest,
  module: YosysModule | undefined,
): { toolchain: Toolchain; partArguments: string[] } {
  const named = namedPart(request);
  const { device = named.device, packageName = named.packageName } = partOf(module);
  if (device === undefined) {
    throw new InputError(
      {},
      'the design is not placed, and no device is named',
      'Name one, as in --device hx8k --package ct256 --pcf pins.pcf',
    );
  }
  const toolchain = toolchainOf(familyOfPart(device));
  if (packageName !== undefined && !/^\w[\w:]*$/.test(packageName)) {
    throw new InputError(
      {},
      `${quoted(packageName)} is no package`,
      'Name it as nextpnr does, such as ct256',
    );
  }
  if (request.speed !== undefined && !/^\d$/.test(request.speed))
    throw new InputError({}, `${quoted(request.speed)} is no speed grade`, 'Give its digit, such as 6');
  return {
    toolchain,
    partArguments: [
      `--${device}`,
      ...(packageName === undefined ? [] : ['--package', packageName]),
      ...(request.speed === undefined ? [] : ['--speed', request.speed]),
    ],
  };
}

function blamed({ said, problem, cure }: ToolError, { design, pcf }: ImplementRequest): InputError {
  const line = / ?\(on line (\d+)\)/.exec(said);
  if (pcf && line) {
    const where = { file: pcf.name, place: `line ${line[1]}` };
    return new InputError(where, problem.replace(line[0], ''), 'Correct the line, or check the package');
  }
  const isFull = /no BELs remaining|Unable to (find|place)|Failed to expand region/i.test(said);
  return new InputError({ file: design.name }, problem, isFull ? 'Choose a larger device or package' : cure);
}
