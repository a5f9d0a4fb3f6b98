// From a placed and routed module to its configuration bits, the same ones that nextpnr sets.
import type { YosysModule } from '../../../formats/yosys/document.ts';
import { LOGIC_CELL, PAD_CELL } from '../cell-types.ts';
import type { ChipDatabase } from '../routing/chip-database.ts';
import type { RoutedNets } from '../routing/routed-nets.ts';
import { configureBlock, powerRams } from './blocks.ts';
import { Configuration } from './configuration.ts';
import type { Tile } from './configuration.ts';
import { configureLogicCell, configureRouteThrough, TABLE_BITS } from './logic.ts';
import { configurePads } from './pads.ts';
import { placedCell } from './placed-cell.ts';
import type { Writing } from './placed-cell.ts';

const GLOBAL_NETWORKS = 8;
const SLOTS = 8;

/** By die: the rows whose tiles buffer the global networks into their columns. */
const COLUMN_BUFFER_ROWS: Record<string, number[]> = {
  '384': [],
  '1k': [4, 5, 12, 13],
  '8k': [8, 9, 24, 25],
  '5k': [4, 5, 14, 15, 26, 27],
  u4k: [4, 5, 16, 17],
};
const RAM_BUFFER_ROWS_1K = [3, 5, 11, 13];

/** A hard block's outputs reach the fabric through LUTs that pass on their third pin. */
const PASS_THROUGH = TABLE_BITS.reduce((word, bit, row) => word | (((row >> 2) & 1) << bit), 0);
/** On the 5k die, one tile has this only for the carry out of the DSP below it. */
const CARRY_OUT_TILE = { x: 25, y: 14, dsp: 'X25/Y10/mac16_0' };

export function configure(
  module: YosysModule,
  nets: RoutedNets,
  database: ChipDatabase,
  die: string,
): Configuration {
  const configuration = new Configuration(database);
  const cells = Object.values(module.cells).map((cell) => placedCell(configuration, cell));
  const writing = { configuration, nets, die, cells };
  for (const pip of nets.pips) {
    if (database.passesThroughCell(pip)) configureRouteThrough(writing, pip);
    else configuration.closePip(pip);
  }
  for (const cell of cells) {
    if (cell.type === LOGIC_CELL) configureLogicCell(writing, cell);
    else if (cell.type !== PAD_CELL) configureBlock(writing, cell);
  }
  configurePads(writing);
  powerRams(writing);
  for (const tile of configuration.tiles) {
    enableColumnBuffers(tile, die);
    if (/^(dsp|ipcon)/.test(tile.type)) passBlockOutputs(writing, tile);
  }
  return configuration;
}

function enableColumnBuffers(tile: Tile, die: string): void {
  const rows = die === '1k' && tile.type.startsWith('ram') ? RAM_BUFFER_ROWS_1K : COLUMN_BUFFER_ROWS[die];
  if (!rows.includes(tile.y)) return;
  for (let network = 0; network < GLOBAL_NETWORKS; network++) tile.set(`ColBufCtrl.glb_netwk_${network}`);
}

function passBlockOutputs({ die, cells }: Writing, tile: Tile): void {
  const isCarryOut = die === '5k' && tile.x === CARRY_OUT_TILE.x && tile.y === CARRY_OUT_TILE.y;
  const slots = isCarryOut ? Number(cells.some(({ bel }) => bel === CARRY_OUT_TILE.dsp)) : SLOTS;
  const owner = tile.type === 'ipcon' ? 'IPCON' : `MULT${tile.type.at(-1)}`;
  for (let slot = 0; slot < slots; slot++) {
    tile.setWord(`LC_${slot}`, PASS_THROUGH);
    tile.set(`Cascade.${owner}_LC0${slot}_inmux02_5`);
  }
}
