import type { BitDatabase, BitGroup, Chip, Choice, Tile } from './bit-database.ts';

/** A block RAM has 2,048 words of 9 bits. */
export const RAM_WORDS = 2048;

/** What a bitstream loads into the chip, and what its bits mean. */
export class Configuration {
  readonly tiles: readonly Tile[];
  /** One byte for each bit, frame after frame. */
  readonly bits: Uint8Array;
  /** By the number that the configuration gives a block RAM. */
  readonly memories = new Map<number, Uint16Array>();

  constructor(
    readonly database: BitDatabase,
    readonly chip: Chip,
  ) {
    this.tiles = database.tilesOf(chip);
    this.bits = new Uint8Array(chip.frames * chip.bitsPerFrame);
  }

  memory(id: number): Uint16Array {
    const words = this.memories.get(id) ?? new Uint16Array(RAM_WORDS);
    this.memories.set(id, words);
    return words;
  }

  isSet(tile: Tile, bit: number): boolean {
    return this.bits[this.indexOf(tile, bit)] === 1;
  }

  /** With `isOn` false, each bit gets the value that the group does not ask for. */
  write(tile: Tile, group: BitGroup, isOn = true): void {
    for (const bit of group) this.bits[this.indexOf(tile, bit < 0 ? ~bit : bit)] = Number(isOn === bit >= 0);
  }

  /** Of the options whose bits are as they ask, the one that asks for the most. */
  chosen(tile: Tile, { options }: Choice): string | undefined {
    let [best, most]: [string | undefined, number] = [undefined, -1];
    for (const [option, group] of options)
      if (group.length > most && this.matches(tile, group)) [best, most] = [option, group.length];
    return best;
  }

  enumOf(tile: Tile, name: string): string | undefined {
    const choice = this.database.typeOf(tile).enums.get(name);
    return choice && this.chosen(tile, choice);
  }

  wordOf(tile: Tile, name: string): number {
    const groups = this.database.typeOf(tile).words.get(name)?.groups ?? [];
    return groups.reduce((word, group, index) => word | (Number(this.matches(tile, group)) << index), 0);
  }

  equals(other: Configuration): boolean {
    const contents = ({ memories }: Configuration): string =>
      [...memories]
        .sort(([a], [b]) => a - b)
        .map(([id, words]) => `${id}:${words.join()}`)
        .join();
    return (
      this.chip.name === other.chip.name &&
      Buffer.compare(this.bits, other.bits) === 0 &&
      contents(this) === contents(other)
    );
  }

  private matches(tile: Tile, group: BitGroup): boolean {
    return group.every((bit) => (bit < 0 ? !this.isSet(tile, ~bit) : this.isSet(tile, bit)));
  }

  private indexOf({ firstFrame, firstBit }: Tile, bit: number): number {
    return (firstFrame + (bit >> 8)) * this.chip.bitsPerFrame + firstBit + (bit & 255);
  }
}
