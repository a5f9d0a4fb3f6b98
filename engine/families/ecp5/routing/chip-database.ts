import { assert, present } from '../../../support/errors.ts';
import type { ChipDatabaseSource } from '../../family.ts';
import type { Die } from '../parts.ts';

// The layout of nextpnr's ECP5 chip database, which is the same from 0.4 to 0.11, in 32-bit words. Pointers count
// bytes from their own position, and a slice is a pointer followed by a length.
const CHIP = { words: 20, types: 4, tileTypes: 6, globals: 8, tileNames: 16, grades: 18 };
const TILE_NAMES_WORDS = 2;
const TILE_NAME = { words: 2, name: 0, kind: 1 };
const TILE_TYPE = { words: 6, bels: 0, wires: 2, pips: 4 };
const BEL = { words: 5, name: 0, pins: 3 };
const BEL_PIN = { words: 4, offset: 0, wire: 1 };
const WIRE = { words: 8, name: 0, uphill: 2 };
const PIP_LOCATOR = { words: 2, offset: 0, index: 1 };
const PIP = { words: 5, sourceOffset: 0, targetOffset: 1, wires: 2, classAndKind: 3, permutation: 4 };
const GRADE = { words: 4, pipClasses: 2 };
const PIP_CLASS = { words: 4, leastBasePs: 0, basePs: 1, leastFanoutPs: 2, fanoutPs: 3 };
const GLOBAL_INFO_WORDS = 2;

const PERMUTES_LUT = 0x4000;

const low = (word: number): number => (word << 16) >> 16;
const high = (word: number): number => word >> 16;

export interface Pip {
  /** The tile whose bits set it. */
  x: number;
  y: number;
  source: number;
  target: number;
  timingClass: number;
  /** Tells apart the tiles of Project Trellis that share its place. */
  tileKind: number;
  /** It is always on, and takes no bit. */
  isFixed: boolean;
  /** It is no switch: it stands for a LUT's table written with its inputs in another order. */
  isPermutation: boolean;
}

/** A pip's own delay, and what each pip in use on its source wire adds. */
export interface PipDelay {
  basePs: number;
  fanoutPs: number;
  leastBasePs: number;
  leastFanoutPs: number;
}

/** How a tile gets its global networks: from a tap in its row, which a spine in its quadrant drives. */
export interface GlobalFeed {
  tapX: number;
  tapSide: 'L' | 'R';
  quadrant: string;
  /** Only for a tile that is a tap. */
  spineX: number;
  spineY: number;
}

/**
 * Where the database of a die starts in `bytes`, or −1. It begins with the die's size and has only relative
 * pointers, so it can be found and read inside the program that embeds it.
 */
export function findChipDatabase(bytes: Uint8Array, { width, height }: Die): number {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const signature = Buffer.from(Int32Array.of(width, height, width * height).buffer);
  const lengthAt = 4 * (CHIP.tileTypes + 1);
  for (let at = file.indexOf(signature); at >= 0; at = file.indexOf(signature, at + 1))
    if (at + 4 * CHIP.words <= file.length && file.readInt32LE(at + lengthAt) === width * height) return at;
  return -1;
}

let lastRead: ChipDatabase | undefined;

/** One closure reads several designs and bitstreams of the same die, whose database takes a hundred megabytes. */
export function chipDatabaseOf(die: Die, databases: ChipDatabaseSource): ChipDatabase {
  if (lastRead?.width !== die.width) lastRead = new ChipDatabase(databases(die.name), die);
  return lastRead;
}

/** The wires and pips of one die, read in place. Tiles of a type share their records; wires are numbered tile by tile. */
export class ChipDatabase {
  readonly width: number;
  readonly height: number;
  readonly wireCount: number;
  /** By tile, row after row, with one entry more at the end. */
  readonly firstWires: Int32Array;
  readonly wireXs: Uint8Array;
  readonly wireYs: Uint8Array;

  private readonly bytes: Uint8Array;
  private readonly words: Int32Array;
  private readonly chip: number;
  /** By tile: where the record of its type is. */
  private readonly types: Int32Array;
  private readonly texts = new Map<number, string>();
  private readonly namesByType = new Map<number, string[]>();
  private readonly indicesByType = new Map<number, Map<string, number>>();

  constructor(file: Uint8Array, die: Die) {
    const start = findChipDatabase(file, die);
    assert(start >= 0, 'the file holds the chip database');
    const aligned = file.subarray(start % 4);
    this.bytes = aligned.byteOffset % 4 === 0 ? aligned : new Uint8Array(aligned);
    this.words = new Int32Array(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length >> 2);
    this.chip = start >> 2;
    ({ width: this.width, height: this.height } = die);

    const tileCount = this.width * this.height;
    const [types, tileTypes] = [CHIP.types, CHIP.tileTypes].map((field) => this.follow(this.chip + field));
    this.types = this.words
      .slice(tileTypes, tileTypes + tileCount)
      .map((type) => types + type * TILE_TYPE.words);
    this.firstWires = new Int32Array(tileCount + 1);
    this.types.forEach(
      (type, tile) =>
        (this.firstWires[tile + 1] = this.firstWires[tile] + this.words[type + TILE_TYPE.wires + 1]),
    );
    this.wireCount = this.firstWires[tileCount];
    [this.wireXs, this.wireYs] = [0, 1].map(() => new Uint8Array(this.wireCount));
    for (let tile = 0; tile < tileCount; tile++) {
      this.wireXs.fill(tile % this.width, this.firstWires[tile], this.firstWires[tile + 1]);
      this.wireYs.fill(Math.floor(tile / this.width), this.firstWires[tile], this.firstWires[tile + 1]);
    }
  }

  /** The names of a tile's wires. Tiles of one type give the very same array. */
  wireNamesOf(tile: number): readonly string[] {
    const type = this.types[tile];
    let names = this.namesByType.get(type);
    if (!names) {
      names = this.records(type + TILE_TYPE.wires, WIRE.words).map((wire) => this.text(wire + WIRE.name));
      this.namesByType.set(type, names);
    }
    return names;
  }

  /** A wire's name within its tile, such as `H02E0101`. */
  baseName(wire: number): string {
    const tile = this.tileOf(wire);
    return this.wireNamesOf(tile)[wire - this.firstWires[tile]];
  }

  /** As in `ROUTING`: `X5/Y9/H02E0101`. */
  wireName(wire: number): string {
    return `X${this.wireXs[wire]}/Y${this.wireYs[wire]}/${this.baseName(wire)}`;
  }

  wireAt(x: number, y: number, name: string): number | undefined {
    if (!(x >= 0 && x < this.width && y >= 0 && y < this.height)) return undefined;
    const tile = y * this.width + x;
    let indices = this.indicesByType.get(this.types[tile]);
    if (!indices) {
      indices = new Map(this.wireNamesOf(tile).map((own, index) => [own, index]));
      this.indicesByType.set(this.types[tile], indices);
    }
    const index = indices.get(name);
    return index === undefined ? undefined : this.firstWires[tile] + index;
  }

  wireNamed(name: string): number | undefined {
    const [x, y, base] = name.split('/');
    return base === undefined ? undefined : this.wireAt(Number(x.slice(1)), Number(y.slice(1)), base);
  }

  /** The wires on the pins of a site. Pins have no names here, only numbers that differ between versions. */
  belWires(x: number, y: number, name: string): number[] {
    const tile = y * this.width + x;
    const bel = this.records(this.types[tile] + TILE_TYPE.bels, BEL.words).find(
      (own) => this.text(own + BEL.name) === name,
    );
    return (bel === undefined ? [] : this.records(bel + BEL.pins, BEL_PIN.words)).map((pin) =>
      this.wireFrom(tile, this.words[pin + BEL_PIN.offset], this.words[pin + BEL_PIN.wire]),
    );
  }

  /** With `source`, only those that come from that wire. */
  pipsInto(wire: number, source?: number): Pip[] {
    const { words, width } = this;
    const own = this.tileOf(wire);
    const uphill =
      this.follow(this.types[own] + TILE_TYPE.wires) +
      (wire - this.firstWires[own]) * WIRE.words +
      WIRE.uphill;
    const first = this.follow(uphill);
    const end = first + words[uphill + 1] * PIP_LOCATOR.words;
    const pips: Pip[] = [];
    for (let locator = first; locator < end; locator += PIP_LOCATOR.words) {
      const tile = this.tileFrom(own, words[locator + PIP_LOCATOR.offset]);
      const pip =
        this.follow(this.types[tile] + TILE_TYPE.pips) + words[locator + PIP_LOCATOR.index] * PIP.words;
      const from = this.wireFrom(tile, words[pip + PIP.sourceOffset], low(words[pip + PIP.wires]));
      if (source !== undefined && from !== source) continue;
      const classAndKind = words[pip + PIP.classAndKind];
      pips.push({
        x: tile % width,
        y: Math.floor(tile / width),
        source: from,
        target: wire,
        timingClass: low(classAndKind),
        tileKind: high(classAndKind) & 0xff,
        isFixed: classAndKind >> 24 !== 0,
        isPermutation: (words[pip + PIP.permutation] & PERMUTES_LUT) !== 0,
      });
    }
    return pips;
  }

  /** Visits the millions of pips that are switches, and makes no object for any. */
  forEachSwitch(visit: (source: number, target: number, timingClass: number) => void): void {
    const { words } = this;
    for (let tile = 0; tile < this.types.length; tile++) {
      const first = this.follow(this.types[tile] + TILE_TYPE.pips);
      const end = first + words[this.types[tile] + TILE_TYPE.pips + 1] * PIP.words;
      for (let pip = first; pip < end; pip += PIP.words) {
        if (words[pip + PIP.permutation] & PERMUTES_LUT) continue;
        visit(
          this.wireFrom(tile, words[pip + PIP.sourceOffset], low(words[pip + PIP.wires])),
          this.wireFrom(tile, words[pip + PIP.targetOffset], high(words[pip + PIP.wires])),
          low(words[pip + PIP.classAndKind]),
        );
      }
    }
  }

  /** As in `ROUTING`: `X5/Y9/-1_0_H02E0501->0_0_A0`. */
  pipName({ x, y, source, target }: Pip): string {
    const end = (wire: number): string =>
      `${this.wireXs[wire] - x}_${this.wireYs[wire] - y}_${this.baseName(wire)}`;
    return `X${x}/Y${y}/${end(source)}->${end(target)}`;
  }

  /** The tile of Project Trellis that holds a pip's bits, as in `R10C19:PLC2`. */
  tileNameOf({ x, y, tileKind }: Pick<Pip, 'x' | 'y' | 'tileKind'>): string {
    const names = this.follow(this.chip + CHIP.tileNames) + (y * this.width + x) * TILE_NAMES_WORDS;
    const record = this.records(names, TILE_NAME.words).find(
      (own) => low(this.words[own + TILE_NAME.kind]) === tileKind,
    );
    return this.text(present(record, 'the tile of a pip') + TILE_NAME.name);
  }

  /** By timing class. */
  pipDelays(grade: number): PipDelay[] {
    const table = this.records(this.chip + CHIP.grades, GRADE.words)[grade];
    return this.records(table + GRADE.pipClasses, PIP_CLASS.words).map((record) => ({
      basePs: this.words[record + PIP_CLASS.basePs],
      fanoutPs: this.words[record + PIP_CLASS.fanoutPs],
      leastBasePs: this.words[record + PIP_CLASS.leastBasePs],
      leastFanoutPs: this.words[record + PIP_CLASS.leastFanoutPs],
    }));
  }

  globalFeed(x: number, y: number): GlobalFeed {
    const record = this.follow(this.chip + CHIP.globals) + (y * this.width + x) * GLOBAL_INFO_WORDS;
    const [tap, spine] = [this.words[record], this.words[record + 1]];
    return {
      tapX: low(tap),
      tapSide: (tap >> 16) & 0xff ? 'R' : 'L',
      quadrant: ['UL', 'UR', 'LL', 'LR'][tap >> 24],
      spineX: high(spine),
      spineY: low(spine),
    };
  }

  private tileOf(wire: number): number {
    return this.wireYs[wire] * this.width + this.wireXs[wire];
  }

  private tileFrom(tile: number, offset: number): number {
    return tile + low(offset) + high(offset) * this.width;
  }

  private wireFrom(tile: number, offset: number, index: number): number {
    return this.firstWires[this.tileFrom(tile, offset)] + index;
  }

  private follow(pointer: number): number {
    return pointer + (this.words[pointer] >> 2);
  }

  private records(slice: number, wordsEach: number): number[] {
    const records: number[] = [];
    for (let i = 0; i < this.words[slice + 1]; i++) records.push(this.follow(slice) + i * wordsEach);
    return records;
  }

  private text(pointer: number): string {
    const start = 4 * pointer + this.words[pointer];
    let text = this.texts.get(start);
    if (text === undefined) {
      text = String.fromCharCode(...this.bytes.subarray(start, this.bytes.indexOf(0, start)));
      this.texts.set(start, text);
    }
    return text;
  }
}
