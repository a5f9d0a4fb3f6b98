// Lattice's preference file: statements that end in a semicolon, and comments from `#` or `//` on.
import { InputError } from '../../support/errors.ts';
import { decodeText, quoted } from '../text/text.ts';

export interface Lpf {
  frequencies: { name: string; mhz: number; line: number }[];
}

const UNITS_MHZ = new Map([
  ['MHZ', 1],
  ['KHZ', 1e-3],
  ['HZ', 1e-6],
]);
const FREQUENCY = /^FREQUENCY\s+(?:PORT|NET)\s+(?:"([^"]*)"|(\S+))\s+([\d.]+(?:e[-+]?\d+)?)\s*([a-z]+)\b/i;
/** The statements of other tools' files, which would otherwise pass as preferences that Reflop has no use for. */
const FOREIGN = /^(set_io|set_frequency|set_property|create_clock)\b/i;

/** Pins and their options are the placer's business, so all but `FREQUENCY` is passed over. */
export function readLpf(bytes: Uint8Array): Lpf {
  const text = decodeText(bytes)
    .replace(/\r\n?/g, '\n')
    .replace(/(#|\/\/).*/g, '');
  const lpf: Lpf = { frequencies: [] };
  const statements = text.split(';');
  let linesBefore = 0;
  for (const [index, raw] of statements.entries()) {
    const statement = raw.trim();
    const line = 1 + linesBefore + newlinesIn(raw.slice(0, raw.indexOf(statement)));
    const refusal = (problem: string, cure: string): InputError =>
      new InputError({ place: `line ${line}` }, problem, cure);
    linesBefore += newlinesIn(raw);
    if (FOREIGN.test(statement))
      throw refusal(
        `${quoted(statement.split(/\s/)[0])} is no LPF statement`,
        'Give the file that nextpnr takes with --lpf',
      );
    if (statement !== '' && index === statements.length - 1)
      throw refusal('the last statement has no end', 'End it with a semicolon');
    if (!/^FREQUENCY\b/i.test(statement)) continue;

    const [, inQuotes, bare, number, unit = ''] = FREQUENCY.exec(statement) ?? [];
    const mhz = Number(number) * (UNITS_MHZ.get(unit.toUpperCase()) ?? NaN);
    if (!(mhz > 0 && mhz < Infinity))
      throw refusal(
        'FREQUENCY needs a port or net, a frequency and its unit',
        'Write it as in \'FREQUENCY PORT "clk" 25 MHZ;\'',
      );
    lpf.frequencies.push({ name: inQuotes ?? bare, mhz, line });
  }
  return lpf;
}

const newlinesIn = (text: string): number => text.split('\n').length - 1;
