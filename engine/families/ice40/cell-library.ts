// The iCE40's cells as Yosys writes them, before nextpnr packs them.
import type { ControlPin, DeviceCells, GateCell, RegisterCell } from '../../formats/cells/library.ts';
import {
  startingAtZero,
  withNamedClock,
  withResetUnderEnable,
} from '../../formats/netlist/register-forms.ts';
import { functionOfRows, parameterBits } from '../../formats/netlist/truth-table.ts';
import { numericParameter } from '../../formats/yosys/document.ts';
import { BUFFER, MAJORITY } from '../../netlist/logic-function.ts';
import { FALSE, TRUE } from '../../netlist/types.ts';
import type { Properties, Register } from '../../netlist/types.ts';
import { GLOBAL_BUFFER, LUT_INPUTS } from './cell-types.ts';

const LUT = { type: 'SB_LUT4', tableParameter: 'LUT_INIT', inputs: LUT_INPUTS, output: 'O' };
const REGISTER = /^SB_DFF(N?)(E?)(?:(S?)([RS]))?$/;
const PAD = /^SB_(GB_)?IO/;
const PAD_DATA_PINS = /^(D_IN_|D_OUT_|OUTPUT_ENABLE)/;

const DEDICATED_GATES = new Map<string, GateCell>([
  ['SB_CARRY', { fn: MAJORITY, inputs: ['I0', 'I1', 'CI'], output: 'CO', dedicated: 'carry' }],
  [
    GLOBAL_BUFFER.type,
    { fn: BUFFER, inputs: [GLOBAL_BUFFER.input], output: GLOBAL_BUFFER.output, dedicated: 'buffer' },
  ],
]);

const BOX_OUTPUTS: [type: RegExp, outputs: RegExp][] = [
  [/^SB_(GB|IO|GB_IO)$/, /^(D_IN_[01]|GLOBAL_BUFFER_OUTPUT)$/],
  [/^SB_RAM40_4K/, /^RDATA$/],
  [/^SB_SPRAM256KA$/, /^DATAOUT$/],
  [/^SB_MAC16$/, /^(O|CO|ACCUMCO|SIGNEXTOUT)$/],
  [/^SB_PLL40_/, /^(PLLOUT\w+|LOCK|SDO)$/],
  [/^SB_[HL]FOSC$/, /^CLK[HL]F$/],
  [/^SB_RGBA?_DRV$/, /^RGB[012]$/],
  [/^SB_WARMBOOT$/, /^$/],
];

/** A clock enable that nothing drives reads 1, and every other input 0. */
export const isHighWhenOpen = (pin: string): boolean => /^(CE|CLOCK_ENABLE|[RW]CLKE)$/.test(pin);

/** A DSP samples an operand only if it has that register. Its resets are asynchronous, and so are a SPRAM's power pins. */
export function sampledPins(type: string, parameters: Properties): RegExp | undefined {
  if (/^(SB_RAM40_4K|ICESTORM_RAM)/.test(type)) return /^([RW](ADDR|E|CLKE)|WDATA|MASK)/;
  if (/^(SB|ICESTORM)_SPRAM/.test(type)) return /^(ADDRESS|DATAIN|MASKWREN|WREN|CHIPSELECT)/;
  if (!/^(SB_MAC16|ICESTORM_DSP)$/.test(type)) return undefined;
  const operands = [...'ABCD'].filter((operand) => numericParameter(parameters, `${operand}_REG`) !== 0);
  return new RegExp(`^(CE$|[ABCD]HOLD|OHOLD|[${operands.join('')}][[_])`);
}

export const ICE40_CELLS: DeviceCells = {
  has: (type) => /^(SB|ICESTORM)_/.test(type),
  isPrimitive: (type) => type.startsWith('SB_'),
  gate(type, parameters) {
    if (type !== LUT.type) return DEDICATED_GATES.get(type);
    const { inputs, output, tableParameter } = LUT;
    const rows = parameterBits(parameters, tableParameter, 2 ** inputs.length);
    return { fn: functionOfRows(inputs.length, rows), inputs, output };
  },
  register: registerCell,
  direction(type, pin) {
    const outputs = BOX_OUTPUTS.find(([pattern]) => pattern.test(type))?.[1];
    if (!outputs) return undefined;
    return pin === 'PACKAGE_PIN' ? 'inout' : outputs.test(pin) ? 'output' : 'input';
  },
  // With no input, a global buffer is fed by a pad, a PLL or an oscillator, over a wire that no file shows.
  isBox: (type, pins) => type === GLOBAL_BUFFER.type && !pins.has(GLOBAL_BUFFER.input),
  padPins: (type) => (PAD.test(type) ? PAD_DATA_PINS : undefined),
  sampledPins,
  essentialParameter(type, pins) {
    if (type === LUT.type) return LUT.tableParameter;
    return /^SB_(GB_)?IO$/.test(type) && pins.has('D_OUT_0') ? 'PIN_TYPE' : undefined;
  },
  mapping: {
    isLogic: (type) => /^SB_(LUT4|DFF|CARRY)/.test(type),
    fit: (netlist) => startingAtZero(withResetUnderEnable(withNamedClock(netlist))),
    lut: LUT,
    registerType,
  },
};

function registerCell(type: string): RegisterCell | undefined {
  const match = REGISTER.exec(type);
  if (!match) return undefined;
  const [, falling, hasEnable, isSync, resetPin] = match;
  const activeHigh = (pin: string): ControlPin => ({ pin, isActiveLow: false });
  return {
    clock: { pin: 'C', isActiveLow: falling === 'N' },
    enable: hasEnable ? activeHigh('E') : undefined,
    reset: resetPin ? activeHigh(resetPin) : undefined,
    resetMode: !resetPin || isSync ? 'sync-enabled' : 'async',
    resetValue: resetPin === 'S' ? 1 : 0,
    initial: 0,
    isEnabledWhenOpen: true,
  };
}

function registerType({ fallingEdge, enable, reset, resetMode, resetValue }: Register): string {
  const resetCode = reset === FALSE ? '' : `${resetMode === 'async' ? '' : 'S'}${resetValue ? 'S' : 'R'}`;
  return `SB_DFF${fallingEdge ? 'N' : ''}${enable === TRUE ? '' : 'E'}${resetCode}`;
}
