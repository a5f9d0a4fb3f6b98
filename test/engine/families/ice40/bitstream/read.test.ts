import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { ICE40_BITSTREAMS } from '../../../../../engine/families/ice40/bitstream/format.ts';
import {
  bitstreamDesign,
  compare,
  EditableAsc,
  fileIn,
  NATIVE_TOOLS,
  place,
} from '../../../../support/bitstreams.ts';
import { lacks } from '../../../../support/environment.ts';

const moduleOf = (document) => Object.values(document.modules)[0];

function edited({ name, bytes }, edit) {
  const document = JSON.parse(bytes);
  edit(moduleOf(document));
  return { name, bytes: Buffer.from(JSON.stringify(document)) };
}

const DESIGNS = {
  pads: ['pads.v', 'lp384', 'qn32', { pins: { clk: 8 } }],
  'pads of an Ultra': ['pads.v', 'u4k', 'sg48', { pins: { clk: 35 } }],
  blocks: ['blocks.v', 'hx1k', 'tq144'],
  'blocks of the largest die': ['blocks.v', 'hx8k', 'ct256'],
  'blocks of an UltraPlus': ['blocks.v', 'up5k', 'sg48', { define: 'ULTRA' }],
  pins: ['pins.v', 'hx1k', 'tq144', { pins: { clk: 49, pair: 8, d: 78, q: 99 } }],
  'pins of an UltraPlus': ['pins.v', 'up5k', 'sg48', { pins: { clk: 35, pair: 47, d: 12, q: 11 } }],
};

describe.skipIf(lacks(...NATIVE_TOOLS))("nextpnr's bitstreams", () => {
  const folders = {};
  const file = (design, extension) => fileIn(folders[design], `placed.${extension}`);
  beforeAll(() => {
    for (const [name, [source, ...rest]] of Object.entries(DESIGNS))
      folders[name] = place(bitstreamDesign(source), ...rest);
  });

  test.each(Object.keys(DESIGNS))(
    '%s: the design, its text and its binary are all equivalent',
    async (design) => {
      expect(await compare(file(design, 'json'), file(design, 'bin'))).toEqual({
        verdict: 'equivalent',
        said: '',
      });
      expect(await compare(file(design, 'asc'), file(design, 'bin'))).toEqual({
        verdict: 'equivalent',
        said: '',
      });
      expect(ICE40_BITSTREAMS.areAlike(file(design, 'asc').bytes, file(design, 'bin').bytes)).toBe(true);
    },
  );

  test('another placement on the same pins is equivalent, and one on other pins is not', async () => {
    const { pins } = DESIGNS.pins[3];
    const placedAgain = (own) =>
      fileIn(
        place(bitstreamDesign('pins.v'), 'hx1k', 'tq144', { pins: own, args: ['--seed', '7'] }),
        'placed.bin',
      );
    const moved = await compare(file('pins', 'json'), placedAgain({ ...pins, q: 98 }));
    expect(moved.verdict).toBe('different');
    expect(moved.said).toMatch(/q on pin 99: PIN_TYPE\[5:2\] is 0110 in placed.json, and 0000 in placed.bin/);
    expect((await compare(file('pins', 'json'), placedAgain(pins))).verdict).toBe('equivalent');
  });

  test.each([
    ['blocks', 'ICESTORM_RAM', 'INIT_F', '1', /word 240 is 0x1 in placed.json, and 0x5/],
    ['blocks', 'ICESTORM_RAM', 'NEG_CLK_W', '1', /NEG_CLK_W is 1/],
    ['blocks', 'ICESTORM_PLL', 'DIVF', '111110', /DIVF is 62 in placed.json, and 63/],
    ['blocks of an UltraPlus', 'ICESTORM_DSP', 'B_SIGNED', '0', /B_SIGNED is 0/],
    ['blocks of an UltraPlus', 'ICESTORM_HFOSC', 'CLKHF_DIV', '0b01', /CLKHF_DIV is 1 in placed.json, and 2/],
    ['blocks of an UltraPlus', 'SB_RGBA_DRV', 'RGB1_CURRENT', '0b000001', /RGB1_CURRENT is 1/],
    [
      'pins of an UltraPlus',
      'SB_IO',
      'PULLUP',
      '0',
      /d on pin 12: the pull-up is off in placed.json, and 6P8K/,
    ],
    [
      'pins',
      'SB_IO',
      'IO_STANDARD',
      'SB_LVCMOS',
      /the input is single-ended in placed.json, and differential/,
    ],
    ['pins', 'SB_IO', 'NEG_TRIGGER', '0', /NEG_TRIGGER is 0/],
  ])('%s: another %s %s is a difference', async (design, type, parameter, value, said) => {
    const changed = edited(file(design, 'json'), ({ cells }) => {
      for (const cell of Object.values(cells)) if (cell.type === type) cell.parameters[parameter] = value;
    });
    expect(await compare(changed, file(design, 'bin'))).toEqual({
      verdict: 'different',
      said: expect.stringMatching(said),
    });
  });

  test.each([
    ['ICESTORM_DSP', 'A_3', 'A_4'],
    ['ICESTORM_SPRAM', 'SLEEP', 'WREN'],
    ['ICESTORM_RAM', 'WCLK', 'RCLK'],
    ['SB_WARMBOOT', 'BOOT', 'S0'],
  ])('%s with %s and %s exchanged differs at them', async (type, one, other) => {
    const changed = edited(file('blocks of an UltraPlus', 'json'), ({ cells }) => {
      const { connections } = Object.values(cells).find((cell) => cell.type === type);
      [connections[one], connections[other]] = [connections[other], connections[one]];
    });
    const { said } = await compare(changed, file('blocks of an UltraPlus', 'bin'));
    expect(said).toMatch(new RegExp(`/(${one}|${other})`));
  });

  test('the routing in the design has no say', async () => {
    const unrouted = edited(file('pads', 'json'), ({ netnames }) => {
      for (const { attributes } of Object.values(netnames)) delete attributes.ROUTING;
    });
    expect((await compare(unrouted, file('pads', 'bin'))).verdict).toBe('equivalent');
  });

  describe('with bits changed', () => {
    const withFlips = (design, choose) => {
      const asc = new EditableAsc(file(design, 'asc').bytes);
      return compare(file(design, 'json'), asc.flipped(choose(asc)));
    };
    const logicTiles = (asc) => [...asc.sections.keys()].filter((heading) => heading.startsWith('.logic'));

    test('column buffers that are off leave the clock without a driver', async () => {
      const places = [[0, 1], ...[1, 5, 7, 9, 11, 13, 15].map((row) => [row, 2])];
      const columnBuffers = (asc) =>
        logicTiles(asc)
          .flatMap((tile) => places.map((place) => asc.bitAt(tile, ...place)))
          .filter((bit) => asc.isSet(bit));
      expect((await withFlips('blocks', columnBuffers)).said).toMatch(
        /clk has no driver, as a column buffer is off/,
      );
    });

    test('a global network that nothing feeds is no driver', async () => {
      // This bit alone takes a tile's reset from the first network, which the design does not use.
      const resets = (asc) =>
        logicTiles(asc)
          .map((tile) => asc.bitAt(tile, 14, 1))
          .filter((bit) => !asc.isSet(bit));
      expect((await withFlips('pads', resets)).said).toMatch(/lutff_global:s_r has no driver in flipped.asc/);
    });

    test('two cells on one wire are a difference, even where nothing reads it', async () => {
      // In every logic tile, these bits put the LUTs' outputs on long wires, which neighbouring tiles share.
      const everyOutput = (asc) =>
        logicTiles(asc)
          .flatMap((tile) => asc.bitsOf(tile))
          .filter((bit) => bit.column > 50 && !asc.isSet(bit));
      expect((await withFlips('pads', everyOutput)).said).toMatch(
        /wire X\d+\/Y\d+\/sp\w+ has two drivers in flipped.asc/,
      );
    });

    test('a bit with no known meaning is a difference, unless both bitstreams have it', async () => {
      const asc = file('pads', 'asc');
      const odd = { name: 'odd.asc', bytes: Buffer.concat([asc.bytes, Buffer.from('.extra_bit 2 181 3\n')]) };
      expect((await compare(asc, odd)).said).toBe(
        'extra bit 2 181 3 is set with no known meaning in odd.asc',
      );
      expect((await compare(odd, odd)).verdict).toBe('equivalent');
      expect(ICE40_BITSTREAMS.areAlike(odd.bytes, file('pads', 'bin').bytes)).toBe(false);
    });

    test('the LUTs beside a DSP must pass its outputs on', async () => {
      const { said } = await withFlips('blocks of an UltraPlus', (asc) => [
        asc.bitAt('.dsp0_tile 0 5', 2, 50),
      ]);
      expect(said).toMatch(/LUT 1 of tile X0\/Y5 does not pass its input on/);
    });

    test('a warm boot that is switched off matters only to a design that has one', async () => {
      const disabled = (design) => ({
        name: 'cold.asc',
        bytes: Buffer.concat([file(design, 'asc').bytes, Buffer.from('.warmboot disabled\n')]),
      });
      expect((await compare(file('blocks', 'json'), disabled('blocks'))).said).toMatch(
        /the warm boot is unset in placed.json, and disabled/,
      );
      expect((await compare(file('pads', 'json'), disabled('pads'))).verdict).toBe('equivalent');
    });
  });

  describe('odd files', () => {
    const asText = (edit) => ({
      name: 'odd.asc',
      bytes: Buffer.from(edit(file('pads', 'asc').bytes.toString())),
    });
    const asBinary = (edit) => ({ name: 'odd.bin', bytes: edit(Buffer.from(file('pads', 'bin').bytes)) });

    test.each([
      [
        'Windows line ends and a byte-order mark',
        () => asText((text) => `\ufeff${text.replaceAll('\n', '\r\n')}`),
      ],
      ['a comment of several lines', () => asText((text) => `.comment\nmade\nby hand\n${text}`)],
      ['gzip', () => asBinary(gzipSync)],
      [
        'the padding of a flash memory',
        () => asBinary((bytes) => Buffer.concat([bytes, Buffer.alloc(999, 0xff)])),
      ],
    ])('%s is read', async (_, make) => {
      expect((await compare(make(), file('pads', 'json'))).verdict).toBe('equivalent');
    });

    test.each([
      [/odd.bin: byte \d+: the checksum is wrong/, () => asBinary((bytes) => bytes.fill(0x55, 900, 901))],
      [/odd.bin: byte 3000: the bitstream is cut off/, () => asBinary((bytes) => bytes.subarray(0, 3000))],
      [
        /odd.asc: line \d+: this is no row of 54 bits/,
        () => asText((text) => text.replace(/^([01]{53})[01]$/m, '$1')),
      ],
      [
        /odd.asc: the file lacks \d+ of the die's tiles/,
        () => asText((text) => text.slice(0, text.indexOf('.logic_tile 1 5'))),
      ],
      [
        /odd.asc: line 2: "lm4k" is no iCE40 that nextpnr knows/,
        () => asText((text) => text.replace('.device 384', '.device lm4k')),
      ],
    ])('%s', async (message, make) => {
      await expect(compare(file('pads', 'json'), make())).rejects.toThrow(message);
    });

    test('a design that is not placed is refused with the cure, and another die is different', async () => {
      await expect(compare(fileIn(folders.pads, 'synth.json'), file('pads', 'bin'))).rejects.toThrow(
        /synth.json.*no device is named.*--write/,
      );
      expect((await compare(file('pads', 'json'), file('pins', 'bin'))).said).toMatch(
        /die is 384 in placed.json, and 1k/,
      );
    });
  });
});
