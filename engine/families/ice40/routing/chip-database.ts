import { assert } from '../../../support/errors.ts';
import { PackedFile } from './packed-file.ts';

// The layout of nextpnr 0.8's iCE40 chip database, in bytes.
export const CHIP = {
  width: 0,
  height: 4,
  bels: 12,
  wires: 20,
  pips: 28,
  tiles: 36,
  bits: 44,
  belSettings: 48,
  globals: 72,
};
const BEL = { bytes: 20, name: 0, pins: 8, position: 16 };
const BEL_PIN = { bytes: 12, port: 0, direction: 4, wire: 8 };
const WIRE = { bytes: 52, name: 0, namePosition: 4, uphill: 8, downhill: 16, segments: 32, type: 51 };
const PIP = {
  bytes: 32,
  source: 0,
  target: 4,
  fastDelay: 8,
  slowDelay: 12,
  position: 16,
  pattern: 22,
  selector: 24,
  flags: 28,
};

const FIRST_SPAN_WIRE_TYPE = 11;
const PIP_THROUGH_CELL = 1;
const PIP_BARRED_BY_CARRY = 2;
const PinDirection = { input: 0, output: 1 };

/** The wires and switches of one iCE40 die, read in place from nextpnr's own database. */
export class ChipDatabase {
  readonly file: PackedFile;
  /** Where the record of the whole chip starts. */
  readonly chip: number;
  readonly width: number;
  readonly height: number;
  readonly wireCount: number;
  readonly pipCount: number;

  private readonly wires: number;
  private readonly pips: number;
  /** Names are indexed a tile at a time, since most designs use few tiles. */
  private readonly wiresByTile: number[][] = [];
  private readonly wiresByName = new Map<string, number>();
  private readonly texts = new Map<number, string>();
  private belsByName: Map<string, number> | undefined;

  constructor(bytes: Uint8Array) {
    const file = (this.file = new PackedFile(bytes));
    this.chip = file.follow(0);
    this.width = file.int32(this.chip + CHIP.width);
    this.height = file.int32(this.chip + CHIP.height);
    this.wires = file.follow(this.chip + CHIP.wires);
    this.wireCount = file.lengthOf(this.chip + CHIP.wires);
    this.pips = file.follow(this.chip + CHIP.pips);
    this.pipCount = file.lengthOf(this.chip + CHIP.pips);
    assert(
      this.pips % 4 === 0 && this.pips + this.pipCount * PIP.bytes <= bytes.length,
      'the chip database has the known layout',
    );
    for (let wire = 0; wire < this.wireCount; wire++) {
      const position = this.wires + wire * WIRE.bytes + WIRE.namePosition;
      (this.wiresByTile[bytes[position] * this.height + bytes[position + 1]] ??= []).push(wire);
    }
  }

  wireName(wire: number): string {
    const record = this.wires + wire * WIRE.bytes;
    return `${this.tileName(record + WIRE.namePosition)}/${this.text(record + WIRE.name)}`;
  }

  wireNamed(name: string): number | undefined {
    const known = this.wiresByName.get(name);
    if (known !== undefined) return known;
    const [, x, y] = /^X(\d+)\/Y(\d+)\//.exec(name) ?? [];
    for (const wire of this.wiresByTile[Number(x) * this.height + Number(y)]?.splice(0) ?? [])
      this.wiresByName.set(this.wireName(wire), wire);
    return this.wiresByName.get(name);
  }

  /** True for the long wires that run between tiles. */
  isSpan(wire: number): boolean {
    return this.file.bytes[this.wires + wire * WIRE.bytes + WIRE.type] >= FIRST_SPAN_WIRE_TYPE;
  }

  /** Calls `visit` for each tile in which the wire can be reached. */
  forEachTileOf(wire: number, visit: (x: number, y: number) => void): void {
    const { file } = this;
    const slice = this.wires + wire * WIRE.bytes + WIRE.segments;
    const first = file.follow(slice);
    const end = first + 4 * file.lengthOf(slice);
    for (let segment = first; segment < end; segment += 4)
      visit(file.bytes[segment], file.bytes[segment + 1]);
  }

  /** By the name in `NEXTPNR_BEL`: each site's number. */
  get bels(): ReadonlyMap<string, number> {
    this.belsByName ??= new Map(
      this.file
        .records(this.chip + CHIP.bels, BEL.bytes)
        .map((bel, index) => [`${this.tileName(bel + BEL.position)}/${this.text(bel + BEL.name)}`, index]),
    );
    return this.belsByName;
  }

  /** The wires on a site's pins, in the order in which nextpnr declares those. */
  pinWires(belName: string, direction: keyof typeof PinDirection): number[] {
    const { file } = this;
    const bel = this.bels.get(belName);
    if (bel === undefined) return [];
    return file
      .records(file.follow(this.chip + CHIP.bels) + bel * BEL.bytes + BEL.pins, BEL_PIN.bytes)
      .filter((pin) => file.int32(pin + BEL_PIN.direction) === PinDirection[direction])
      .sort((a, b) => file.int32(a + BEL_PIN.port) - file.int32(b + BEL_PIN.port))
      .map((pin) => file.int32(pin + BEL_PIN.wire));
  }

  /** The pips that can drive a wire. */
  pipsInto(wire: number): Int32Array {
    return this.file.integers(this.wires + wire * WIRE.bytes + WIRE.uphill);
  }

  pipsOutOf(wire: number): Int32Array {
    return this.file.integers(this.wires + wire * WIRE.bytes + WIRE.downhill);
  }

  pipSource(pip: number): number {
    return this.pipField(pip, PIP.source);
  }

  pipTarget(pip: number): number {
    return this.pipField(pip, PIP.target);
  }

  pipDelayPs(pip: number, isFastPart: boolean): number {
    return this.pipField(pip, isFastPart ? PIP.fastDelay : PIP.slowDelay);
  }

  /** The multiplexer that the pip is an input of, and the bits that choose it, the first one highest. */
  pipSetting(pip: number): { selector: number; pattern: number } {
    return {
      selector: this.pipField(pip, PIP.selector),
      pattern: this.file.uint16(this.pips + pip * PIP.bytes + PIP.pattern),
    };
  }

  /** True for the switch that passes a net through the LUT of an empty logic cell. */
  passesThroughCell(pip: number): boolean {
    return (this.pipField(pip, PIP.flags) & PIP_THROUGH_CELL) !== 0;
  }

  /** True for a swap of LUT inputs that would change what the cell's carry logic sees. */
  isBarredByCarry(pip: number): boolean {
    return (this.pipField(pip, PIP.flags) & PIP_BARRED_BY_CARRY) !== 0;
  }

  /** As in `ROUTING`: `X5/Y9/5.9.local_g1_7.->.5.9.lutff_5:in_3`. */
  pipName(pip: number): string {
    const tile = this.tileName(this.pips + pip * PIP.bytes + PIP.position);
    return `${tile}/${this.dottedName(this.pipSource(pip))}.->.${this.dottedName(this.pipTarget(pip))}`;
  }

  /** The pip of that name, which must lead to `target`. */
  pipNamed(name: string, target: number): number | undefined {
    const [, tile, x, y, from] = /^(X\d+\/Y\d+)\/(\d+)\.(\d+)\.(.*?)\.->\./.exec(name) ?? [];
    const source = this.wireNamed(`X${x}/Y${y}/${from}`);
    return this.pipsInto(target).find(
      (pip) =>
        this.pipSource(pip) === source && this.tileName(this.pips + pip * PIP.bytes + PIP.position) === tile,
    );
  }

  private pipField(pip: number, field: number): number {
    return this.file.words[(this.pips + pip * PIP.bytes + field) >> 2];
  }

  private dottedName(wire: number): string {
    const record = this.wires + wire * WIRE.bytes;
    const { bytes } = this.file;
    return `${bytes[record + WIRE.namePosition]}.${bytes[record + WIRE.namePosition + 1]}.${this.text(record + WIRE.name)}`;
  }

  private tileName(position: number): string {
    return `X${this.file.bytes[position]}/Y${this.file.bytes[position + 1]}`;
  }

  private text(pointer: number): string {
    const start = this.file.follow(pointer);
    let text = this.texts.get(start);
    if (text === undefined) this.texts.set(start, (text = this.file.text(pointer)));
    return text;
  }
}
