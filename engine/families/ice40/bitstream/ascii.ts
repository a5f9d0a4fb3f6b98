// An `.asc` file: Project IceStorm's text form of a bitstream. Its names of nets are comments, and are not read.
import { asBuffer, decodeText, quoted } from '../../../formats/text/text.ts';
import { InputError } from '../../../support/errors.ts';
import { DIES } from '../parts.ts';
import { BANKS, MemoryLayout, RAM_WORDS, ramKey, TILE_ROWS } from './memory.ts';
import type { Configuration } from './memory.ts';

const HEAD_BYTES = 2 ** 16;
const TILE = /^\.(io|logic|ram[bt]|dsp[0-3]|ipcon)_tile$/;
const WORDS_PER_LINE = 16;
const RAM_LINE = /^[\da-f]{64}$/i;
const ONE = '1'.charCodeAt(0);

export function isAscii(bytes: Uint8Array): boolean {
  const head = asBuffer(bytes).toString('latin1', 0, HEAD_BYTES).replaceAll('\0', '');
  // Other families' text starts alike, but names a part where this names a die.
  return /^[\s\x80-\xff]*\.(comment|device)\b/.test(head) && /\.device\s+(384|\w*\dk)\s/.test(head);
}

export function readAscii(bytes: Uint8Array): Configuration {
  return new AsciiReader(decodeText(bytes).split('\n')).run();
}

class AsciiReader {
  private readonly configuration: Configuration;
  private readonly readTiles = new Set<string>();
  /** How many lines have been taken, and so the number of the last. */
  private taken: number;

  constructor(private readonly lines: string[]) {
    this.taken = 1 + lines.findIndex((line) => /^\s*\.device\b/.test(line));
    if (this.taken === 0) throw damaged('there is no .device line');
    const [, name = ''] = lines[this.taken - 1].trim().split(/\s+/);
    const die = DIES.find((own) => own.name === name);
    if (!die) throw this.damaged(`${quoted(name)} is no iCE40 that nextpnr knows`);
    const layout = new MemoryLayout(die);
    const sites = Array.from({ length: BANKS }, (_, bank) => layout.ramsOf(bank)).flat();
    const rams = new Map(sites.map((site) => [ramKey(site), new Uint16Array(RAM_WORDS)]));
    this.configuration = { layout, bits: new Uint8Array(layout.size), rams, allowsWarmBoot: true };
    this.taken = 0;
  }

  run(): Configuration {
    const { lines, configuration } = this;
    let isComment = false;
    while (this.taken < lines.length) {
      const line = this.next();
      if (line === '' || line.startsWith('.sym') || (isComment && !line.startsWith('.'))) continue;
      const [command, ...fields] = line.split(/\s+/);
      isComment = command === '.comment';
      if (TILE.test(command)) this.readTile(fields);
      else if (command === '.ram_data') this.readRam(fields);
      else if (command === '.extra_bit') this.readExtraBit(fields);
      else if (command === '.warmboot') configuration.allowsWarmBoot = fields[0] === 'enabled';
      else if (!isComment && !(command === '.device' && fields[0] === configuration.layout.die.name))
        throw this.damaged(`no statement here starts with ${quoted(command)}`);
    }
    const { width, height } = configuration.layout.die;
    const missing = width * height - 4 - this.readTiles.size;
    if (missing > 0) throw damaged(`the file lacks ${missing} of the die's tiles`);
    return configuration;
  }

  private readTile(fields: string[]): void {
    const { layout, bits } = this.configuration;
    const [x, y] = this.numbers(fields, 2);
    if (!layout.hasTile(x, y)) throw this.damaged(`the die has no tile ${x} ${y}`);
    if (this.readTiles.has(`${x} ${y}`)) throw this.damaged(`tile ${x} ${y} is given twice`);
    this.readTiles.add(`${x} ${y}`);
    const { rows, columns } = layout.tile(x, y);
    for (let row = 0; row < TILE_ROWS; row++) {
      const line = this.next();
      if (line.length !== columns.length || /[^01]/.test(line))
        throw this.damaged(`this is no row of ${columns.length} bits`);
      for (let column = 0; column < line.length; column++)
        if (line.charCodeAt(column) === ONE) bits[rows[row] + columns[column]] = 1;
    }
  }

  private readRam(fields: string[]): void {
    const [x, y] = this.numbers(fields, 2);
    const words = this.configuration.rams.get(ramKey({ x, y }));
    if (!words) throw this.damaged(`the die has no RAM at ${x} ${y}`);
    for (let first = 0; first < RAM_WORDS; first += WORDS_PER_LINE) {
      const line = this.next();
      if (!RAM_LINE.test(line)) throw this.damaged('this is no row of 64 hexadecimal digits');
      for (let word = 0; word < WORDS_PER_LINE; word++)
        words[first + word] |= parseInt(line.slice(60 - 4 * word, 64 - 4 * word), 16);
    }
  }

  private readExtraBit(fields: string[]): void {
    const { layout, bits } = this.configuration;
    const [bank, column, row] = this.numbers(fields, 3);
    if (bank >= BANKS || column >= layout.bankWidth || row >= layout.rowsOf(bank))
      throw this.damaged('the die has no such bit');
    bits[layout.address(bank, column, row)] = 1;
  }

  private numbers(fields: string[], count: number): number[] {
    if (fields.length === count && fields.every((field) => /^\d+$/.test(field))) return fields.map(Number);
    throw this.damaged(`this statement needs ${count} whole numbers`);
  }

  private next(): string {
    return this.lines[this.taken++]?.trim() ?? '';
  }

  private damaged(problem: string): InputError {
    return damaged(problem, `line ${Math.min(this.taken, this.lines.length)}`);
  }
}

function damaged(problem: string, place?: string): InputError {
  return new InputError({ place }, problem, "Write the file again with nextpnr's --asc");
}
