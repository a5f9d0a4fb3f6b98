// What the reader takes from nextpnr's database and from its own tables, against IceStorm's text files.
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { BitDatabase } from '../../../../../engine/families/ice40/bitstream/bit-database.ts';
import { columnBufferRow } from '../../../../../engine/families/ice40/bitstream/decoder.ts';
import { MemoryLayout } from '../../../../../engine/families/ice40/bitstream/memory.ts';
import { DIES } from '../../../../../engine/families/ice40/parts.ts';
import { readChipDatabase } from '../../../../../service/tools/ice40/chip-database.ts';

const FOLDER = '/usr/share/fpga-icestorm/chipdb';

/** The sections before the switches: the fields of each heading, and those of its lines. */
function sectionsOf(die) {
  const text = readFileSync(`${FOLDER}/chipdb-${die.name}.txt`, 'latin1');
  const sections = text.slice(0, text.indexOf('\n.net ')).split('\n.').slice(1);
  return sections.map((section) =>
    section
      .trim()
      .split('\n')
      .map((line) => line.split(' ')),
  );
}

describe.skipIf(!process.env.CI && !existsSync(FOLDER)).each(DIES)('the $name die', (die) => {
  test('has every pin of every hard block under its name', () => {
    const text = readFileSync(`${FOLDER}/chipdb-${die.name}.txt`, 'latin1');
    const database = new BitDatabase(readChipDatabase(die.name), new MemoryLayout(die));
    const segmentsOf = (wire) => {
      const start = text.indexOf(`\n.net ${wire}\n`);
      return `${text.slice(start, text.indexOf('\n\n', start))}\n`;
    };
    const blocks = sectionsOf(die).filter(([[kind]]) => kind === 'extra_cell');
    for (const [[, x, y, ...rest], ...lines] of blocks.filter(
      ([heading], index) => blocks.findIndex(([other]) => other.at(-1) === heading.at(-1)) === index,
    )) {
      const bel = database.bels.find(({ site }) =>
        site.startsWith(`X${x}/Y${y}/${rest.at(-1).toLowerCase()}_`),
      );
      const { inputs, outputs } = database.wiresOf(bel);
      for (const [pin, ...segment] of lines.filter((line) =>
        /^\d+ \d+ (?!cbit)[a-z]/.test(line.slice(1).join(' ')),
      ))
        expect(segmentsOf(inputs.get(pin) ?? outputs.get(pin)), `${bel.site} ${pin}`).toContain(
          `\n${segment.join(' ')}\n`,
        );
    }
    expect(blocks.length).toBeGreaterThan(0);
  });

  test.skipIf(die.name === '384')('has its column buffers where the reader looks for them', () => {
    const [, ...buffers] = sectionsOf(die).find(([[kind]]) => kind === 'colbuf');
    expect(
      buffers.map(([, , x, y]) => [x, String(columnBufferRow(die, Number(x), Number(y))), x, y]),
    ).toEqual(buffers);
  });
});
