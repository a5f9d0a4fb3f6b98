// What each configuration bit does, read in place from nextpnr's chip database, which holds Project IceStorm's
// findings. The router reads the same file with other code, so that no slip in either can hide one in the other.
import { assert } from '../../../support/errors.ts';
import type { MemoryLayout } from './memory.ts';
import { cellTypeOf, PIN_NAMES } from './pin-names.ts';

// Sizes and offsets in bytes, as of nextpnr 0.8. A pointer counts from its own position; a list is a pointer and a length.
const CHIP = {
  width: 0,
  bels: 12,
  wires: 20,
  pips: 28,
  grid: 36,
  bits: 44,
  settings: 48,
  packages: 56,
  globals: 72,
};
const BITS = { tiles: 0, switches: 8, padControls: 16 };
const BEL = { size: 20, name: 0, type: 4, pins: 8, x: 16, y: 17, z: 18 };
const BEL_PIN = { size: 12, name: 0, isOutput: 4, wire: 8 };
const BEL_SETTINGS = { size: 12, bel: 0, entries: 4 };
const SETTING = { size: 12, name: 0, bit: 4, x: 8, y: 9 };
const WIRE = { size: 52, name: 0, x: 4, y: 5, uphill: 8 };
const PIP = { size: 32, source: 0, target: 4, pattern: 22, multiplexer: 24 };
const SWITCH = { size: 20, bitCount: 0, x: 8, y: 9, bits: 10 };
const TILE = { size: 12, entries: 4 };
const TILE_ENTRY = { size: 12, name: 0, bits: 4 };
const PAD_CONTROL = { size: 6, pad: 0, control: 3 };
const PACKAGE = { size: 12, name: 0, pins: 4 };
const PACKAGE_PIN = { size: 8, name: 0, bel: 4 };
const GLOBAL = { size: 12, buffer: 0, pad: 2, bank: 5, column: 6, row: 8 };

/** Where the number of the pin stands in the name of its wire. */
const PIN_DIGIT = 'lutff_0:in_'.length;
const ZERO = '0'.charCodeAt(0);

export interface Position {
  x: number;
  y: number;
  z: number;
}

/** A place for a cell. */
export interface Bel extends Position {
  index: number;
  /** As in `NEXTPNR_BEL`. */
  site: string;
  type: string;
}

/** By the name of a pin: its wire. */
export interface BelWires {
  inputs: Map<string, number>;
  outputs: Map<string, number>;
}

export interface GlobalNetwork {
  /** The tile from which the fabric can drive it. */
  buffer: { x: number; y: number };
  pad: Position;
  /** The address of the bit that chooses the pad instead. */
  padBit: number;
}

/** A multiplexer's choice that a bitstream makes. */
export interface ClosedSwitch {
  source: number;
  target: number;
  x: number;
  y: number;
}

export class BitDatabase {
  readonly bels: Bel[];
  readonly wireCount: number;
  readonly globals: GlobalNetwork[];

  private readonly view: DataView;
  private readonly chip: number;
  private readonly bits: number;
  private readonly tileEntries: Map<string, [row: number, column: number][]>[];

  constructor(
    private readonly bytes: Uint8Array,
    readonly layout: MemoryLayout,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.chip = this.follow(0);
    assert(this.int(this.chip + CHIP.width) === layout.die.width, 'the chip database has the known layout');
    this.bits = this.follow(this.chip + CHIP.bits);
    this.wireCount = this.int(this.chip + CHIP.wires + 4);
    this.bels = this.list(this.chip + CHIP.bels, BEL).map((bel, index) => {
      const { x, y, z } = this.position(bel + BEL.x);
      return {
        index,
        x,
        y,
        z,
        site: `X${x}/Y${y}/${this.text(bel + BEL.name)}`,
        type: cellTypeOf(this.int(bel + BEL.type)),
      };
    });
    this.tileEntries = this.list(this.bits + BITS.tiles, TILE).map((tile) => this.entriesOf(tile));
    this.globals = this.list(this.chip + CHIP.globals, GLOBAL).map((global) => {
      const [column, row] = [GLOBAL.column, GLOBAL.row].map((field) =>
        this.view.getUint16(global + field, true),
      );
      const padBit = layout.address(bytes[global + GLOBAL.bank], column, row);
      return {
        buffer: this.position(global + GLOBAL.buffer),
        pad: this.position(global + GLOBAL.pad),
        padBit,
      };
    });
  }

  wiresOf({ index }: Bel): BelWires {
    const wires: BelWires = { inputs: new Map(), outputs: new Map() };
    for (const pin of this.list(this.item(this.chip + CHIP.bels, BEL, index) + BEL.pins, BEL_PIN)) {
      const side = this.int(pin + BEL_PIN.isOutput) ? wires.outputs : wires.inputs;
      side.set(PIN_NAMES[this.int(pin + BEL_PIN.name)], this.int(pin + BEL_PIN.wire));
    }
    return wires;
  }

  /** Like `wiresOf` for one pin, which the bel must have. */
  wireOf({ index }: Bel, name: string): number {
    let pin = this.follow(this.item(this.chip + CHIP.bels, BEL, index) + BEL.pins);
    while (PIN_NAMES[this.int(pin + BEL_PIN.name)] !== name) pin += BEL_PIN.size;
    return this.int(pin + BEL_PIN.wire);
  }

  /** nextpnr lets its router swap a LUT's inputs by switches that the silicon lacks. This is the real pin before them. */
  physicalPin(logicalWire: number, pin: number): number {
    for (let entry = this.follow(this.wire(logicalWire) + WIRE.uphill); ; entry += 4) {
      const source = this.int(this.item(this.chip + CHIP.pips, PIP, this.int(entry)) + PIP.source);
      if (this.bytes[this.follow(this.wire(source) + WIRE.name) + PIN_DIGIT] === ZERO + pin) return source;
    }
  }

  wireName(index: number): string {
    const wire = this.wire(index);
    return `X${this.bytes[wire + WIRE.x]}/Y${this.bytes[wire + WIRE.y]}/${this.text(wire + WIRE.name)}`;
  }

  /** The names of a tile's bits that are no switches. */
  entryNames(x: number, y: number): string[] {
    return [...this.entriesAt(x, y).keys()];
  }

  /** The addresses of such bits, such as `LC_3` or `NegClk`. None if the tile lacks them. */
  tileBits(x: number, y: number, name: string): number[] {
    const { rows, columns } = this.layout.tile(x, y);
    return (
      this.entriesAt(x, y)
        .get(name)
        ?.map(([row, column]) => rows[row] + columns[column]) ?? []
    );
  }

  /** By the name of each parameter of a hard block: the addresses of its bits, the lowest first. */
  parameterBits({ index }: Bel): Map<string, number[]> {
    const parameters = new Map<string, number[]>();
    const own = this.list(this.chip + CHIP.settings, BEL_SETTINGS).find(
      (at) => this.int(at + BEL_SETTINGS.bel) === index,
    );
    for (const entry of own === undefined ? [] : this.list(own + BEL_SETTINGS.entries, SETTING)) {
      const [x, y, bit] = [
        this.bytes[entry + SETTING.x],
        this.bytes[entry + SETTING.y],
        this.text(entry + SETTING.bit),
      ];
      const [address] = ['IpConfig', 'PLL'].flatMap((group) => this.tileBits(x, y, `${group}.${bit}`));
      if (address === undefined) continue;
      const [, name, weight = 0] = /^(.*?)(?:_(\d))?$/.exec(this.text(entry + SETTING.name)) ?? [];
      const addresses = parameters.get(name) ?? [];
      addresses[Number(weight)] = address;
      parameters.set(name, addresses);
    }
    return parameters;
  }

  /** For each bonded pad, where its input buffer and pull-up are switched, which may be in another tile. */
  padControls(): { pad: Position; control: Position }[] {
    return this.list(this.bits + BITS.padControls, PAD_CONTROL).map((entry) => ({
      pad: this.position(entry + PAD_CONTROL.pad),
      control: this.position(entry + PAD_CONTROL.control),
    }));
  }

  /** By the site of a pad: its pin on the package. */
  packagePins(packageName: string): Map<string, string> {
    const packages = this.list(this.chip + CHIP.packages, PACKAGE);
    const own = packages.find((at) => this.text(at + PACKAGE.name) === packageName);
    const pins = own === undefined ? [] : this.list(own + PACKAGE.pins, PACKAGE_PIN);
    return new Map(
      pins.map((pin) => [this.bels[this.int(pin + PACKAGE_PIN.bel)].site, this.text(pin + PACKAGE_PIN.name)]),
    );
  }

  /**
   * The switches that `bits` close. `onExplained` gets each set bit that does so, and each select bit of a
   * multiplexer whose enable bit is clear.
   */
  closedSwitches(bits: Uint8Array, onExplained: (address: number) => void): ClosedSwitch[] {
    const multiplexers = this.follow(this.bits + BITS.switches);
    const patterns = new Uint8Array(this.int(this.bits + BITS.switches + 4));
    const forEachBit = (index: number, visit: (address: number) => void): void => {
      const multiplexer = multiplexers + index * SWITCH.size;
      const { rows, columns } = this.layout.tile(
        this.bytes[multiplexer + SWITCH.x],
        this.bytes[multiplexer + SWITCH.y],
      );
      const first = multiplexer + SWITCH.bits;
      for (let bit = first; bit < first + 2 * this.bytes[multiplexer + SWITCH.bitCount]; bit += 2)
        visit(rows[this.bytes[bit]] + columns[this.bytes[bit + 1]]);
    };
    let pattern = 0;
    const shiftIn = (address: number): void => void (pattern = 2 * pattern + bits[address]);
    for (let index = 0; index < patterns.length; index++) {
      pattern = 0;
      forEachBit(index, shiftIn);
      patterns[index] = pattern;
    }

    // A multiplexer's enable bit is the one that all its choices have set.
    const enables = new Uint8Array(patterns.length).fill(0xff);
    const closed: ClosedSwitch[] = [];
    const pips = this.follow(this.chip + CHIP.pips);
    for (
      let pip = pips, end = pips + PIP.size * this.int(this.chip + CHIP.pips + 4);
      pip < end;
      pip += PIP.size
    ) {
      const index = this.int(pip + PIP.multiplexer);
      if (patterns[index] === 0) continue;
      enables[index] &= this.bytes[pip + PIP.pattern];
      if (patterns[index] !== this.bytes[pip + PIP.pattern]) continue;
      const { x, y } = this.position(multiplexers + index * SWITCH.size + SWITCH.x);
      closed.push({ source: this.int(pip + PIP.source), target: this.int(pip + PIP.target), x, y });
      forEachBit(index, onExplained);
    }
    patterns.forEach((own, index) => {
      const hasEnable = own !== 0 && this.bytes[multiplexers + index * SWITCH.size + SWITCH.bitCount] > 3;
      if (hasEnable && (own & enables[index]) === 0) forEachBit(index, onExplained);
    });
    return closed;
  }

  private entriesOf(tile: number): Map<string, [number, number][]> {
    const bitsOf = (entry: number): [number, number][] =>
      this.list(entry + TILE_ENTRY.bits, { size: 2 }).map((bit) => [this.bytes[bit], this.bytes[bit + 1]]);
    const entries = this.list(tile + TILE.entries, TILE_ENTRY);
    return new Map(entries.map((entry) => [this.text(entry + TILE_ENTRY.name), bitsOf(entry)]));
  }

  private entriesAt(x: number, y: number): Map<string, [number, number][]> {
    return this.tileEntries[
      this.int(this.item(this.chip + CHIP.grid, { size: 4 }, y * this.layout.die.width + x))
    ];
  }

  private wire(index: number): number {
    return this.item(this.chip + CHIP.wires, WIRE, index);
  }

  private int(at: number): number {
    return this.view.getInt32(at, true);
  }

  private follow(pointer: number): number {
    return pointer + this.int(pointer);
  }

  private item(list: number, { size }: { size: number }, index: number): number {
    return this.follow(list) + index * size;
  }

  private list(at: number, record: { size: number }): number[] {
    const items: number[] = [];
    for (let index = 0; index < this.int(at + 4); index++) items.push(this.item(at, record, index));
    return items;
  }

  private position(at: number): Position {
    return { x: this.bytes[at], y: this.bytes[at + 1], z: this.bytes[at + 2] };
  }

  private text(pointer: number): string {
    let text = '';
    for (let at = this.follow(pointer); this.bytes[at] !== 0; at++)
      text += String.fromCharCode(this.bytes[at]);
    return text;
  }
}
