// What the gate and flip-flop cells of Yosys and of the devices do. Any other cell is a box.
import { AND, BUFFER, LogicFunction, NOT, OR, XOR } from '../../netlist/logic-function.ts';
import type { Bit } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { Annotation, Properties, Register, ResetMode } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { checkLutWidth, functionOfRows, parameterBits } from '../netlist/truth-table.ts';
import { numericParameter } from '../yosys/document.ts';
import type { YosysDirection } from '../yosys/document.ts';

export interface GateCell {
  fn: LogicFunction;
  /** Bit i of a wide pin is `A[i]`. */
  inputs: readonly string[];
  output: string;
  /** Set for a cell that is hardware of its own, and no LUT. */
  dedicated?: Annotation['dedicated'];
}

export interface ControlPin {
  pin: string;
  isActiveLow: boolean;
}

/** Every such cell has its data on `D` and its output on `Q`. */
export interface RegisterCell {
  /** Absent for the implicit clock. Active low means the falling edge. */
  clock?: ControlPin;
  enable?: ControlPin;
  reset?: ControlPin;
  resetMode: ResetMode;
  resetValue: Bit;
  /** Set where the device fixes the value at power-up. */
  initial?: Bit;
  /** Whether an enable that nothing drives is high. */
  isEnabledWhenOpen?: boolean;
}

const gate = (fn: LogicFunction, inputs = [...'ABCD'.slice(0, fn.arity)], output = 'Y'): GateCell => ({
  fn,
  inputs,
  output,
});

function multiplexer(selects: number): GateCell {
  const ways = 2 ** selects;
  const cubes = Array.from({ length: ways }, (_, way) => {
    const select = Array.from({ length: selects }, (_, i) => (way >> i) & 1).join('');
    return `${'1'.padStart(way + 1, '-').padEnd(ways, '-')}${select}`;
  });
  const pins = 'ABCDEFGHIJKLMNOP'.slice(0, ways) + 'STUV'.slice(0, selects);
  return gate(LogicFunction.fromCover(ways + selects, { cubes, value: 1 }), [...pins]);
}

/** The cells whose function needs no parameter. */
export const FIXED_GATES: ReadonlyMap<string, GateCell> = new Map([
  ['$_BUF_', gate(BUFFER)],
  ['$_NOT_', gate(NOT)],
  ['$_AND_', gate(AND)],
  ['$_OR_', gate(OR)],
  ['$_XOR_', gate(XOR)],
  ['$_NAND_', gate(LogicFunction.of(2, (a, b) => !(a & b)))],
  ['$_NOR_', gate(LogicFunction.of(2, (a, b) => !(a | b)))],
  ['$_XNOR_', gate(LogicFunction.of(2, (a, b) => a === b))],
  ['$_ANDNOT_', gate(LogicFunction.of(2, (a, b) => a > b))],
  ['$_ORNOT_', gate(LogicFunction.of(2, (a, b) => a >= b))],
  ['$_AOI3_', gate(LogicFunction.of(3, (a, b, c) => !((a & b) | c)))],
  ['$_OAI3_', gate(LogicFunction.of(3, (a, b, c) => !((a | b) & c)))],
  ['$_AOI4_', gate(LogicFunction.of(4, (a, b, c, d) => !((a & b) | (c & d))))],
  ['$_OAI4_', gate(LogicFunction.of(4, (a, b, c, d) => !((a | b) & (c | d))))],
  [
    '$_NMUX_',
    gate(
      LogicFunction.of(3, (a, b, s) => !(s ? b : a)),
      [...'ABS'],
    ),
  ],
  ['$_MUX_', multiplexer(1)],
  ['$_MUX4_', multiplexer(2)],
  ['$_MUX8_', multiplexer(3)],
  ['$_MUX16_', multiplexer(4)],
]);

const MAX_SOP_BITS = 2 ** 24;

export const busPins = (name: string, width: number): string[] =>
  width === 1 ? [name] : Array.from({ length: width }, (_, i) => `${name}[${i}]`);

function yosysGate(type: string, parameters: Properties): GateCell | undefined {
  if (type === '$lut') {
    const width = numericParameter(parameters, 'WIDTH');
    checkLutWidth(width);
    return gate(functionOfRows(width, parameterBits(parameters, 'LUT', 2 ** width)), busPins('A', width));
  }
  return type === '$sop' ? sumOfProducts(parameters) : FIXED_GATES.get(type);
}

/** Two bits for each input of each product: the first asks for a 0, the second for a 1. */
function sumOfProducts(parameters: Properties): GateCell {
  const [width, depth] = ['WIDTH', 'DEPTH'].map((name) => numericParameter(parameters, name));
  const isCount = (count: number): boolean => Number.isInteger(count) && count >= 0;
  if (!isCount(width) || !isCount(depth) || (width + 1) * (depth + 1) > MAX_SOP_BITS) {
    throw new InputError(
      {},
      'the WIDTH or DEPTH of a $sop is out of range',
      'Write the file again with Yosys',
    );
  }
  const table = parameterBits(parameters, 'TABLE', 2 * width * depth);
  const cubes = Array.from({ length: depth }, (_, product) =>
    table
      .slice(2 * width * product, 2 * width * (product + 1))
      .replace(/../g, (pair) => '-10!'[parseInt(pair, 2)]),
  ).filter((cube) => !cube.includes('!'));
  return gate(LogicFunction.fromCover(width, { cubes, value: 1 }), busPins('A', width));
}

const YOSYS_REGISTER = /^\$_(DFF|SDFF|SDFFC)(E?)_([NP])(?:([NP])([01]))?([NP]?)_$/;
const RESET_MODES: Record<string, ResetMode> = { DFF: 'async', SDFF: 'sync', SDFFC: 'sync-enabled' };

function yosysRegister(type: string): RegisterCell | undefined {
  if (type === '$_FF_') return { resetMode: 'sync', resetValue: 0 };
  const control = (pin: string, polarity: string | undefined): ControlPin | undefined =>
    polarity ? { pin, isActiveLow: polarity === 'N' } : undefined;

  const yosys = YOSYS_REGISTER.exec(type);
  if (!yosys) return undefined;
  const [, family, hasEnable, clock, reset, value, enable] = yosys;
  if (Boolean(hasEnable) !== Boolean(enable) || (family !== 'DFF' && !reset)) return undefined;
  return {
    clock: control('C', clock),
    enable: control('E', enable),
    reset: control('R', reset),
    resetMode: reset ? RESET_MODES[family] : 'sync',
    resetValue: value === '1' ? 1 : 0,
  };
}

/** It drives `Y` with `A` while `E` is high. */
export const TRISTATE_BUFFER = '$_TBUF_';

/** The cells of Yosys that stand for BLIF's level-sensitive latches. */
export const LATCH_CELLS = new Map([
  ['ah', '$_DLATCH_P_'],
  ['al', '$_DLATCH_N_'],
]);

/** Cells that tell of the source and do nothing. */
export const isRemark = (type: string): boolean => /^\$(scopeinfo|specify[23]|specrule)$/.test(type);

/** Yosys's cells on whole words, such as `$add` and `$dff`, which Yosys must first break into gates. */
export const isWordLevel = (type: string): boolean =>
  /^\$[a-z][a-z0-9_]*$/.test(type) && type !== '$lut' && type !== '$sop' && !isRemark(type);

/** The cells of one family, as synthesis leaves them. */
export interface DeviceCells {
  has(type: string): boolean;
  /** True for a cell that Verilog may instantiate, unlike those that packing makes. */
  isPrimitive(type: string): boolean;
  gate(type: string, parameters: Properties): GateCell | undefined;
  register(type: string, parameters: Properties): RegisterCell | undefined;
  direction(type: string, pin: string): YosysDirection | undefined;
  /** True for an instance that is a box, though its type is otherwise a gate's. */
  isBox(type: string, pins: ReadonlyMap<string, unknown>): boolean;
  /** For a pad: the pins by which it meets the fabric. */
  padPins(type: string): RegExp | undefined;
  /** For a hard block: the input pins that a clock samples. A register on any other is never retimed away. */
  sampledPins?(type: string, parameters: Properties): RegExp | undefined;
  /** A parameter without which the instance would be cut off from its inputs. */
  essentialParameter(type: string, pins: ReadonlyMap<string, unknown>): string | undefined;
  /** Absent if new logic is written as Yosys's own cells. */
  mapping?: CellMapping;
}

/** How gates and registers become a family's cells. */
export interface CellMapping {
  /** Whether a cell shows that its netlist is mapped to the family. */
  isLogic(type: string): boolean;
  /** The netlist with only such registers as the family has. */
  fit(netlist: Netlist): Netlist;
  lut: { type: string; tableParameter: string; inputs: readonly string[]; output: string };
  registerType(register: Register): string;
}

/** Yosys's own cells, and those of some families. */
export class CellLibrary {
  constructor(readonly devices: readonly DeviceCells[] = []) {}

  deviceOf(type: string): DeviceCells | undefined {
    return type.startsWith('$') ? undefined : this.devices.find((device) => device.has(type));
  }

  gate(type: string, parameters: Properties): GateCell | undefined {
    return this.deviceOf(type)?.gate(type, parameters) ?? yosysGate(type, parameters);
  }

  register(type: string, parameters: Properties = {}): RegisterCell | undefined {
    return this.deviceOf(type)?.register(type, parameters) ?? yosysRegister(type);
  }

  /** The direction of a pin of a well-known box, for files that do not give it. */
  direction(type: string, pin: string): YosysDirection | undefined {
    if (/^\$_\w+_$/.test(type)) return /^[QY]$/.test(pin) ? 'output' : 'input';
    return this.deviceOf(type)?.direction(type, pin);
  }
}
