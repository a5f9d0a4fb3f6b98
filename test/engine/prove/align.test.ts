import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { prove } from '../../../engine/prove/prove.ts';
import { readInput } from '../../../service/io/files.ts';
import { loadNetlist, loadNetlistPair, netlistBytes } from '../../../service/io/load-netlist.ts';
import { implement } from '../../../service/tools/implement.ts';
import { corpus, lacks, ROOT } from '../../support/environment.ts';
import { fileOf, yosysJson } from '../../support/netlist-files.ts';

async function verdictOn(first, second) {
  const [a, b] = await loadNetlistPair([first, second]);
  const outcome = await prove(a.netlist, b.netlist, { effortLimit: 1000 });
  return { verdict: outcome.verdict, reason: outcome.reason, notes: [...a.notes, ...b.notes].join(' ') };
}

describe('a design with every kind of pad and hard block', () => {
  const verilog = fileOf('hard blöcks; x.v', readFileSync(join(ROOT, 'test', 'fixtures', 'hard_blocks.v')));
  let synthesised, placed;

  beforeAll(async () => {
    const pcf = fileOf(
      'pins.pcf',
      Buffer.from(
        '\ufeffSET_IO pll_pin 35\r\nset_io\tglobal_pin 20\r\nset_io -pullup yes select 2\r\nset_io tied 3',
        'utf16le',
      ),
    );
    const result = await implement({ design: verilog, pcf, device: 'up5k', packageName: 'sg48' });
    [synthesised, placed] = [fileOf('synthesised.json', result.netlist), fileOf('placed.json', result.json)];
  });

  function edited(edit) {
    const document = JSON.parse(placed.bytes.toString());
    const [module] = Object.values(document.modules);
    edit(module.cells, module);
    return fileOf('edited.json', document);
  }

  test('is equivalent to its placed result, from Yosys JSON and from Verilog', async () => {
    expect(await verdictOn(synthesised, placed)).toMatchObject({ verdict: 'equivalent' });
    expect(await verdictOn(placed, verilog)).toMatchObject({ verdict: 'equivalent' });
    expect(await verdictOn(verilog, synthesised)).toMatchObject({ verdict: 'equivalent' });
    expect(await verdictOn(placed, placed)).toMatchObject({ verdict: 'equivalent' });
  });

  test.each(['x.json', 'x.blif', 'x.eblif', 'x.v'])(
    'is still so when either is written anew as %s',
    async (name) => {
      for (const file of [synthesised, placed]) {
        const source = await loadNetlist(file);
        const written = fileOf(name, await netlistBytes(source.netlist, name, source));
        expect(await verdictOn(written, placed), file.name).toMatchObject({ verdict: 'equivalent' });
      }
    },
  );

  const withoutPorts = (edit = () => {}) =>
    edited((cells, module) => {
      edit(cells, module);
      module.ports = {};
    });

  test('is equivalent to a result that has lost its ports, as nextpnr writes it after a reroute', async () => {
    for (const reference of [synthesised, placed, withoutPorts()]) {
      expect(await verdictOn(reference, withoutPorts())).toMatchObject({ verdict: 'equivalent' });
    }
  });

  const set = (cell, name, value) => (cells) => {
    expect(cells[cell].parameters[name]).not.toBe(value);
    cells[cell].parameters[name] = value;
  };
  const swap = (cell, pin, otherCell, otherPin) => (cells) => {
    const [one, other] = [cells[cell].connections, cells[otherCell].connections];
    [one[pin], other[otherPin]] = [other[otherPin], one[pin]];
  };
  const open = (cell, pin) => (cells) => {
    expect(cells[cell].connections[pin]).toHaveLength(1);
    cells[cell].connections[pin] = [];
  };
  const FAULTS = {
    'one bit of RAM content': set('ram_RAM', 'INIT_0', (0xcaff).toString(2)),
    'RAM content that was left out': set('ram_RAM', 'INIT_F', '1'.padEnd(256, '0')),
    "the RAM's write edge": set('ram_RAM', 'NEG_CLK_W', '0'),
    "the RAM's read enable": open('ram_RAM', 'RE'),
    'two RAM address bits': swap('ram_RAM', 'RADDR_0', 'ram_RAM', 'RADDR_1'),
    "the large RAM's power": open('large_ram_RAM', 'POWEROFF'),
    'a register of the multiplier': set('multiplier_DSP', 'A_REG', '0'),
    "the PLL's divider": set('pll_PLL', 'DIVF', '1000000'),
    "the PLL's second output": set('pll_PLL', 'PLLOUT_SELECT_B', '00'),
    "the PLL's reference pin": (cells) =>
      (cells.pll_PLL.attributes.BEL_PAD_INPUT = cells['unused$sb_io'].attributes.NEXTPNR_BEL),
    "the oscillator's divider": set('fast_oscillator_OSC', 'CLKHF_DIV', '0b00'),
    'an LED current': set('leds', 'RGB1_CURRENT', '0b111111'),
    'a plain input that gets a register': set('data[9]$sb_io', 'PIN_TYPE', '000000'),
    'a plain input that gets a latch': set('data[9]$sb_io', 'PIN_TYPE', '000011'),
    'an input that is driven': set('unused$sb_io', 'PIN_TYPE', '011001'),
    'a plain output that gets a register': set('result[4]$sb_io', 'PIN_TYPE', '010101'),
    'an output that is let go': set('tied$sb_io', 'PIN_TYPE', '000001'),
    'a floating output that is driven': set('floating$sb_io', 'PIN_TYPE', '011001'),
    'an open drain that is always driven': set('open_drain$sb_io', 'PIN_TYPE', '011001'),
    'a registered enable': set('bus$sb_io', 'PIN_TYPE', '111001'),
    "a pad's data and enable": swap('two_way_pad', 'D_OUT_0', 'two_way_pad', 'OUTPUT_ENABLE'),
    "a pad's clock edge": set('sampling_pad', 'NEG_TRIGGER', '1'),
    "an explicit pad's pull-up": set('two_way_pad', 'PULLUP', '0'),
    'the pins of two pads': swap('data[2]$sb_io', 'PACKAGE_PIN', 'data[3]$sb_io', 'PACKAGE_PIN'),
  };

  test.each(Object.keys(FAULTS))(
    'is not proved against a placed result with a fault in %s',
    async (fault) => {
      for (const faulty of [edited(FAULTS[fault]), withoutPorts(FAULTS[fault])]) {
        for (const reference of [synthesised, placed]) {
          expect((await verdictOn(reference, faulty)).verdict).not.toBe('equivalent');
        }
      }
    },
  );

  test('placed against placed, a pull-up and a fixed pin count too', async () => {
    const unpulled = edited(set('select$sb_io', 'PULLUP', '0'));
    const moved = edited((cells) => (cells['tied$sb_io'].attributes.NEXTPNR_BEL = 'X1/Y0/io0'));
    expect((await verdictOn(placed, unpulled)).verdict).toBe('undecided');
    expect((await verdictOn(placed, moved)).verdict).toBe('undecided');
  });

  test('says what it could not compare: a pull-up from the PCF, and a free pin that moved', async () => {
    const moved = edited((cells) => (cells['data[2]$sb_io'].attributes.NEXTPNR_BEL = 'X1/Y0/io0'));
    expect((await verdictOn(synthesised, placed)).notes).toContain('pull-up or standard with: "select"');
    expect(await verdictOn(placed, moved)).toMatchObject({
      verdict: 'equivalent',
      notes: expect.stringContaining('"data[2]"'),
    });
  });
});

test('an output that is let go is not an output that is 0', async () => {
  const tiedTo = (bit) => fileOf('x.json', yosysJson({ y: ['output', bit] }, {}));
  expect((await verdictOn(tiedTo('z'), tiedTo('0'))).verdict).toBe('different');
  expect((await verdictOn(tiedTo('z'), tiedTo('z'))).verdict).toBe('equivalent');
});

test('latches are boxes, equal only with the same level, start and inputs', async () => {
  const latch = (line) => fileOf('x.blif', `.model m\n.inputs d e\n.outputs q\n.latch ${line}\n.end\n`);
  const verdict = async (line) => (await verdictOn(latch('d q ah e 0'), latch(line))).verdict;
  expect(await verdict('d q ah e 3')).toBe('equivalent');
  for (const line of ['d q al e 0', 'd q ah e 1', 'e q ah d 0', 'd q re e 0'])
    expect(await verdict(line)).not.toBe('equivalent');
});

test('an unknown black box bar is never proved equal to baz', async () => {
  const using = (type) =>
    fileOf('x.blif', `.model m\n.inputs a\n.outputs y\n.subckt ${type} i=a o=y\n.end\n`);
  expect((await verdictOn(using('bar'), using('baz'))).verdict).toBe('undecided');
  expect((await verdictOn(using('bar'), using('bar'))).verdict).toBe('equivalent');
});

test.skipIf(lacks('shared'))(
  "an old Yosys netlist is equivalent to two nextpnrs' results for it",
  async () => {
    const [unplaced, old, placed] = ['odd/serv-unplaced', 'odd/serv-nextpnr-0.4', 'placed/serv'].map((name) =>
      readInput(corpus(`${name}.json.gz`)),
    );
    expect((await verdictOn(unplaced, placed)).verdict).toBe('equivalent');
    expect((await verdictOn(old, placed)).verdict).toBe('equivalent');
  },
);
