import { present } from '../../../support/errors.ts';
import { CHIP } from '../routing/chip-database.ts';
import type { ChipDatabase } from '../routing/chip-database.ts';

export const TILE_TYPES = [
  'none',
  'logic',
  'io',
  'ramb',
  'ramt',
  'dsp0',
  'dsp1',
  'dsp2',
  'dsp3',
  'ipcon',
] as const;
export type TileType = (typeof TILE_TYPES)[number];
export const TILE_ROWS = 16;

// The database's tables of configuration bits, in bytes.
const BITS = { tileTypes: 0, selectors: 8, padControls: 16 };
const TILE_TYPE = { bytes: 12, columns: 0, fields: 4 };
const FIELD = { bytes: 12, name: 0, bits: 4 };
const SELECTOR = { bytes: 20, bitCount: 0, cell: 4, position: 8, bits: 10 };
const BEL_SETTINGS = { bytes: 12, bel: 0, entries: 4 };
const BEL_SETTING = { bytes: 12, name: 0, field: 4, position: 8 };
const PAD_CONTROL_BYTES = 6;
const GLOBAL = { bytes: 12, buffer: 0, padBank: 5, padX: 6, padY: 8 };

/** A matrix of configuration bits, some of which have names. */
export class Tile {
  readonly bits: Uint8Array;

  constructor(
    readonly x: number,
    readonly y: number,
    readonly type: TileType,
    readonly columns: number,
    private readonly fields: ReadonlyMap<string, number[]>,
  ) {
    this.bits = new Uint8Array(TILE_ROWS * columns);
  }

  has(field: string): boolean {
    return this.fields.has(field);
  }

  /** Sets every bit of a field, if `isOn`. No bit is ever cleared. */
  set(field: string, isOn = true): void {
    if (isOn) this.setWord(field, -1);
  }

  /** Bit i of `word` goes to bit i of the field. */
  setWord(field: string, word: number): void {
    present(this.fields.get(field), `the field ${field} of a tile`).forEach(
      (bit, index) => (this.bits[bit] |= (word >> index) & 1),
    );
  }
}

/** A bit that lies in no tile. */
export interface ExtraBit {
  bank: number;
  x: number;
  y: number;
}

/** All that a bitstream holds, by tile. It starts with no bit set. */
export class Configuration {
  /** Row by row, from the bottom. */
  readonly tiles: Tile[];
  /** By the lower tile of a block RAM: 16 rows of 256 bits, the least significant first. */
  readonly memories = new Map<Tile, string[]>();
  readonly extraBits: ExtraBit[] = [];
  private readonly tables: number;

  constructor(readonly database: ChipDatabase) {
    const { file, chip, width } = database;
    this.tables = file.follow(chip + CHIP.bits);
    const types = file.records(this.tables + BITS.tileTypes, TILE_TYPE.bytes).map((type) => {
      const columns = file.bytes[type + TILE_TYPE.columns];
      const fields = file.records(type + TILE_TYPE.fields, FIELD.bytes).map((field) => {
        const bits = file
          .records(field + FIELD.bits, 2)
          .map((at) => file.bytes[at] * columns + file.bytes[at + 1]);
        return [file.text(field + FIELD.name), bits] as const;
      });
      return { columns, fields: new Map(fields) };
    });
    this.tiles = file.records(chip + CHIP.tiles, 4).map((entry, index) => {
      const { columns, fields } = types[file.int32(entry)];
      return new Tile(
        index % width,
        Math.floor(index / width),
        TILE_TYPES[file.int32(entry)],
        columns,
        fields,
      );
    });
  }

  tileAt(x: number, y: number): Tile {
    return this.tiles[y * this.database.width + x];
  }

  /** Makes a pip conduct. Those inside a logic cell have no bits: its table stands for them. */
  closePip(pip: number): void {
    const { file } = this.database;
    const { selector, pattern } = this.database.pipSetting(pip);
    const record = file.follow(this.tables + BITS.selectors) + selector * SELECTOR.bytes;
    if (file.int32(record + SELECTOR.cell) >= 0) return;
    const tile = this.tileOf(record + SELECTOR.position);
    const count = file.int32(record + SELECTOR.bitCount);
    for (let index = 0, at = record + SELECTOR.bits; index < count; index++, at += 2)
      tile.bits[file.bytes[at] * tile.columns + file.bytes[at + 1]] |= (pattern >> (count - 1 - index)) & 1;
  }

  /** By name: the tile and field of each setting of a hard block, which lie scattered around it. */
  settingsOf(bel: string): Map<string, { tile: Tile; field: string }> {
    const { file, chip, bels } = this.database;
    const entries = file
      .records(chip + CHIP.belSettings, BEL_SETTINGS.bytes)
      .filter((record) => file.int32(record + BEL_SETTINGS.bel) === bels.get(bel))
      .flatMap((record) => file.records(record + BEL_SETTINGS.entries, BEL_SETTING.bytes));
    return new Map(
      entries.map((entry) => [
        file.text(entry + BEL_SETTING.name),
        { tile: this.tileOf(entry + BEL_SETTING.position), field: file.text(entry + BEL_SETTING.field) },
      ]),
    );
  }

  /** By each bonded pad's site: the tile and index of its input buffer and pull-up, which may be another pad's. */
  padControls(): Map<string, { tile: Tile; index: number }> {
    const { file } = this.database;
    return new Map(
      file.records(this.tables + BITS.padControls, PAD_CONTROL_BYTES).map((record) => {
        const [x, y, z, , , index] = file.bytes.subarray(record, record + PAD_CONTROL_BYTES);
        return [`X${x}/Y${y}/io${z}`, { tile: this.tileOf(record + 3), index }];
      }),
    );
  }

  /** Lets the global buffer in a tile take its own pad in place of the fabric. */
  feedGlobalFromPad(tile: Tile): void {
    const { file, chip } = this.database;
    for (const global of file.records(chip + CHIP.globals, GLOBAL.bytes)) {
      if (this.tileOf(global + GLOBAL.buffer) !== tile) continue;
      const [x, y] = [GLOBAL.padX, GLOBAL.padY].map((field) => file.uint16(global + field));
      this.extraBits.push({ bank: file.bytes[global + GLOBAL.padBank], x, y });
    }
  }

  private tileOf(position: number): Tile {
    const { bytes } = this.database.file;
    return this.tileAt(bytes[position], bytes[position + 1]);
  }
}
