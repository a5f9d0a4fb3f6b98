// The configuration memory of an iCE40, and where each tile's bits lie in it. The facts are Project IceStorm's.
import { isDeepStrictEqual } from 'node:util';
import type { Die } from '../parts.ts';

export const BANKS = 4;
export const TILE_ROWS = 16;
export const RAM_WORDS = 256;
export const RAM_WORD_BITS = 16;

const TILE_COLUMNS = { pads: 18, ram: 42, logic: 54 };
/** Each bank ends in two columns that belong to no tile. */
const SPARE_COLUMNS = 2;
/** The pad tiles at the top and bottom are scattered over the width of their column. */
const PAD_COLUMNS = [23, 25, 26, 27, 16, 17, 18, 19, 20, 14, 32, 33, 34, 35, 36, 37, 4, 5];
const PAD_ROWS = [15, 14, 12, 13, 11, 10, 8, 9, 7, 6, 4, 5, 3, 2, 0, 1];

/** The address of a tile's bit `B<row>[<column>]` is the sum of an entry of each. */
export interface TileAddresses {
  rows: number[];
  columns: number[];
}

/** The four banks, one for each quarter of the die and mirrored about its middle. */
export class MemoryLayout {
  readonly bankWidth: number;
  /** Of the lower banks. Only on the 5k are the upper ones smaller. */
  readonly bankHeight: number;
  private readonly firstUpperRow: number;
  private readonly columnStarts = [0];
  private readonly tiles: TileAddresses[] = [];

  constructor(readonly die: Die) {
    this.firstUpperRow = die.name === '5k' ? 21 : die.height / 2;
    for (let x = 0; x < die.width / 2; x++)
      this.columnStarts.push(this.columnStarts[x] + this.columnWidth(x));
    this.bankWidth = this.columnStarts[die.width / 2] + SPARE_COLUMNS;
    this.bankHeight = TILE_ROWS * this.firstUpperRow;
  }

  get size(): number {
    return BANKS * this.bankWidth * this.bankHeight;
  }

  address(bank: number, column: number, row: number): number {
    return (bank * this.bankHeight + row) * this.bankWidth + column;
  }

  rowsOf(bank: number): number {
    return bank & 1 ? TILE_ROWS * (this.die.height - this.firstUpperRow) : this.bankHeight;
  }

  hasTile(x: number, y: number): boolean {
    const { width, height } = this.die;
    return x < width && y < height && (x % (width - 1) !== 0 || y % (height - 1) !== 0);
  }

  *positions(): Generator<{ x: number; y: number }> {
    for (let y = 0; y < this.die.height; y++)
      for (let x = 0; x < this.die.width; x++) if (this.hasTile(x, y)) yield { x, y };
  }

  tile(x: number, y: number): TileAddresses {
    return (this.tiles[y * this.die.width + x] ??= this.locate(x, y));
  }

  /** The block RAMs of a bank of the RAM's own memory, by the position of their lower tiles and in its order. */
  ramsOf(bank: number): { x: number; y: number }[] {
    const x = this.die.ramColumns.at(bank >> 1);
    const [first, end] = bank & 1 ? [this.firstUpperRow, this.die.height - 1] : [1, this.firstUpperRow];
    return x === undefined
      ? []
      : Array.from({ length: (end - first) / 2 }, (_, i) => ({ x, y: first + 2 * i }));
  }

  /** In the words of an `.asc` file. */
  describe(address: number): string {
    for (const { x, y } of this.positions()) {
      const { rows, columns } = this.tile(x, y);
      const [row, column] = [
        rows.indexOf(address - (address % this.bankWidth)),
        columns.indexOf(address % this.bankWidth),
      ];
      if (row >= 0 && column >= 0) return `bit B${row}[${column}] of tile X${x}/Y${y}`;
    }
    const row = Math.floor(address / this.bankWidth);
    return `extra bit ${Math.floor(row / this.bankHeight)} ${address % this.bankWidth} ${row % this.bankHeight}`;
  }

  private columnWidth(x: number): number {
    const { width, ramColumns, hasDspSides } = this.die;
    if (x % (width - 1) === 0 && !hasDspSides) return TILE_COLUMNS.pads;
    return ramColumns.includes(x) ? TILE_COLUMNS.ram : TILE_COLUMNS.logic;
  }

  private locate(x: number, y: number): TileAddresses {
    const { width, height } = this.die;
    const [isRight, isUpper] = [x >= width / 2, y >= this.firstUpperRow];
    const left = this.columnStarts[isRight ? width - 1 - x : x];
    const bottom = TILE_ROWS * (isUpper ? height - 1 - y : y);
    const columnWidth = this.columnWidth(x);
    const isScattered = y % (height - 1) === 0;
    const isMirrored = isRight || columnWidth === TILE_COLUMNS.pads;
    const rows = isScattered ? PAD_ROWS : PAD_ROWS.map((_, row) => (isUpper ? TILE_ROWS - 1 - row : row));
    const columns = isScattered ? PAD_COLUMNS : Array.from({ length: columnWidth }, (_, column) => column);
    return {
      rows: rows.map((row) => this.address(2 * Number(isRight) + Number(isUpper), 0, bottom + row)),
      columns: columns.map((column) => left + (isMirrored ? columnWidth - 1 - column : column)),
    };
  }
}

/** All that a bitstream loads into the chip. */
export interface Configuration {
  layout: MemoryLayout;
  /** By address: 0 or 1. */
  bits: Uint8Array;
  /** By `ramKey`: the words of each block RAM that is loaded. */
  rams: Map<string, Uint16Array>;
  allowsWarmBoot: boolean;
}

export const ramKey = ({ x, y }: { x: number; y: number }): string => `${x} ${y}`;

export function sameConfiguration(first: Configuration, second: Configuration): boolean {
  const partsOf = ({ layout, bits, rams, allowsWarmBoot }: Configuration) => [
    layout.die,
    bits,
    rams,
    allowsWarmBoot,
  ];
  return isDeepStrictEqual(partsOf(first), partsOf(second));
}
