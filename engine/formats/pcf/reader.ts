// nextpnr's physical constraints: a command to a line, words parted by blanks, and comments from `#` on.
import { InputError } from '../../support/errors.ts';
import { decodeText, quoted } from '../text/text.ts';

export interface Pcf {
  frequencies: { name: string; mhz: number; line: number }[];
}

/** Pins are the placer's business, so `set_io` is passed over. */
export function readPcf(bytes: Uint8Array): Pcf {
  const pcf: Pcf = { frequencies: [] };
  for (const [index, text] of decodeText(bytes)
    .split(/\r\n?|\n/)
    .entries()) {
    const [command, name, frequency = ''] = text.replace(/#.*/s, '').trim().split(/\s+/);
    const where = { place: `line ${index + 1}` };
    if (command === '' || command === 'set_io') continue;
    if (command !== 'set_frequency')
      throw new InputError(where, `${quoted(command)} is no PCF command`, 'Use set_io or set_frequency');
    // As for nextpnr, a unit may follow the number and is not read.
    const mhz = parseFloat(frequency);
    if (!(mhz > 0 && mhz < Infinity))
      throw new InputError(
        where,
        'set_frequency needs a net and a frequency',
        'Write it as in "set_frequency clk 48"',
      );
    pcf.frequencies.push({ name, mhz, line: index + 1 });
  }
  return pcf;
}
