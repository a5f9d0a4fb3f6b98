// The JSON that Yosys and nextpnr write, as it came: unknown fields and spellings survive a write.
import type { Properties } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { isJsonObject, parseJson } from '../text/json.ts';
import { decodeText, quoted } from '../text/text.ts';

/** A net's number, or a constant. */
export type YosysBit = number | '0' | '1' | 'x' | 'z';
export type YosysDirection = 'input' | 'output' | 'inout';
export type YosysProperties = Record<string, string | number>;

/** A port or wire. `bits` starts with the least significant; `offset` and `upto` give its declared range. */
export interface YosysVector {
  bits: YosysBit[];
  offset?: number;
  upto?: number;
}

export interface YosysPort extends YosysVector {
  direction: YosysDirection;
}

export interface YosysNet extends YosysVector {
  hide_name?: number;
  attributes: YosysProperties;
}

export interface YosysCell {
  hide_name?: number;
  type: string;
  parameters: YosysProperties;
  attributes: YosysProperties;
  port_directions?: Record<string, YosysDirection>;
  /** An unconnected pin is absent or has no bits. */
  connections: Record<string, YosysBit[]>;
}

/** `ports`, `cells` and `netnames` are name tables: see `nameTable`. */
export interface YosysModule {
  /** Only nextpnr writes these. */
  settings?: YosysProperties;
  attributes: YosysProperties;
  parameter_default_values?: YosysProperties;
  ports: Record<string, YosysPort>;
  cells: Record<string, YosysCell>;
  netnames: Record<string, YosysNet>;
}

export interface YosysDocument {
  creator?: string;
  modules: Record<string, YosysModule>;
}

/**
 * An object with no prototype, in which `__proto__` and `constructor` are names like any other.
 * A spread or a `structuredClone` brings the prototype back; copy with `nameTable(Object.entries(table))`.
 */
export function nameTable<T>(entries: Iterable<readonly [string, T]> = []): Record<string, T> {
  const table = Object.create(null) as Record<string, T>;
  for (const [name, value] of entries) table[name] = value;
  return table;
}

/** Reads and validates a document. Tables that the file leaves out are added, empty. */
export function readYosysDocument(bytes: Uint8Array): YosysDocument {
  const document = parseDocument(decodeText(bytes));
  if (!isJsonObject(document) || !isJsonObject(document.modules)) {
    const isReport = isJsonObject(document) && 'fmax' in document;
    throw new InputError(
      { place: 'field "modules"' },
      isReport ? 'this is a timing report, not a design' : 'this JSON holds no design',
      'Give the file from nextpnr\'s --write or from Yosys\'s "write_json"',
    );
  }
  checkNamed(document, 'modules', 'module', checkModule);
  return document as unknown as YosysDocument;
}

/** A comment, with which "write_json -aig" numbers the nodes of its models. */
const MODEL_NODE_NUMBER = /^ *\/\* *\d+ \*\//m;

/** nextpnr does not escape a quote in a name or value. It writes one field to a line, which shows where each ends. */
function parseDocument(text: string): unknown {
  try {
    return parseJson(text);
  } catch (error) {
    if (MODEL_NODE_NUMBER.test(text)) return parseJson(text.replace(new RegExp(MODEL_NODE_NUMBER, 'gm'), ''));
    if (!text.slice(0, 100).includes('Next Generation Place and Route')) throw error;
    const mended = (_: string, opening: string, content: string, closing: string): string =>
      opening + content.replace(/\\.|"/g, (piece) => (piece === '"' ? '\\"' : piece)) + closing;
    return parseJson(
      text.replace(/^( +")(.*)(": \{)$/gm, mended).replace(/^( +"[^"\n]*": ")(.*)(",?)$/gm, mended),
    );
  }
}

export function writeYosysDocument(document: YosysDocument): Uint8Array {
  try {
    return Buffer.from(`${JSON.stringify(document, null, 1)}\n`);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError({}, 'the design is too large for JSON', 'Write BLIF instead');
  }
}

/** True for a module that only declares its ports, or that models a cell of the device's library. */
export function isLibraryModule({ attributes }: YosysModule): boolean {
  return isSet(attributes.blackbox) || isSet(attributes.whitebox);
}

/** True once nextpnr has packed the design into the device's own cells. */
export function isPacked({ settings }: YosysModule): boolean {
  return settings?.pack !== undefined || settings?.place !== undefined;
}

const isSet = (value: string | number | undefined): boolean => /[1-9]/.test(String(value ?? 0));

/** The module named `wanted`, else the one marked as the top, else the one that no other instantiates. */
export function topModule(document: YosysDocument, wanted?: string): { name: string; module: YosysModule } {
  const all = Object.entries(document.modules).map(([name, module]) => ({ name, module }));
  const designs = all.filter(({ module }) => !isLibraryModule(module));
  let tops =
    wanted === undefined
      ? all.filter(({ module }) => isSet(module.attributes.top))
      : all.filter(({ name }) => name === wanted);
  if (tops.length === 0 && wanted === undefined) {
    const used = new Set(
      designs.flatMap(({ module }) => Object.values(module.cells).map(({ type }) => type)),
    );
    tops = designs.filter(({ name }) => !used.has(name));
  }
  if (tops.length === 1) return tops[0];
  // nextpnr calls every design `top`, whatever its source called it.
  if (all.length === 1 && all[0].name === 'top' && all[0].module.settings) return all[0];
  const listed = (tops.length > 1 ? tops : designs).slice(0, 8).map(({ name }) => quoted(name));
  const problem =
    wanted === undefined ? 'no single module is the top' : `no module is named ${quoted(wanted)}`;
  throw new InputError(
    { place: 'field "modules"' },
    listed.length > 0 ? `${problem}; the file has ${listed.join(', ')}` : 'the file holds no design',
    'Choose one in Yosys with "hierarchy -top NAME"',
  );
}

/**
 * A parameter's value; absent means 0. A string of 0, 1, x and z is binary, with x and z as 0. Yosys adds a
 * space to text that would look so, and nextpnr keeps decimal numbers as text.
 */
export function numericParameter(properties: Properties | undefined, name: string): number {
  const value = properties?.[name] ?? 0;
  if (typeof value === 'number') return value;
  const number = /^[01xz]+$/.test(value) ? parseInt(value.replace(/[xz]/g, '0'), 2) : Number(value);
  if (Number.isFinite(number)) return number;
  throw new InputError(
    { place: `parameter ${quoted(name)}` },
    `${quoted(value)} is not a number`,
    'Correct it in the source and write the file again',
  );
}

type JsonObject = Record<string, unknown>;

function malformed(field: string, expected: string): InputError {
  return new InputError(
    { place: `field ${quoted(field)}` },
    `expected ${expected}`,
    'Write the file again with Yosys or nextpnr',
  );
}

function objectField(owner: JsonObject, field: string): JsonObject {
  const value = (owner[field] ??= {});
  if (!isJsonObject(value)) throw malformed(field, 'an object');
  return value;
}

/** Checks each entry of a name table, and adds its name to the place of a fault. */
function checkNamed(
  owner: JsonObject,
  field: string,
  noun: string,
  check: (entry: JsonObject) => void,
): void {
  const table = Object.setPrototypeOf(objectField(owner, field), null) as JsonObject;
  for (const name in table) {
    const entry = table[name];
    if (!isJsonObject(entry)) throw malformed(name, `an object that describes a ${noun}`);
    try {
      check(entry);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const place = `${noun} ${quoted(name)}, ${error.where.place}`;
      throw new InputError({ place }, error.problem, error.cure);
    }
  }
}

function checkModule(module: JsonObject): void {
  checkProperties(module, 'attributes');
  if (module.settings !== undefined) checkProperties(module, 'settings');
  if (module.parameter_default_values !== undefined) checkProperties(module, 'parameter_default_values');
  checkNamed(module, 'ports', 'port', (port) => {
    checkDirection(port, 'direction');
    checkVector(port);
  });
  checkNamed(module, 'cells', 'cell', checkCell);
  checkNamed(module, 'netnames', 'net', (net) => {
    checkProperties(net, 'attributes');
    checkVector(net);
  });
}

function checkCell(cell: JsonObject): void {
  if (typeof cell.type !== 'string') throw malformed('type', 'a string');
  checkProperties(cell, 'parameters');
  checkProperties(cell, 'attributes');
  const connections = objectField(cell, 'connections');
  for (const pin in connections) checkBits(connections, pin);
  if (cell.port_directions === undefined) return;
  const directions = objectField(cell, 'port_directions');
  for (const pin in directions) checkDirection(directions, pin);
}

function checkProperties(owner: JsonObject, field: string): void {
  const properties = objectField(owner, field);
  for (const name in properties) {
    const value = properties[name];
    if (typeof value !== 'string' && !Number.isFinite(value)) throw malformed(name, 'a string or a number');
  }
}

function checkDirection(owner: JsonObject, field: string): void {
  const value = owner[field];
  if (value !== 'input' && value !== 'output' && value !== 'inout') {
    throw malformed(field, '"input", "output" or "inout"');
  }
}

function checkVector(vector: JsonObject): void {
  checkBits(vector, 'bits');
  for (const field of ['offset', 'upto']) {
    if (!Number.isInteger(vector[field] ?? 0)) throw malformed(field, 'a whole number');
  }
}

const isBit = (bit: unknown): boolean =>
  typeof bit === 'number'
    ? Number.isInteger(bit) && bit >= 0
    : bit === '0' || bit === '1' || bit === 'x' || bit === 'z';

function checkBits(owner: JsonObject, field: string): void {
  const bits = owner[field];
  if (!Array.isArray(bits) || !bits.every(isBit)) {
    throw malformed(field, 'a list of net numbers and the constants "0", "1", "x" and "z"');
  }
}
