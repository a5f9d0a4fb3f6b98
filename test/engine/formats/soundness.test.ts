// Pairs that a reader could take for equal by dropping something, and their equal neighbours.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { prove } from '../../../engine/prove/prove.ts';
import { readInput } from '../../../service/io/files.ts';
import { loadNetlistPair } from '../../../service/io/load-netlist.ts';
import { scratchFolder } from '../../support/environment.ts';
import { fileOf, load, yosysJson, yosysModule } from '../../support/netlist-files.ts';

async function compare(first, second, options = {}) {
  const [a, b] = await loadNetlistPair([first, second]);
  return prove(a.netlist, b.netlist, { effortLimit: 50, ...options });
}
const verdictOn = async (...args) => (await compare(...args)).verdict;

const json = (...parts) => fileOf('x.json', yosysJson(...parts));
const modules = (table) => fileOf('x.json', { modules: table });
const blif = (body, ports = '.inputs a\n.outputs y') =>
  fileOf('x.blif', `.model m\n${ports}\n${body}\n.end\n`);
const verilog = (ports, body, before = '') =>
  fileOf('x.v', `${before}\nmodule top(${ports}); ${body} endmodule`);

const INPUTS = { e: ['input', 2], d: ['input', 3] };
const tristate = (Y, E = 2) => ['$_TBUF_', { A: 3, E, Y }];
const and = (Y, A = 2, B = 3) => ['$_AND_', { A, B, Y }];

describe('an inout port', () => {
  test('gives an output on its net the value on the pin, not what the design drives', async () => {
    const echo = json({ ...INPUTS, io: ['inout', 4], y: ['output', 4] }, { t: tristate(4) });
    const ports = { ...INPUTS, io: ['inout', 4], y: ['output', 5] };
    expect(await verdictOn(echo, json(ports, { t: tristate(4), u: tristate(5) }))).toBe('different');
    expect(await verdictOn(echo, json(ports, { t: tristate(4), u: and(5, 4, 4) }))).toBe('equivalent');
  });

  test('may share its net with an input, which nothing else may drive', async () => {
    const buffered = json({ ...INPUTS, io: ['inout', 4] }, { g: and(4, 3, 3) });
    expect(await verdictOn(json({ io: ['inout', 3], ...INPUTS }, {}), buffered)).toBe('equivalent');
    const clash = yosysJson({ ...INPUTS, y: ['output', 3] }, { g: and(3, 2, 2) });
    await expect(load('x.json', clash)).rejects.toThrow('more than one driver');
  });

  test('reads back what it drives only if it always drives', async () => {
    const reading = (direction, cell) =>
      json({ ...INPUTS, io: [direction, 4], y: ['output', 5] }, { cell, n: ['$_NOT_', { A: 4, Y: 5 }] });
    expect(await verdictOn(reading('inout', and(4)), reading('output', and(4)))).toBe('equivalent');
    const readingInside = json(
      { ...INPUTS, io: ['inout', 4], y: ['output', 5] },
      { t: tristate(4), n: ['$_NAND_', { A: 2, B: 3, Y: 5 }] },
    );
    expect(await verdictOn(reading('inout', tristate(4)), readingInside)).toBe('different');
  });

  test('is still read where a submodule lets go of it', async () => {
    const readingIo = (A) => ({
      top: yosysModule(
        { ...INPUTS, io: ['inout', 4], y: ['output', 5] },
        { u: ['idle', { p: 4 }], g: ['SB_CARRY', { I0: 4, I1: A, CO: 5 }] },
      ),
      idle: yosysModule({ p: ['inout', 'z'] }, {}),
    });
    expect(await verdictOn(modules(readingIo(2)), modules(readingIo(3)))).toBe('different');
  });
});

describe('a tri-state output', () => {
  test('is not a multiplexer with 0 in place of z', async () => {
    const mux = (A) => json({ ...INPUTS, y: ['output', 4] }, { m: ['$_MUX_', { A, B: 3, S: 2, Y: 4 }] });
    expect(await verdictOn(mux('z'), mux('0'))).not.toBe('equivalent');
    expect(await verdictOn(mux('z'), mux('z'))).toBe('equivalent');
  });

  test('is one even if logic reads it too', async () => {
    const ports = (y) => ({ ...INPUTS, y: ['output', y], r: ['output', 5] });
    const cells = { t: tristate(4), n: ['$_NOT_', { A: 4, Y: 5 }] };
    const restored = json(ports(6), { ...cells, m: ['$_NOT_', { A: 5, Y: 6 }] });
    expect(await verdictOn(json(ports(4), cells), restored)).toBe('different');
  });

  test('is one behind the buffer that stands for a second name in BLIF', async () => {
    const buffer = (output) => `.subckt $_TBUF_ A=a E=a Y=${output}`;
    expect(await verdictOn(blif(buffer('y')), blif(`${buffer('w')}\n.names w y\n1 1`))).toBe('equivalent');
  });

  test('keeps its place when ports are paired by order', async () => {
    const pair = (p, q, cells) => json({ ...INPUTS, [p]: ['output', 4], [q]: ['output', 5] }, cells);
    const first = pair('p', 'q', { t: tristate(4), g: and(5) });
    const byOrder = (cells) => verdictOn(first, pair('r', 's', cells), { portsByOrder: true });
    expect(await byOrder({ t: tristate(4), g: and(5) })).toBe('equivalent');
    await expect(byOrder({ t: tristate(5), g: and(4) })).rejects.toThrow(
      'tri-state outputs in the same places',
    );
  });

  test('may take its enable straight from a pad', async () => {
    const ports = { ...INPUTS, y: ['output', 4] };
    const pad = ['SB_IO', { PACKAGE_PIN: 2, D_IN_0: 5 }, { PIN_TYPE: 1 }];
    const throughPad = json(ports, { t: tristate(4, 5), pad });
    expect(await verdictOn(throughPad, json(ports, { t: tristate(4) }))).toBe('equivalent');
  });
});

test("a submodule's undefined output does not silence another driver of its net", async () => {
  const ports = { ...INPUTS, y: ['output', 4] };
  const top = yosysModule(ports, { g: and(4), u: ['stub', { i: 2, o: 4 }] });
  const stub = yosysModule({ i: ['input', 2], o: ['output', 'x'], copy: ['output', 2] }, {});
  expect(await verdictOn(modules({ top, stub }), json(ports, { g: and(4) }))).toBe('equivalent');
});

test('a wire that nothing drives keeps its initial value', async () => {
  const idle = json({ y: ['output', 2] }, {}, { y: [2, { init: '1' }] });
  expect(await verdictOn(idle, json({ y: ['output', '1'] }, {}))).toBe('equivalent');
});

describe('boxes of one type', () => {
  const declaring = (more, cells = {}, parameters = {}) =>
    modules({
      top: yosysModule({ ...INPUTS, y: ['output', 4] }, { u: ['cell', { e: 2, d: 3, y: 4 }, parameters] }),
      cell: { ...yosysModule({ ...INPUTS, y: ['output', 4] }, cells), ...more },
    });

  test('are unlike if they are white boxes with other logic', async () => {
    const white = (type) => declaring({ attributes: { whitebox: 1 } }, { g: [type, { A: 2, B: 3, Y: 4 }] });
    expect(await verdictOn(white('$_AND_'), white('$_OR_'))).toBe('undecided');
    expect(await verdictOn(white('$_AND_'), white('$_AND_'))).toBe('equivalent');
    expect(await verdictOn(white('$_AND_'), declaring({ attributes: { blackbox: 1 } }))).toBe('equivalent');
  });

  test('are unlike if they rely on defaults that differ', async () => {
    const black = (W, given) =>
      declaring({ attributes: { blackbox: 1 }, parameter_default_values: { W } }, {}, given);
    expect(await verdictOn(black(1), black(2))).toBe('undecided');
    expect(await verdictOn(black(1), black(2, { W: 1 }))).toBe('equivalent');
  });
});

describe('BLIF', () => {
  const gated = (constant) => `.names a ${constant} y\n11 1`;

  test('may leave $true undefined, and $undef is noted', async () => {
    expect(await verdictOn(blif(gated('$true')), blif(gated('$false')))).toBe('different');
    const { notes } = await load('x.blif', blif(`.names $undef\n${gated('$undef')}`).bytes);
    expect(notes).toEqual([expect.stringMatching(/read as 0: "\$undef"/)]);
  });

  test('that has lost the mode of an output pad is refused', async () => {
    const { bytes } = blif('.subckt SB_IO D_OUT_0=a PACKAGE_PIN=y');
    await expect(load('x.blif', bytes)).rejects.toThrow('this SB_IO has no PIN_TYPE');
  });

  test('with a second design says which one is read', async () => {
    const { notes } = await load(
      'x.blif',
      blif('.names a y\n1 1\n.end\n.model n\n.outputs z\n.names z').bytes,
    );
    expect(notes).toEqual(['"m" is taken as the top, which leaves out "n".']);
  });
});

test('a packed logic cell has the low 16 bits of a wide table, and an undefined enable is high', async () => {
  const packed = (LUT_INIT, pins) => {
    const cell = ['ICESTORM_LC', { CLK: 2, I0: 3, O: 4, ...pins }, { LUT_INIT, DFF_ENABLE: 1 }];
    return modules({
      top: { ...yosysModule({ ...INPUTS, q: ['output', 4] }, { cell }), settings: { pack: 1 } },
    });
  };
  const wide = (low) => low.padStart(16, '0').padStart(64, '1');
  expect(await verdictOn(packed(wide('10')), packed(wide('01')))).toBe('different');
  expect(await verdictOn(packed(wide('10'), { CEN: 'x' }), packed('10'))).toBe('equivalent');
});

test('a packed cell that reads a port past its pad is refused', async () => {
  const reading = (I0) => {
    const directions = { port_directions: { PACKAGE_PIN: 'inout', D_IN_0: 'output' } };
    const cells = {
      pad: ['SB_IO', { PACKAGE_PIN: 2, D_IN_0: 3 }, { PIN_TYPE: 1 }, directions],
      cell: ['ICESTORM_LC', { I0, O: 4 }, { LUT_INIT: 1 }],
    };
    return load('x.json', {
      modules: { top: { ...yosysModule({ a: ['input', 2] }, cells), settings: { pack: 1 } } },
    });
  };
  await expect(reading(2)).rejects.toThrow('cell "cell": its pin "I0" is wired to the port "a" with no pad');
  await expect(reading(3)).resolves.toMatchObject({ isPacked: true });
});

test('in AIGER, an input and an output of one name are two ports', async () => {
  const aiger = (...lines) => fileOf('x.aag', `${lines.join('\n')}\n`);
  const shifting = (last) => aiger('aag 2 2 0 2 0', 2, 4, 2, last, 'i0 s0', 'i1 s1', 'o0 s1', 'o1 s2');
  expect(await verdictOn(shifting(4), shifting(2))).toBe('different');
  const passing = aiger('aag 1 1 0 2 0', 2, 3, 2, 'i0 a', 'o0 y', 'o1 a');
  await expect(verdictOn(passing, aiger('aag 1 1 0 1 0', 2, 3, 'i0 a', 'o0 y'))).rejects.toThrow(
    'outputs only in',
  );
});

test('JSON may have the comments of "write_json -aig"', async () => {
  const plain = json({ ...INPUTS, y: ['output', 4] }, { g: and(4) });
  const models =
    ',\n"models": { "m": [\n      /*   0 */ [ "port", "A", 0 ],\n      /*   1 */ [ "true" ]\n] } }';
  expect(await verdictOn(fileOf('x.json', `${plain.bytes.subarray(0, -1)}${models}`), plain)).toBe(
    'equivalent',
  );
});

describe('Verilog', () => {
  test('keeps what z, a white box and a second design mean', async () => {
    const ports =
      'input a, b, input [1:0] s, inout io, folded, output read, read_folded, white, output reg chosen';
    const design = (read, fallback, operator) =>
      verilog(
        ports,
        `wire off = 0;
         assign io = 1'bz, folded = off ? a : 1'bz, read = io & ${read}, read_folded = folded & ${read};
         always @* case (s) 0: chosen = a; 1: chosen = b; default: chosen = ${fallback}; endcase
         gate u(a, b, white);`,
        `module spare(output y); assign y = 0; endmodule
         (* whitebox *) module gate(input a, b, output y); assign y = a ${operator} b; endmodule`,
      );
    const [first, second] = await loadNetlistPair([design('a', "1'bz", '&'), design('b', '0', '|')]);
    expect(first.notes).toEqual(['"top" is taken as the top, which leaves out "spare".']);
    for (const name of ['read', 'read_folded', 'chosen$enable', 'white']) {
      const [a, b] = [first, second].map(({ netlist }) => {
        const copy = netlist.clone();
        copy.outputs.splice(0, Infinity, ...netlist.outputs.filter((port) => netlist.nameOf(port) === name));
        return copy;
      });
      expect((await prove(a, b, { effortLimit: 50 })).verdict, name).toBe('different');
    }
  });

  test('in which logic and a constant drive one signal is refused', async () => {
    const { bytes } = verilog('input c, d, output reg q', 'always @(posedge c) q <= d; always @* q = 0;');
    await expect(load('x.v', bytes)).rejects.toThrow('Driver-driver conflict');
  });

  test("has a RAM's INIT_FILE read, or is refused", async () => {
    const rom = (parameter) =>
      verilog(
        'input c, input [10:0] a, output [15:0] y',
        `SB_RAM40_4K #(${parameter}) ram(.RCLK(c), .RE(1'b1), .RADDR(a), .RDATA(y));`,
      );
    const folder = scratchFolder();
    writeFileSync(join(folder, 'rom.v'), `\`define ROM "rom.hex"${rom('.INIT_FILE(`ROM)').bytes}`);
    const fromFile = () => verdictOn(readInput(join(folder, 'rom.v')), rom(".INIT_0(256'hcafe)"));
    await expect(fromFile()).rejects.toThrow('Can not open file `rom.hex`');
    writeFileSync(join(folder, 'rom.hex'), 'cafe\n');
    expect(await fromFile()).toBe('equivalent');
  });
});
