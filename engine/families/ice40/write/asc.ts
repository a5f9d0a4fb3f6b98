import { reversed } from '../../../formats/netlist/truth-table.ts';
import { TILE_ROWS } from './configuration.ts';
import type { Configuration, Tile } from './configuration.ts';

const DIGIT_ZERO = 0x30;

/** IceStorm's text form. `names` gives the net on each wire in use, for tools that show names. */
export function writeAsc(
  { tiles, memories, extraBits }: Configuration,
  die: string,
  names: ReadonlyMap<number, string>,
): Uint8Array {
  const lines = [
    '.comment from Reflop',
    `.device ${die}`,
    ...tiles.filter(({ type }) => type !== 'none').map(tileText),
    ...Array.from(
      memories,
      ([{ x, y }, rows]) => `.ram_data ${x} ${y}\n${rows.map(hexadecimal).join('\n')}\n`,
    ),
    ...extraBits.map(({ bank, x, y }) => `.extra_bit ${bank} ${x} ${y}`),
    ...[...names]
      .sort(([a], [b]) => a - b)
      .map(([wire, name]) => `.sym ${wire} ${name.replace(/[\r\n]/g, ' ')}`),
  ];
  return Buffer.from(`${lines.join('\n')}\n`);
}

function tileText({ x, y, type, columns, bits }: Tile): string {
  const digits = Buffer.from(bits.map((bit) => DIGIT_ZERO + bit)).toString('latin1');
  const rows = Array.from({ length: TILE_ROWS }, (_, row) =>
    digits.slice(row * columns, (row + 1) * columns),
  );
  return `.${type}_tile ${x} ${y}\n${rows.join('\n')}\n`;
}

const hexadecimal = (row: string): string =>
  BigInt(`0b${reversed(row)}`)
    .toString(16)
    .padStart(row.length / 4, '0');
