// The bitstream's place in `close`, `verify` and `check`, and designs that only just pass for legal.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { sha256 } from '../../service/io/files.ts';
import { EditableAsc, NATIVE_TOOLS, place, run } from '../support/bitstreams.ts';
import { lacks, reflop, ROOT, scratchFolder } from '../support/environment.ts';

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const moduleOf = (...path) => Object.values(readJson(...path).modules)[0];

function placeText(verilog, ...rest) {
  const source = join(scratchFolder(), 'top.v');
  writeFileSync(source, verilog);
  return place(source, ...rest);
}

function close(folder, ...options) {
  const out = join(folder, 'out');
  const closing = reflop([
    'close',
    join(folder, 'placed.json'),
    '-o',
    out,
    '--time-limit',
    '6',
    '--jobs',
    '1',
    ...options,
  ]);
  expect(closing.status, closing.stderr).toBe(0);
  const report = readJson(out, 'report.json');
  expect(report.notes.filter((note) => note.includes('dropped'))).toEqual([]);
  return { out, report };
}

describe.skipIf(lacks(...NATIVE_TOOLS))('a closed design with a latch, a ring oscillator and LEDs', () => {
  let folder, placed, out, report;
  beforeAll(() => {
    folder = placeText(
      `module top(input clk, input open, input [3:0] d, output reg q, output [2:0] leds);
         reg gate = 0; reg [3:0] held; reg [1:0] noise = 0; reg [11:0] a = 0, b = 0; reg less = 0;
         wire [1:0] ring;
         SB_LUT4 #(.LUT_INIT(16'h0007)) inverting(.I0(ring[1]), .I1(gate), .I2(1'b0), .I3(1'b0), .O(ring[0]));
         SB_LUT4 #(.LUT_INIT(16'h0002)) delaying(.I0(ring[0]), .I1(1'b0), .I2(1'b0), .I3(1'b0), .O(ring[1]));
         always @* if (gate) held = d;
         always @(posedge clk) begin
           gate <= open ^ (a[5:0] == b[11:6]); noise <= {noise[0], ring[1]};
           a <= {a[7:0], held} ^ noise[1]; b <= {b[10:0], ^a}; less <= (a + b) < {b[5:0], a[11:6]}; q <= less;
         end
         SB_RGBA_DRV driver(.CURREN(1'b1), .RGBLEDEN(1'b1), .RGB0PWM(a[0]), .RGB1PWM(b[0]), .RGB2PWM(q),
           .RGB0(leds[0]), .RGB1(leds[1]), .RGB2(leds[2]));
       endmodule`,
      'up5k',
      'sg48',
      { args: ['--ignore-loops'], pins: { 'leds[0]': 39, 'leds[1]': 40, 'leds[2]': 41 } },
    );
    placed = join(folder, 'placed.json');
    // nextpnr writes freed memory for these ports. This is the worst that it can hold.
    const document = readJson(placed);
    const { ports, netnames } = Object.values(document.modules)[0];
    ports.leds.bits = [netnames.gate.bits[0], ports.clk.bits[0], 2 ** 30];
    writeFileSync(placed, JSON.stringify(document));
    const [{ mhz }] = Object.values(JSON.parse(reflop(['timing', placed, '--json']).stdout).clocks);
    ({ out, report } = close(folder, '--freq', String(1.01 * mhz), '--time-limit', '100'));
  });

  test('is faster, and its loops and what drives them keep their sites and routes', () => {
    const [{ beforeMhz, routedMhz }] = Object.values(report.clocks);
    expect(routedMhz).toBeGreaterThan(beforeMhz);
    const [before, after] = [moduleOf(placed), moduleOf(out, 'closed.json')];
    const siteOfDriver = ({ cells, netnames }, net) =>
      Object.values(cells).find(({ connections }) => connections.O?.[0] === netnames[net].bits[0]).attributes
        .NEXTPNR_BEL;
    for (const net of ['gate', 'ring[0]', 'ring[1]', 'noise[0]'])
      expect(siteOfDriver(after, net), net).toBe(siteOfDriver(before, net));
    expect(after.netnames['ring[0]'].attributes.ROUTING).toBe(before.netnames['ring[0]'].attributes.ROUTING);
    expect(readFileSync(join(out, 'report.html'), 'utf8')).toMatch(/ring\[[01]\]/);
  });

  test('has a bitstream that is equivalent to the design and to the bitstream that it came from', () => {
    expect(reflop(['verify', placed, join(out, 'closed.bin')]).status).toBe(0);
    expect(reflop(['verify', join(out, 'closed.asc'), join(folder, 'placed.bin')]).status).toBe(0);
  });

  test('has a certificate that names the bitstream, which check follows from either file', () => {
    expect(readJson(out, 'certificate', 'certificate.json').bitstream.sha256).toBe(
      sha256(readFileSync(join(out, 'closed.bin'))),
    );
    for (const name of ['closed.json', 'closed.bin']) {
      const { verdict, bitstream, obligations } = JSON.parse(
        reflop(['check', out, placed, join(out, name), '--json']).stdout,
      );
      expect([verdict, bitstream.isChecked]).toEqual(['accepted', true]);
      expect(obligations).toContain('bitstream-step-1.cnf');
    }
  });

  describe('and a copy of its folder', () => {
    const checkAfter = (tamper) => {
      const copy = scratchFolder();
      cpSync(out, copy, { recursive: true });
      tamper(copy);
      return reflop(['check', copy, placed, join(copy, 'closed.json')]);
    };

    test('with another bitstream is refused', () => {
      const { status, stdout } = checkAfter((copy) =>
        cpSync(join(folder, 'placed.bin'), join(copy, 'closed.bin')),
      );
      expect([status, stdout]).toEqual([1, expect.stringContaining('another file than closed.bin')]);
    });

    test('with a wrong bitstream is refused even if every hash is made to fit', () => {
      const { status, stdout } = checkAfter((copy) => {
        const asc = new EditableAsc(readFileSync(join(copy, 'closed.asc')));
        const [, x, y, slot] = /X(\d+)\/Y(\d+)\/lc(\d)/.exec(
          moduleOf(copy, 'closed.json').cells.inverting_LC.attributes.NEXTPNR_BEL,
        );
        writeFileSync(
          join(copy, 'closed.asc'),
          asc.flipped([asc.bitAt(`.logic_tile ${x} ${y}`, 2 * slot, 40)]).bytes,
        );
        const digest = (...path) => sha256(readFileSync(join(copy, ...path)));
        const replace = (name, old, fresh) =>
          writeFileSync(
            join(copy, 'certificate', name),
            readFileSync(join(copy, 'certificate', name), 'utf8').replace(old, fresh),
          );
        const old = digest('closed.bin');
        run('icepack', ['closed.asc', 'closed.bin'], copy);
        for (const prefix of ['', 'bitstream-']) {
          const seal = digest('certificate', `${prefix}certificate.json`);
          replace(`${prefix}certificate.json`, old, digest('closed.bin'));
          for (const name of readdirSync(join(copy, 'certificate')).filter((own) => own.endsWith('.cnf')))
            replace(name, seal, digest('certificate', `${prefix}certificate.json`));
        }
      });
      expect([status, stdout]).toEqual([
        1,
        expect.stringMatching(/is not the obligation that follows|does not hold/),
      ]);
    });

    test('with no bitstream is accepted for the netlists alone, and says so', () => {
      const { status, stdout } = checkAfter((copy) => rmSync(join(copy, 'closed.bin')));
      expect([status, stdout]).toEqual([
        0,
        expect.stringContaining('closed.bin is not beside the certificate, and was not checked'),
      ]);
    });
  });
});

describe.skipIf(lacks(...NATIVE_TOOLS))('a design that nextpnr has placed', () => {
  test("with its second router closes, with a right bitstream even where nextpnr's own is wrong", () => {
    const folder = placeText(
      `module top(input clk, input [1:0] d, output reg q);
         reg [23:0] s = 0; reg [11:0] sum = 0;
         always @(posedge clk) begin s <= {s[21:0], d}; sum <= s[11:0] + s[23:12]; q <= ^sum; end
       endmodule`,
      'hx1k',
      'tq144',
      { args: ['--router', 'router2'] },
    );
    const placed = join(folder, 'placed.json');
    const { out, report } = close(folder, '--nextpnr', 'nextpnr-ice40');
    const isOwnWrong = reflop(['verify', placed, join(folder, 'placed.bin')]).status === 1;
    expect(report.notes.some((note) => note.includes('carry logic by the wrong pins'))).toBe(isOwnWrong);
    expect(reflop(['verify', placed, join(out, 'closed.bin')]).status).toBe(0);
  });

  test('on 98% of its die closes', () => {
    const folder = placeText(
      `module top(input clk, input d, output reg q);
         reg [363:0] s = 0; reg less = 0;
         always @(posedge clk) begin
           s <= {s[362:0], d} ^ ({s[356:0], s[363:357]} & {s[344:0], s[363:345]}); less <= s[9:0] < s[209:200]; q <= less;
         end
       endmodule`,
      'lp384',
      'qn32',
    );
    const cells = Object.values(moduleOf(folder, 'placed.json').cells).filter(
      ({ type }) => type === 'ICESTORM_LC',
    );
    expect(cells.length / 384).toBeGreaterThan(0.98);
    const [{ beforeMhz, routedMhz }] = Object.values(close(folder).report.clocks);
    expect(routedMhz).toBeGreaterThanOrEqual(beforeMhz);
  });
});

test('a certificate from before bitstreams were proved still checks', () => {
  const folder = join(ROOT, 'test', 'fixtures', 'first-certificate');
  const { status, stdout } = reflop([
    'check',
    folder,
    ...['first', 'second'].map((name) => join(folder, `${name}.json.gz`)),
  ]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^Accepted/)]);
});

test.skipIf(lacks(...NATIVE_TOOLS))(
  'an enable that would float on the chip is named, and nothing is written',
  () => {
    const folder = placeText(
      `module top(input clk, input [3:0] d, output reg [3:0] q);
       wire enable; reg [3:0] sum;
       SB_GB buffer(.USER_SIGNAL_TO_GLOBAL_BUFFER(), .GLOBAL_BUFFER_OUTPUT(enable));
       always @(posedge clk) begin sum <= sum + d; if (enable) q <= sum; end
     endmodule`,
      'hx1k',
      'tq144',
      {},
    );
    const { status, stderr } = reflop([
      'close',
      join(folder, 'placed.json'),
      '-o',
      join(folder, 'out'),
      '--freq',
      '10',
    ]);
    expect([status, readdirSync(folder).includes('out')]).toEqual([2, false]);
    expect(stderr).toMatch(/placed\.json: even unchanged.*cen has no driver/);
  },
);
