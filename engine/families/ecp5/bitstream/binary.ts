// The bitstream for the programmer: commands that load the configuration frame by frame, then the block RAMs.
import { InputError } from '../../../support/errors.ts';
import type { BitDatabase } from './bit-database.ts';
import { Configuration } from './configuration.ts';

const PREAMBLE = Buffer.from([0xff, 0xff, 0xbd, 0xb3]);

const Command = {
  Dummy: 0xff,
  ResetCrc: 0x3b,
  VerifyId: 0xe2,
  Dictionary: 0x02,
  Frames: 0x82,
  CompressedFrames: 0xb8,
  UserCode: 0xc2,
  RamAddress: 0xf6,
  RamWords: 0xb2,
  Done: 0x5e,
} as const;
/** The commands that change nothing of the design, and the bytes that follow their parameters. */
const OTHER_COMMANDS = new Map([
  [0x22, 4],
  [0x46, 0],
  [0x79, 0],
  [0xa2, 4],
  [0xce, 0],
]);

const CHECKS_CRC = 0x80;
const CRC_ONLY_AT_END = 0x40;
const DUMMY_BYTES = 0x0f;

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x8005 : 0);
  return crc;
});

const preambleAt = (bytes: Uint8Array): number => Buffer.from(bytes.subarray(0, 1024)).indexOf(PREAMBLE);

export const isBinary = (bytes: Uint8Array): boolean => bytes[0] === 0xff && preambleAt(bytes) >= 0;

export function readBinary(bytes: Uint8Array, database: BitDatabase): Configuration {
  return new BinaryReader(bytes, database).run();
}

class BinaryReader {
  private offset: number;
  private crc = 0;
  /** The bits of a compressed frame that were fetched and not yet used. */
  private pending = { bits: 0, count: 0 };
  private dictionary: number[] = [];
  private ramAddress = 0;
  private loaded: Configuration | undefined;
  private hasFrames = false;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly database: BitDatabase,
  ) {
    this.offset = preambleAt(bytes) + PREAMBLE.length;
  }

  run(): Configuration {
    for (;;) {
      while (this.bytes[this.offset] === Command.Dummy) this.offset++;
      const [command, flags, count] = [this.read(1), this.read(1), this.read(2)];
      if (command !== Command.Done) this.obey(command, flags, count);
      else if (this.hasFrames) return this.configuration;
      else throw this.malformed('the bitstream loads no frames');
    }
  }

  private get configuration(): Configuration {
    if (!this.loaded) throw this.malformed('the data come before the device is named');
    return this.loaded;
  }

  private obey(command: number, flags: number, count: number): void {
    if (command === Command.ResetCrc) this.crc = 0;
    else if (command === Command.VerifyId) {
      const wanted = this.read(4);
      this.loaded = new Configuration(
        this.database,
        this.database.chip(({ idCode }) => idCode === wanted),
      );
    } else if (command === Command.Dictionary)
      this.dictionary = Array.from({ length: 8 }, () => this.read(1)).reverse();
    else if (command === Command.Frames || command === Command.CompressedFrames) {
      if (count !== this.configuration.chip.frames)
        throw this.malformed('the bitstream loads only some of the frames');
      this.repeat(flags, count, (index) =>
        this.readFrame(count - 1 - index, command === Command.CompressedFrames),
      );
      this.hasFrames = true;
    } else if (command === Command.RamAddress) this.ramAddress = this.read(4);
    else if (command === Command.RamWords) this.repeat(flags, count, () => this.readRamWords());
    else if (command === Command.UserCode) this.repeat(flags, 1, () => this.read(4));
    else if (OTHER_COMMANDS.has(command)) this.read(OTHER_COMMANDS.get(command) ?? 0);
    else throw this.malformed(`the command 0x${command.toString(16)} is not known`);
  }

  private repeat(flags: number, count: number, readOne: (index: number) => void): void {
    for (let index = 0; index < count; index++) {
      readOne(index);
      this.pending = { bits: 0, count: 0 };
      if (flags & CHECKS_CRC && (!(flags & CRC_ONLY_AT_END) || index === count - 1)) {
        this.read(2);
        if (this.crc !== 0)
          throw this.malformed('the checksum is wrong, so the chip would refuse the bitstream');
      }
      this.read(flags & DUMMY_BYTES);
    }
  }

  /** The last bit comes first, after the padding to whole bytes, or to whole words of 64 bits if compressed. */
  private readFrame(frame: number, isCompressed: boolean): void {
    const { bits, chip } = this.configuration;
    const length = isCompressed ? 8 * Math.ceil(chip.bitsPerFrame / 64) : Math.ceil(chip.bitsPerFrame / 8);
    for (let first = 8 * (length - 1); first >= 0; first -= 8) {
      const byte = isCompressed ? this.readCompressedByte() : this.read(1);
      for (let bit = 0; byte >> bit !== 0 && first + bit < chip.bitsPerFrame; bit++)
        bits[frame * chip.bitsPerFrame + first + bit] = (byte >> bit) & 1;
    }
  }

  /** A prefix code: 0 for zero, 100 for a single bit, 101 for an entry of the dictionary, 11 for the byte itself. */
  private readCompressedByte(): number {
    if (this.readBits(1) === 0) return 0;
    if (this.readBits(1) === 1) return this.readBits(8);
    return this.readBits(1) === 0 ? 1 << this.readBits(3) : this.dictionary[this.readBits(3)];
  }

  private readRamWords(): void {
    for (let word = 0; word < 8; word++, this.ramAddress++)
      this.configuration.memory(this.ramAddress >> 11)[this.ramAddress & 0x7ff] = this.readBits(9);
  }

  private readBits(count: number): number {
    const { pending } = this;
    for (; pending.count < count; pending.count += 8)
      pending.bits = ((pending.bits & 0xff) << 8) | this.read(1);
    pending.count -= count;
    return (pending.bits >> pending.count) & ((1 << count) - 1);
  }

  private read(length: number): number {
    if (this.offset + length > this.bytes.length) throw this.malformed('the bitstream ends too soon');
    let value = 0;
    for (const end = this.offset + length; this.offset < end; this.offset++) {
      const byte = this.bytes[this.offset];
      this.crc = ((this.crc << 8) & 0xffff) ^ CRC_TABLE[(this.crc >> 8) ^ byte];
      value = value * 256 + byte;
    }
    return value;
  }

  private malformed(problem: string): InputError {
    return new InputError({ place: `byte ${this.offset}` }, problem, 'Pack it again with ecppack');
  }
}
