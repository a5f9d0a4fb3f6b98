import type { YosysCell } from '../../formats/yosys/document.ts';
import type { Properties } from '../../netlist/types.ts';

export const LUT_CELL = 'TRELLIS_COMB';
export const REGISTER_CELL = 'TRELLIS_FF';
/** It passes address and data on to the four bits of a LUT RAM. */
export const RAM_WRITE_CELL = 'TRELLIS_RAMW';
export const PAD_CELL = 'TRELLIS_IO';
export const PLL_CELL = 'EHXPLLL';
export const CLOCK_BUFFER = 'DCCA';
export const GLOBAL_RESET = 'GSR';

/** The cells whose outputs are global networks. */
export const GLOBAL_DRIVERS = new Set([CLOCK_BUFFER, 'DCSC']);

/** From the slowest to the fastest. */
export const LUT_INPUTS = ['A', 'B', 'C', 'D'] as const;

/** By output of a `TRELLIS_RAMW`: the input that it passes on. */
export const RAM_WRITE_PINS = {
  WADO0: 'D0',
  WADO1: 'B0',
  WADO2: 'C0',
  WADO3: 'A0',
  WDO0: 'C1',
  WDO1: 'A1',
  WDO2: 'D1',
  WDO3: 'B1',
} as const;

/** nextpnr's own placement and routing have this strength, which lets later tools move them. */
export const WEAK = 1;
/** From this strength up, the user dictated the site. */
export const FIXED_STRENGTH = 4;

/** A parameter that is a word. Those that look like bits, such as `1`, are written with a space after them. */
export function wordOf(properties: Properties, name: string, absent: string): string {
  return String(properties[name] ?? absent)
    .trim()
    .replace(/^0+(?=[01]$)/, '');
}

export const modeOf = ({ parameters }: Pick<YosysCell, 'parameters'>): string =>
  wordOf(parameters, 'MODE', 'LOGIC');

export const belOf = ({ attributes }: Pick<YosysCell, 'attributes'>): string =>
  String(attributes.NEXTPNR_BEL ?? '');

export const obeysGlobalReset = ({ parameters }: Pick<YosysCell, 'parameters'>): boolean =>
  wordOf(parameters, 'GSR', 'ENABLED') === 'ENABLED';
