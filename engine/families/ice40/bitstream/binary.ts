// A `.bin` file: the commands that the chip itself reads, as Project IceStorm describes them.
import { asBuffer } from '../../../formats/text/text.ts';
import { InputError } from '../../../support/errors.ts';
import { DIES } from '../parts.ts';
import { BANKS, MemoryLayout, RAM_WORD_BITS, RAM_WORDS, ramKey } from './memory.ts';
import type { Configuration } from './memory.ts';

const PREAMBLE = Uint8Array.of(0x7e, 0xaa, 0x99, 0x7e);
const COMMENT_START = 0xff;
const Opcode = {
  Action: 0,
  Bank: 1,
  Crc: 2,
  BootAddress: 4,
  Speed: 5,
  Width: 6,
  Height: 7,
  Offset: 8,
  Boot: 9,
};
const Action = { WriteBits: 1, WriteRams: 3, ResetCrc: 5, WakeUp: 6 };
const WARM_BOOT = 0x20;
const CRC_POLYNOMIAL = 0x1021;
const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? CRC_POLYNOMIAL : 0);
  return crc;
});

export function isBinary(bytes: Uint8Array): boolean {
  const start = asBuffer(bytes).indexOf(PREAMBLE);
  return start === 0 || (start > 0 && bytes[0] === COMMENT_START);
}

/** Rows of one bank, packed with the first bit highest. */
interface Chunk {
  bank: number;
  width: number;
  height: number;
  offset: number;
  data: Uint8Array;
}

export function readBinary(bytes: Uint8Array): Configuration {
  const { bitChunks, ramChunks, allowsWarmBoot } = new CommandReader(bytes).run();
  const [width, height] = [bitChunks[0]?.width, Math.max(...bitChunks.map((own) => own.offset + own.height))];
  const layout = DIES.map((die) => new MemoryLayout(die)).find(
    ({ bankWidth, bankHeight }) => bankWidth === width && bankHeight === height,
  );
  if (!layout) throw damaged('its size is that of no iCE40 that nextpnr knows');
  return { layout, bits: bitsOf(layout, bitChunks), rams: ramsOf(layout, ramChunks), allowsWarmBoot };
}

class CommandReader {
  private readonly bitChunks: Chunk[] = [];
  private readonly ramChunks: Chunk[] = [];
  private readonly frame = { bank: 0, width: 0, height: 0, offset: 0 };
  private allowsWarmBoot = false;
  private position: number;
  private crc = 0;

  constructor(private readonly bytes: Uint8Array) {
    this.position = asBuffer(bytes).indexOf(PREAMBLE) + PREAMBLE.length;
  }

  run() {
    for (;;) {
      const place = `byte ${this.position}`;
      const [command] = this.take(1);
      const [opcode, payload] = [
        command >> 4,
        this.take(command & 15).reduce((sum, byte) => 256 * sum + byte, 0),
      ];
      if (opcode === Opcode.Action && payload === Action.WakeUp) break;
      if (!this.obey(opcode, payload, place)) throw damaged('the chip knows no such command', place);
    }
    return { bitChunks: this.bitChunks, ramChunks: this.ramChunks, allowsWarmBoot: this.allowsWarmBoot };
  }

  private obey(opcode: number, payload: number, place: string): boolean {
    switch (opcode) {
      case Opcode.Action:
        if (payload === Action.ResetCrc) this.crc = 0xffff;
        else if (payload === Action.WriteBits) this.bitChunks.push(this.chunk());
        else if (payload === Action.WriteRams) this.ramChunks.push(this.chunk());
        else return false;
        return true;
      case Opcode.Crc:
        if (this.crc !== 0) throw damaged('the checksum is wrong, so the chip would not start', place);
        return true;
      case Opcode.BootAddress:
        throw new InputError(
          { place },
          'this file holds several bitstreams',
          'Give one of those that icemulti joined',
        );
      case Opcode.Bank:
        this.frame.bank = payload;
        return payload < BANKS;
      case Opcode.Width:
        this.frame.width = payload + 1;
        return true;
      case Opcode.Height:
        this.frame.height = payload;
        return true;
      case Opcode.Offset:
        this.frame.offset = payload;
        return true;
      case Opcode.Boot:
        this.allowsWarmBoot = (payload & WARM_BOOT) !== 0;
        return true;
      default:
        return opcode === Opcode.Speed;
    }
  }

  private chunk(): Chunk {
    const data = this.take(Math.ceil((this.frame.width * this.frame.height) / 8));
    const place = `byte ${this.position}`;
    if (this.take(2).some((byte) => byte !== 0))
      throw damaged('the data does not end where it should', place);
    return { ...this.frame, data };
  }

  private take(count: number): Uint8Array {
    const taken = this.bytes.subarray(this.position, (this.position += count));
    if (taken.length < count) throw damaged('the bitstream is cut off', `byte ${this.bytes.length}`);
    for (const byte of taken) this.crc = ((this.crc << 8) ^ CRC_TABLE[(this.crc >> 8) ^ byte]) & 0xffff;
    return taken;
  }
}

function bitsOf(layout: MemoryLayout, chunks: Chunk[]): Uint8Array {
  const bits = new Uint8Array(layout.size);
  for (let bank = 0; bank < BANKS; bank++) {
    const rows = rowsOf(bank, chunks, layout.bankWidth, layout.rowsOf(bank));
    if (!rows) throw damaged(`bank ${bank} of the configuration is missing`);
    bits.set(rows, layout.address(bank, 0, 0));
  }
  return bits;
}

function ramsOf(layout: MemoryLayout, chunks: Chunk[]): Configuration['rams'] {
  const rams: Configuration['rams'] = new Map();
  for (let bank = 0; bank < BANKS; bank++) {
    const sites = layout.ramsOf(bank);
    const width = RAM_WORD_BITS * sites.length;
    const rows = rowsOf(bank, chunks, width, RAM_WORDS);
    if (!rows) continue;
    sites.forEach((site, index) => {
      const wordAt = (start: number): number =>
        rows.subarray(start, start + RAM_WORD_BITS).reduce((word, bit) => 2 * word + bit);
      const words = Uint16Array.from({ length: RAM_WORDS }, (_, row) =>
        wordAt(row * width + index * RAM_WORD_BITS),
      );
      rams.set(ramKey(site), words);
    });
  }
  return rams;
}

/** A bank's bits, one to a byte. Undefined if the file leaves the bank out. */
function rowsOf(bank: number, chunks: Chunk[], width: number, height: number): Uint8Array | undefined {
  const own = chunks.filter((chunk) => chunk.bank === bank);
  if (own.length === 0) return undefined;
  const [bits, isWritten] = [new Uint8Array(width * height), new Uint8Array(height)];
  for (const chunk of own) {
    if (chunk.width !== width || chunk.offset + chunk.height > height)
      throw damaged(`bank ${bank} has the wrong size`);
    const start = chunk.offset * width;
    for (let i = 0; i < chunk.height * width; i++)
      bits[start + i] = (chunk.data[i >> 3] >> (7 - (i & 7))) & 1;
    isWritten.fill(1, chunk.offset, chunk.offset + chunk.height);
  }
  if (isWritten.includes(0)) throw damaged(`a part of bank ${bank} is missing`);
  return bits;
}

function damaged(problem: string, place?: string): InputError {
  return new InputError({ place }, problem, 'Write the file again with icepack');
}
