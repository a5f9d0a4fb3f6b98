// The bitstream that the chip loads, after IceStorm's documentation of the format. The die has four banks, one
// for each corner, and each counts its rows and columns from that corner.
import { TILE_ROWS } from './configuration.ts';
import type { Configuration, Tile } from './configuration.ts';

const Command = {
  data: 0x01,
  bank: 0x11,
  checksum: 0x22,
  oscillator: 0x51,
  width: 0x62,
  height: 0x72,
  offset: 0x82,
  features: 0x92,
};
const Action = { writeTiles: 1, writeRam: 3, resetChecksum: 5, wakeUp: 6 };
const EMPTY_COMMENT = [0xff, 0x00, 0x00, 0xff];
const PREAMBLE = [0x7e, 0xaa, 0x99, 0x7e];
const WARM_BOOT = 0x20;

/** Beyond a bank's last tile lie the columns of the extra bits. */
const EXTRA_COLUMNS = 2;
const RAM_WORD_BITS = 16;
const RAM_WORDS = 256;
const RAM_CHUNK_ROWS = 128;
/** The 5k die's lower banks have this many rows of tiles, which is more than half. */
const LOWER_ROWS_5K = 21;
/** Where the bits of a pad tile on the upper or lower edge lie in its column, which is as wide as the tiles inside. */
const EDGE_COLUMNS = [23, 25, 26, 27, 16, 17, 18, 19, 20, 14, 32, 33, 34, 35, 36, 37, 4, 5];
const EDGE_ROWS = [15, 14, 12, 13, 11, 10, 8, 9, 7, 6, 4, 5, 3, 2, 0, 1];

class Bank {
  readonly bytes: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.bytes = new Uint8Array((width * height) / 8);
  }

  set(x: number, y: number): void {
    const bit = y * this.width + x;
    this.bytes[bit >> 3] |= 0x80 >> (bit & 7);
  }

  rows(first: number, count: number): Uint8Array {
    return this.bytes.subarray((first * this.width) / 8, ((first + count) * this.width) / 8);
  }
}

export function writeBin(configuration: Configuration, die: string): Uint8Array {
  const { tileBanks, ramBanks } = new BankLayout(configuration, die);
  const parts: ArrayLike<number>[] = [];
  const byte = (command: number, value: number): unknown => parts.push([command, value]);
  const word = (command: number, value: number): unknown => parts.push([command, value >> 8, value & 0xff]);
  const data = (action: number, bytes: Uint8Array): unknown =>
    parts.push([Command.data, action], bytes, [0, 0]);
  const isUneven = tileBanks[0].height !== tileBanks[1].height;

  word(Command.features, WARM_BOOT);
  word(Command.width, tileBanks[0].width - 1);
  if (!isUneven) word(Command.height, tileBanks[0].height);
  word(Command.offset, 0);
  tileBanks.forEach((bank, index) => {
    if (isUneven) word(Command.height, bank.height);
    byte(Command.bank, index);
    data(Action.writeTiles, bank.bytes);
  });
  ramBanks.forEach((bank, index) => {
    if (index === 0 && !isUneven) word(Command.width, bank.width - 1);
    if (index === 0) word(Command.height, RAM_CHUNK_ROWS);
    byte(Command.bank, index);
    for (let first = 0; first < bank.height; first += RAM_CHUNK_ROWS) {
      word(Command.offset, first);
      if (isUneven) word(Command.width, bank.width - 1);
      data(Action.writeRam, bank.rows(first, RAM_CHUNK_ROWS));
    }
  });

  const checked = joined([...parts, [Command.checksum]]);
  const checksum = crc16(checked);
  const opening = [...EMPTY_COMMENT, ...PREAMBLE, Command.oscillator, 0, Command.data, Action.resetChecksum];
  return joined([opening, checked, [checksum >> 8, checksum & 0xff, Command.data, Action.wakeUp, 0]]);
}

const joined = (parts: ArrayLike<number>[]): Uint8Array =>
  Buffer.concat(parts.map((part) => new Uint8Array(part)));

/** CRC-16/CCITT. */
function crc16(bytes: Uint8Array): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc;
}

class BankLayout {
  readonly tileBanks: Bank[];
  /** None on a die without RAM. */
  readonly ramBanks: Bank[];
  /** By column of tiles, from the side: where it starts in its bank. One more entry ends the last. */
  private readonly columnStarts = [0];
  private readonly lowerRows: number;

  constructor(
    private readonly configuration: Configuration,
    die: string,
  ) {
    const { width, height } = configuration.database;
    for (let x = 0; x < width / 2; x++)
      this.columnStarts.push(this.columnStarts[x] + configuration.tileAt(x, 1).columns);
    this.lowerRows = die === '5k' ? LOWER_ROWS_5K : height / 2;
    const rowCounts = [0, 1, 2, 3].map((bank) => (bank % 2 === 0 ? this.lowerRows : height - this.lowerRows));
    const hasRam = configuration.tiles.some(({ type }) => type === 'ramb');
    this.tileBanks = rowCounts.map(
      (rows) => new Bank(this.columnStarts[width / 2] + EXTRA_COLUMNS, rows * TILE_ROWS),
    );
    this.ramBanks = hasRam
      ? rowCounts.map((rows) => new Bank(((rows - 1) / 2) * RAM_WORD_BITS, RAM_WORDS))
      : [];

    for (const tile of configuration.tiles) this.addTile(tile);
    for (const { bank, x, y } of configuration.extraBits) this.tileBanks[bank].set(x, y);
    for (const [tile, rows] of configuration.memories) this.addRam(tile, rows.join(''));
  }

  private cornerOf({ x, y }: Tile): { isRight: boolean; isUpper: boolean; bank: number } {
    const [isRight, isUpper] = [x >= this.configuration.database.width / 2, y >= this.lowerRows];
    return { isRight, isUpper, bank: 2 * Number(isRight) + Number(isUpper) };
  }

  private addTile(tile: Tile): void {
    const { width, height } = this.configuration.database;
    const { isRight, isUpper, bank } = this.cornerOf(tile);
    const [inward, upward] = [isRight ? width - 1 - tile.x : tile.x, isUpper ? height - 1 - tile.y : tile.y];
    const [first, last] = [this.columnStarts[inward], this.columnStarts[inward + 1] - 1];
    const isOnEdge = upward === 0;
    const isMirrored = isRight || (tile.type === 'io' && !isOnEdge);
    for (let bit = tile.bits.indexOf(1); bit >= 0; bit = tile.bits.indexOf(1, bit + 1)) {
      const [row, column] = [Math.floor(bit / tile.columns), bit % tile.columns];
      const x = isOnEdge ? EDGE_COLUMNS[column] : column;
      const y = isOnEdge ? EDGE_ROWS[row] : isUpper ? TILE_ROWS - 1 - row : row;
      this.tileBanks[bank].set(isMirrored ? last - x : first + x, upward * TILE_ROWS + y);
    }
  }

  /** The RAMs of a bank stand side by side from the lowest up, with one word of each in a row. */
  private addRam(tile: Tile, bits: string): void {
    const { isUpper, bank } = this.cornerOf(tile);
    const last = ((tile.y - (isUpper ? this.lowerRows : 1)) / 2 + 1) * RAM_WORD_BITS - 1;
    for (let bit = bits.indexOf('1'); bit >= 0; bit = bits.indexOf('1', bit + 1))
      this.ramBanks[bank].set(last - (bit % RAM_WORD_BITS), Math.floor(bit / RAM_WORD_BITS));
  }
}
