import { assert } from '../../../support/errors.ts';

// The layout of nextpnr 0.8's iCE40 chip database, in 32-bit words. Pointers count bytes from their own
// position, and a slice is a pointer followed by a length.
const CHIP = { width: 0, height: 1, bels: 3, wires: 5, pips: 7 };
const BEL = { words: 5, name: 0, pins: 2, position: 4 };
const BEL_PIN = { words: 3, direction: 1, wire: 2 };
const WIRE = { words: 13, name: 0, namePosition: 1, segments: 8, type: 12 };
const PIP = { words: 8, source: 0, target: 1, fastDelay: 2, slowDelay: 3, position: 4, flags: 7 };

const FIRST_SPAN_WIRE_TYPE = 11;
const PIP_THROUGH_CELL = 1;
const PIP_BARRED_BY_CARRY = 2;

/** The wires and switches of one iCE40 die, read in place from nextpnr's own database. */
export class ChipDatabase {
  readonly width: number;
  readonly height: number;
  readonly wireCount: number;
  readonly pipCount: number;

  private readonly words: Int32Array;
  private readonly chip: number;
  private readonly wires: number;
  private readonly pips: number;
  private readonly wireNames: string[] = [];
  private readonly wiresByName = new Map<string, number>();
  private readonly belsByName = new Map<string, number>();

  constructor(private readonly bytes: Uint8Array) {
    this.words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
    this.chip = this.follow(0);
    this.width = this.words[this.chip + CHIP.width];
    this.height = this.words[this.chip + CHIP.height];
    this.wires = this.follow(this.chip + CHIP.wires);
    this.wireCount = this.words[this.chip + CHIP.wires + 1];
    this.pips = this.follow(this.chip + CHIP.pips);
    this.pipCount = this.words[this.chip + CHIP.pips + 1];
    assert(
      this.pips + this.pipCount * PIP.words <= this.words.length,
      'the chip database has the known layout',
    );

    for (let wire = 0; wire < this.wireCount; wire++) {
      const record = this.wires + wire * WIRE.words;
      this.wireNames.push(`${this.tileName(record + WIRE.namePosition)}/${this.text(record + WIRE.name)}`);
      this.wiresByName.set(this.wireNames[wire], wire);
    }
    for (const bel of this.records(this.chip + CHIP.bels, BEL.words)) {
      this.belsByName.set(`${this.tileName(bel + BEL.position)}/${this.text(bel + BEL.name)}`, bel);
    }
  }

  wireName(wire: number): string {
    return this.wireNames[wire];
  }

  wireNamed(name: string): number | undefined {
    return this.wiresByName.get(name);
  }

  /** True for the long wires that run between tiles. */
  isSpan(wire: number): boolean {
    return this.words[this.wires + wire * WIRE.words + WIRE.type] >> 24 >= FIRST_SPAN_WIRE_TYPE;
  }

  /** Calls `visit` for each tile in which the wire can be reached. */
  forEachTileOf(wire: number, visit: (x: number, y: number) => void): void {
    for (const segment of this.records(this.wires + wire * WIRE.words + WIRE.segments, 1)) {
      visit(this.bytes[4 * segment], this.bytes[4 * segment + 1]);
    }
  }

  /** The wires on the input pins of the site named as in `NEXTPNR_BEL`. */
  inputWires(belName: string): number[] {
    const bel = this.belsByName.get(belName);
    if (bel === undefined) return [];
    return this.records(bel + BEL.pins, BEL_PIN.words)
      .filter((pin) => this.words[pin + BEL_PIN.direction] === 0)
      .map((pin) => this.words[pin + BEL_PIN.wire]);
  }

  pipSource(pip: number): number {
    return this.words[this.pips + pip * PIP.words + PIP.source];
  }

  pipTarget(pip: number): number {
    return this.words[this.pips + pip * PIP.words + PIP.target];
  }

  pipDelayPs(pip: number, isFastPart: boolean): number {
    return this.words[this.pips + pip * PIP.words + (isFastPart ? PIP.fastDelay : PIP.slowDelay)];
  }

  /** True for the switch that passes a net through the LUT of an empty logic cell. */
  passesThroughCell(pip: number): boolean {
    return (this.words[this.pips + pip * PIP.words + PIP.flags] & PIP_THROUGH_CELL) !== 0;
  }

  /** True for a swap of LUT inputs that would change what the cell's carry logic sees. */
  isBarredByCarry(pip: number): boolean {
    return (this.words[this.pips + pip * PIP.words + PIP.flags] & PIP_BARRED_BY_CARRY) !== 0;
  }

  /** As in `ROUTING`: `X5/Y9/5.9.local_g1_7.->.5.9.lutff_5:in_3`. */
  pipName(pip: number): string {
    const dotted = (wire: number): string => this.wireName(wire).replace(/^X(\d+)\/Y(\d+)\//, '$1.$2.');
    const tile = this.tileName(this.pips + pip * PIP.words + PIP.position);
    return `${tile}/${dotted(this.pipSource(pip))}.->.${dotted(this.pipTarget(pip))}`;
  }

  private follow(pointer: number): number {
    return pointer + this.words[pointer] / 4;
  }

  private records(slice: number, wordsEach: number): number[] {
    const records: number[] = [];
    for (let i = 0; i < this.words[slice + 1]; i++) records.push(this.follow(slice) + i * wordsEach);
    return records;
  }

  private tileName(position: number): string {
    return `X${this.bytes[4 * position]}/Y${this.bytes[4 * position + 1]}`;
  }

  private text(pointer: number): string {
    const start = 4 * pointer + this.words[pointer];
    return String.fromCharCode(...this.bytes.subarray(start, this.bytes.indexOf(0, start)));
  }
}
