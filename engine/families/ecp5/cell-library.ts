// The ECP5's cells as Yosys writes them, before nextpnr packs them.
import type { DeviceCells } from '../../formats/cells/library.ts';
import { PAD_CELL } from './cell-types.ts';

const LOGIC = 'TRELLIS_\\w+|LUT4|PFUMX|L6MUX21|CCU2C';
const BLOCKS =
  'DP16KD|PDPW16KD|MULT18X18D|ALU54B|EHXPLLL|OSCG|DCCA|DCSC|CLKDIVF|ECLK\\w+|S?GSR|JTAGG|USRMCLK|DTR|DCUA|EXTREFB';
const PAD_LOGIC = 'S?IOLOGIC|[IO]DDR(X[12]\\w+|71B)|[OT]SHX2\\w+|DELAY[FG]|DQSBUFM|DDRDLLA?';

/** The names of the cells, as alternatives of a regular expression. */
export const CELL_NAMES = [LOGIC, BLOCKS, PAD_LOGIC].join('|');
const CELL = new RegExp(`^(${CELL_NAMES})$`);

/** They all stay boxes when a file is read. For a proof, alignment turns those of the logic into gates. */
export const ECP5_CELLS: DeviceCells = {
  has: (type) => CELL.test(type),
  isPrimitive: (type) => !/^(TRELLIS_(COMB|RAMW|ECLKBUF)|S?IOLOGIC)$/.test(type),
  gate: () => undefined,
  register: () => undefined,
  direction: () => undefined,
  isBox: () => false,
  padPins: (type) => (type === PAD_CELL ? /^[ITO]$/ : undefined),
  essentialParameter: () => undefined,
};
