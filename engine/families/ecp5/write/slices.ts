// The settings of a logic tile's LUTs and registers, in Project Trellis's words.
import { parameterBits, reversed } from '../../../formats/netlist/truth-table.ts';
import type { YosysCell } from '../../../formats/yosys/document.ts';
import { present } from '../../../support/errors.ts';
import { belOf, LUT_CELL, LUT_INPUTS, modeOf, RAM_WRITE_CELL, REGISTER_CELL, wordOf } from '../cell-types.ts';
import type { RoutedNets } from '../routing/routed-nets.ts';
import { parseBel, sliceOf } from '../sites.ts';

const ROWS = 2 ** LUT_INPUTS.length;

/** A cell in its slot, with what is routed to each wire of the tile. */
interface Sited {
  cell: YosysCell;
  slot: number;
  netOn(wire: string): unknown;
  /** The name of the wire that drives one. */
  driverOf(wire: string): string | undefined;
}

export const isSliceCell = ({ type }: YosysCell): boolean =>
  type === LUT_CELL || type === REGISTER_CELL || type === RAM_WRITE_CELL;

export function sliceSettings(
  cell: YosysCell,
  { database, bound }: RoutedNets,
): { tile: string; lines: string[] } {
  const { x, y, slot = 0 } = present(parseBel(belOf(cell)), 'the site of a cell');
  const stepOn = (wire: string) => bound.get(database.wireAt(x, y, wire) ?? -1);
  const sited: Sited = {
    cell,
    slot,
    netOn: (wire) => stepOn(wire)?.net,
    driverOf(wire) {
      const pip = stepOn(wire)?.pip;
      return pip && database.baseName(pip.source);
    },
  };
  const lines =
    cell.type === LUT_CELL
      ? lutSettings(sited)
      : cell.type === REGISTER_CELL
        ? registerSettings(sited)
        : RAM_WRITE;
  return { tile: `R${y}C${x}:PLC2`, lines };
}

const RAM_WRITE = [
  'enum: SLICEC.MODE RAMW',
  ...[0, 1].map((half) => `word: SLICEC.K${half}.INIT ${'0'.repeat(ROWS)}`),
];

function lutSettings({ cell, slot, driverOf }: Sited): string[] {
  const mode = modeOf(cell);
  if (mode === 'RAMW_BLOCK') return [];
  const [slice, half] = [`SLICE${sliceOf(slot)}`, slot % 2];
  const word = (name: string, absent: string): string => wordOf(cell.parameters, name, absent);
  const physicalPins = LUT_INPUTS.map((pin) =>
    LUT_INPUTS.findIndex((physical) => driverOf(`${pin}${slot}_SLICE`) === `${physical}${slot}`),
  );
  const table = physicalTable(parameterBits(cell.parameters, 'INITVAL', ROWS), physicalPins, mode === 'CCU2');
  const writePort = [
    `enum: SLICEA.WREMUX ${word('WREMUX', 'WRE')}`,
    `enum: CLK1.CLKMUX ${word('WCKMUX', 'WCK').replace('WCK', 'CLK')}`,
  ];
  return [
    `word: ${slice}.K${half}.INIT ${reversed(table)}`,
    `enum: ${slice}.MODE ${mode}`,
    // Outside a carry chain this bit chooses the wide multiplexer's output, which is a switch.
    `enum: ${slice}.CCU2.INJECT1_${half} ${mode === 'CCU2' ? word('CCU2_INJECT1', 'YES') : '_NONE_'}`,
    ...(mode === 'DPRAM' && slot === 0 ? writePort : []),
    ...LUT_INPUTS.flatMap((pin, index) =>
      physicalPins.includes(index) ? [] : `enum: ${slice}.${pin}${half}MUX 1`,
    ),
  ];
}

/**
 * `physicalPins` is by pin of the cell, and −1 for an open one. The chip ties its unused pins high. An open pin reads
 * 0, but in a carry chain 1, which it gets from the unused pin in its half: only A and B reach the carry's own table.
 */
function physicalTable(rows: string, physicalPins: readonly number[], isCarry: boolean): string {
  const readsFrom = (pin: number, physical: number): boolean =>
    physicalPins[pin] === physical ||
    (isCarry && physicalPins[pin] < 0 && pin >> 1 === physical >> 1 && !physicalPins.includes(physical));
  const [a, b, c, d] = LUT_INPUTS.map((_, physical) =>
    LUT_INPUTS.reduce((mask, _, pin) => mask | (Number(readsFrom(pin, physical)) << pin), 0),
  );
  let table = '';
  for (let row = 0; row < ROWS; row++)
    table += rows[(row & 1 ? a : 0) | (row & 2 ? b : 0) | (row & 4 ? c : 0) | (row & 8 ? d : 0)];
  return table;
}

/** The polarities of clock and reset belong to whichever of the tile's two wires carry them. */
function registerSettings({ cell, slot, netOn }: Sited): string[] {
  const slice = `SLICE${sliceOf(slot)}`;
  const register = `${slice}.REG${slot % 2}`;
  const setting = (owner: string, name: string, absent: string): string =>
    `enum: ${owner}.${name} ${wordOf(cell.parameters, name, absent)}`;
  const wiresOf = (pin: string): string[] =>
    [`${pin}0`, `${pin}1`].filter((wire) => netOn(wire) === cell.connections[pin]?.[0]);
  return [
    setting(slice, 'GSR', 'ENABLED'),
    setting(register, 'SD', '0'),
    setting(register, 'REGSET', 'RESET'),
    setting(register, 'LSRMODE', 'LSR'),
    setting(slice, 'CEMUX', '1'),
    ...wiresOf('LSR').flatMap((wire) => [
      setting(wire, 'SRMODE', 'LSR_OVER_CE'),
      setting(wire, 'LSRMUX', 'LSR'),
    ]),
    ...wiresOf('CLK').map((wire) => setting(wire, 'CLKMUX', 'CLK')),
  ];
}
