// Project Trellis's database of what each configuration bit does, as it is installed with ecppack.
import { InputError } from '../../../support/errors.ts';
import type { ChipDatabaseSource } from '../../family.ts';

/** Bits of a tile, each as frame × 256 + bit. One that must be clear is complemented. */
export type BitGroup = number[];

/** A routing multiplexer, or a setting that is one of several words. */
export interface Choice {
  options: Map<string, BitGroup>;
  /** All that any option sets. */
  bits: number[];
  byDefault?: string;
}

export interface TileType {
  /** By the wire that each drives. */
  multiplexers: Map<string, Choice>;
  enums: Map<string, Choice>;
  /** The least significant bit first, both in the groups and in the default. */
  words: Map<string, { groups: BitGroup[]; byDefault: string }>;
}

export interface Tile {
  name: string;
  type: string;
  x: number;
  y: number;
  firstFrame: number;
  firstBit: number;
  frames: number;
  bits: number;
}

export interface Chip {
  /** As Lattice spells it, such as `LFE5U-25F`. */
  name: string;
  idCode: number;
  frames: number;
  bitsPerFrame: number;
}

interface DeviceRecord {
  idcode: string;
  frames: number;
  bits_per_frame: number;
}

interface TileRecord {
  type: string;
  start_frame: number;
  start_bit: number;
  cols: number;
  rows: number;
}

/** Asks `files` for paths within the database, which have a slash unlike the names of dies. */
export class BitDatabase {
  private readonly types = new Map<string, TileType>();
  private readonly grids = new Map<string, Tile[]>();

  constructor(private readonly files: ChipDatabaseSource) {}

  chip(isWanted: (chip: Chip) => boolean): Chip {
    const { families } = JSON.parse(this.text('./devices.json')) as {
      families: { ECP5: { devices: Record<string, DeviceRecord> } };
    };
    const chip = Object.entries(families.ECP5.devices)
      .map(([name, own]) => ({
        name,
        idCode: Number(own.idcode),
        frames: own.frames,
        bitsPerFrame: own.bits_per_frame,
      }))
      .find(isWanted);
    if (chip) return chip;
    throw new InputError(
      {},
      'this configuration is for no ECP5 device',
      'Give the file from nextpnr-ecp5 or ecppack',
    );
  }

  /** In the order of their names, which is the one in which ecppack sets them. */
  tilesOf({ name }: Chip): Tile[] {
    const read = (): Tile[] =>
      Object.entries(JSON.parse(this.text(`ECP5/${name}/tilegrid.json`)) as Record<string, TileRecord>)
        .map(([tile, own]) => {
          const [y, x] = (/R(\d+)C(\d+):/.exec(tile) ?? []).slice(1).map(Number);
          return {
            name: tile,
            type: own.type,
            x,
            y,
            firstFrame: own.start_frame,
            firstBit: own.start_bit,
            frames: own.cols,
            bits: own.rows,
          };
        })
        .sort((a, b) => (a.name < b.name ? -1 : 1));
    const tiles = this.grids.get(name) ?? read();
    this.grids.set(name, tiles);
    return tiles;
  }

  typeOf({ type }: Tile): TileType {
    const parsed = this.types.get(type) ?? parseTileType(this.text(`ECP5/tiledata/${type}/bits.db`));
    this.types.set(type, parsed);
    return parsed;
  }

  private text(path: string): string {
    return Buffer.from(this.files(path)).toString();
  }
}

export function parseBits(words: readonly string[]): BitGroup {
  return words.flatMap((word) => {
    const match = /^(!?)F(\d+)B(\d+)$/.exec(word);
    const bit = Number(match?.[2]) * 256 + Number(match?.[3]);
    return !match ? [] : match[1] ? ~bit : bit;
  });
}

export const bitName = (bit: number): string => `F${bit >> 8}B${bit & 255}`;

function parseTileType(text: string): TileType {
  const type: TileType = { multiplexers: new Map(), enums: new Map(), words: new Map() };
  for (const section of text.replace(/#.*/g, '').split(/^\./m)) {
    const [[kind, name, byDefault], ...rows] = section
      .trim()
      .split(/\r?\n/)
      .map((line) => line.trim().split(/\s+/));
    if (kind === 'config')
      type.words.set(name, { groups: rows.map(parseBits), byDefault: [...byDefault].reverse().join('') });
    if (kind !== 'mux' && kind !== 'config_enum') continue;
    const options = new Map(rows.map(([option, ...bits]) => [option, parseBits(bits)]));
    const bits = [...new Set([...options.values()].flat().filter((bit) => bit >= 0))];
    (kind === 'mux' ? type.multiplexers : type.enums).set(name, { options, bits, byDefault });
  }
  return type;
}
