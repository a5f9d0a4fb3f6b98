// The bits of logic cells, after IceStorm's documentation of the logic tile.
import { parameterBits } from '../../../formats/netlist/truth-table.ts';
import { present } from '../../../support/errors.ts';
import { LUT_INPUTS } from '../cell-types.ts';
import { isOn } from './placed-cell.ts';
import type { PlacedCell, Writing } from './placed-cell.ts';

/** By row of the truth table over the physical pins: its bit among the cell's twenty. */
export const TABLE_BITS = [4, 14, 15, 5, 6, 16, 17, 7, 3, 13, 12, 2, 1, 11, 10, 0];
const FLAG_BITS = { CARRY_ENABLE: 8, DFF_ENABLE: 9, SET_NORESET: 18, ASYNC_SR: 19 };

export function configureLogicCell(writing: Writing, cell: PlacedCell): void {
  const { tile, slot } = cell;
  const table = parameterBits(cell.parameters, 'LUT_INIT', TABLE_BITS.length);
  const pins = physicalPins(writing, cell);
  let word = 0;
  for (let row = 0; row < table.length; row++) {
    const physicalRow = pins.reduce((sum, pin, logical) => sum | (((row >> logical) & 1) << pin), 0);
    word |= Number(table[row]) << TABLE_BITS[physicalRow];
  }
  for (const [flag, bit] of Object.entries(FLAG_BITS)) word |= Number(isOn(cell, flag)) << bit;
  tile.setWord(`LC_${slot}`, word);
  tile.set('NegClk', isOn(cell, 'DFF_ENABLE') && isOn(cell, 'NEG_CLK'));
  tile.set('CarryInSet', isOn(cell, 'CIN_CONST') && isOn(cell, 'CIN_SET'));
}

/** Makes a buffer of the empty cell through which a pip passes its net. Its other pins are open, and read 0. */
export function configureRouteThrough({ configuration, nets }: Writing, pip: number): void {
  const { database } = configuration;
  const entry = present(
    nets.pipInto(database.pipSource(pip)),
    'a route into the cell that it passes through',
  );
  const [x, y, slot, pin] = Array.from(database.wireName(database.pipSource(entry)).matchAll(/\d+/g), Number);
  configuration.tileAt(x, y).setWord(`LC_${slot}`, 1 << TABLE_BITS[1 << pin]);
}

/** By logical pin: the physical one that its route took. Open logical pins get the open physical ones. */
function physicalPins({ configuration: { database }, nets }: Writing, { tile, slot }: PlacedCell): number[] {
  const taken = LUT_INPUTS.map((_, logical) => {
    const wire = database.wireNamed(`X${tile.x}/Y${tile.y}/lutff_${slot}:in_${logical}_lut`);
    const pip = nets.pipInto(present(wire, 'the wire of a LUT pin'));
    return pip === undefined ? undefined : Number(database.wireName(database.pipSource(pip)).at(-1));
  });
  const open = [...LUT_INPUTS.keys()].filter((pin) => !taken.includes(pin));
  return taken.map((pin) => pin ?? present(open.shift(), 'an open pin'));
}
