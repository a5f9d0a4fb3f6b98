import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readFileList } from '../../engine/formats/verilog/file-list.ts';
import { designPair } from '../../service/io/design-pair.ts';
import { designOf } from '../../service/io/sources.ts';
import { verifyFiles } from '../../service/jobs/verify/job.ts';
import { implement } from '../../service/tools/implement.ts';
import { SourceFolder } from '../../service/tools/source-folder.ts';
import { reflop, scratchFolder } from '../support/environment.ts';
import { fileOf } from '../support/netlist-files.ts';

function folderOf(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

const table = (name, file) =>
  `module ${name} #(parameter FILE = "nobody has.this") (output [3:0] q);
     reg [3:0] m [0:0]; initial $readmemh(${file}, m); assign q = m[0];
   endmodule`;
const constant = (bits, value) => `module chip(output [${bits - 1}:0] y); assign y = ${value}; endmodule`;

describe('a file list', () => {
  const entries = (text, variables = {}) =>
    readFileList(Buffer.from(text), variables).map(({ kind, value }) => `${kind} ${value}`);

  test('is read in the spellings of Verilator and Icarus Verilog', () => {
    const text = `// sources\r\n+incdir+a+b -Ic -I d # folders\r\n+define+X=1+Y -DZ=a+b -Wall +libext+.v
      /* old.v\n older.v */ $ROOT/a.v \${ROOT}//b.v "c d.v" --top-module=t -GW=8 -F\n more.f`;
    expect(entries(text, { ROOT: 'r' })).toEqual([
      ...['include a', 'include b', 'include c', 'include d', 'define X=1', 'define Y', 'define Z=a+b'],
      ...['file r/a.v', 'file r//b.v', 'file c d.v', 'top t', 'parameter W=8', 'relative-list more.f'],
    ]);
  });

  test.each([
    ['a.v\n--trace', 'line 2: "--trace" is no option'],
    ['/*\n*/\n$HERE/a.v', 'line 3: $HERE is not set'],
    ['-y', 'line 1: -y has no value'],
    ['"a b.v', 'line 1: a quotation mark is not closed'],
  ])('with a fault names the line (%#)', (text, message) => {
    expect(() => entries(text)).toThrow(message);
  });

  test('brings other lists, the modules of a library that are used, and its options', () => {
    const folder = folderOf({
      'all.f': '-F ip/ip.f\n-y lib\n+define+A=1+B=2\nchip.v -f all.f',
      'ip/ip.f': 'core.v +incdir+.',
      'ip/core.v': 'module core; leaf l(); /* spare s(); */ endmodule',
      'lib/leaf.v': 'module leaf; twig t(); endmodule',
      'lib/twig.sv': 'module twig; endmodule',
      'lib/spare.v': 'module spare; endmodule',
      'chip.v': 'module chip; core c(); endmodule',
    });
    const { name, sources } = designOf([join(folder, 'all.f')], { defines: { B: '3' } });
    expect(basename(name)).toBe('chip.v');
    expect(sources.files.map((file) => basename(file.name))).toEqual([
      'core.v',
      'chip.v',
      'leaf.v',
      'twig.sv',
    ]);
    expect(sources).toMatchObject({ includeFolders: [join(folder, 'ip')], defines: { A: '1', B: '3' } });
  });
});

describe('the files of a design', () => {
  const [a, b, c] = ['a', 'b', 'c'].map((name) => fileOf(`${name}.v`, `module ${name}; endmodule`));
  const netlist = fileOf('n.json', '{}');
  const names = (pair) =>
    pair.map((design) => (design.sources?.files ?? [design]).map(({ name }) => name).join('+'));

  test('are told from those of the design that it is compared with', () => {
    expect(names(designPair([a, b, c]))).toEqual(['a.v+b.v', 'c.v']);
    expect(names(designPair([netlist, a, b]))).toEqual(['n.json', 'a.v+b.v']);
    const folder = folderOf({ 'old.v': '', 'new.v': '', 'old.list': 'old.v', 'new.list': 'new.v' });
    const fileLists = ['old.list', 'new.list'].map((name) => join(folder, name));
    expect(names(designPair([], { fileLists }))).toEqual([join(folder, 'old.v'), join(folder, 'new.v')]);
    expect(() => designPair([a])).toThrow('two designs are needed');
  });

  test('may not hide constraints or a second netlist', () => {
    expect(() => designOf([a, fileOf('pins.pcf', 'set_io a 1')])).toThrow(/^pins.pcf: only Verilog/);
    expect(() => designOf([netlist, a])).toThrow(/^n.json: only Verilog/);
  });

  test('take macros and parameters only if they are Verilog', () => {
    expect(() => designPair([netlist, netlist], { parameters: { W: 8 } })).toThrow('no effect on a netlist');
    const wide = fileOf('wide.v', 'module a #(parameter W = 4) (); endmodule');
    const pair = designPair([wide, a], { parameters: { W: 8, MISSPELT: 1 } });
    expect(pair.map(({ sources }) => Object.keys(sources.parameters))).toEqual([
      ['W', 'MISSPELT'],
      ['MISSPELT'],
    ]);
  });

  test('are read once, though one that is given is also included', () => {
    const roots = (before) =>
      new SourceFolder(designOf([fileOf('top.v', `${before}\`include "rtl/a.v"\n`), a]), true).roots;
    expect(['', '/* licence */\n'].map(roots)).toEqual([['top.v'], ['top.v']]);
    for (const before of ['// ', '/*\n', '`ifdef A\n']) expect(roots(before)).toEqual(['top.v', 'a.v']);
    const macros = [fileOf('m.vh', '// sizes\n`define W \\\n 8'), fileOf('top.v', '`include "m.vh"')];
    expect(new SourceFolder(designOf(macros), true).roots).toEqual(['m.vh', 'top.v']);
  });

  test('work without their folders, as a browser gives them', async () => {
    const first = designOf([
      fileOf('chip.v', '`include "inc/w.vh"\nmodule chip(output [`W:0] y); t i(y); endmodule'),
      fileOf('t.v', table('t', '{"fw/", "a", ".hex"}')),
      fileOf('w.vh', '`define W 3'),
      fileOf('a.hex', '9'),
    ]);
    const { report } = await verifyFiles({ first, second: fileOf('nine.v', constant(4, 9)) });
    expect(report.verdict).toBe('equivalent');
  });
});

describe('a project on the command line', () => {
  const folder = folderOf({
    'rtl/chip.sv': `\`include "sizes.svh"
      module chip #(parameter integer OFFSET = 0, parameter NAME = "absent") (output logic [\`WIDTH-1:0] y);
        rom #(.FILE({"fw/", NAME, ".list"})) r(y[3:0]);
        assign y[7:4] = codes::BASE + \`STEP;
        assign y[8] = OFFSET < 0;
      endmodule`,
    'rtl/mem/rom.v': table('rom', 'FILE'),
    'rtl/mem/fw/boot.list': '5',
    'rtl/z_codes.sv': 'package codes; localparam BASE = 2; endpackage',
    'inc/sizes.svh': '`define WIDTH 9',
    'rtl.f': 'rtl/chip.sv rtl/mem/rom.v rtl/z_codes.sv +incdir+inc --top chip',
    'expected.v': constant(9, "9'h135"),
    'elsewhere/fw/boot.list': '6',
  });
  const settings = ['-D', 'STEP=1', '-P', 'OFFSET=-2', '-P', 'NAME=boot'];

  test('is proved with its includes, macros, parameters and memories, and rechecked only with them', () => {
    const designs = ['-f', 'rtl.f', 'expected.v'];
    const proof = reflop(['verify', ...designs, ...settings, '-o', 'proof'], { cwd: folder });
    expect(proof.status, proof.stderr).toBe(0);
    expect(proof.stdout).toContain('"z_codes.sv", "chip.sv", "rom.v", -D STEP=1, -P OFFSET=-2, -P NAME=boot');
    const check = (...more) =>
      reflop(['check', 'proof', ...designs, ...settings, ...more], { cwd: folder }).status;
    expect([check(), check('-DSTEP=2')]).toEqual([0, 1]);
  });

  test('takes a memory from the working folder first, as Yosys does, and says so', () => {
    const args = ['verify', '../rtl.f', '../expected.v', ...settings];
    const { status, stdout } = reflop(args, { cwd: join(folder, 'elsewhere') });
    expect([status, stdout]).toEqual([
      1,
      expect.stringContaining('fw/boot.list is read from the working folder'),
    ]);
  });
});

test('each module reads the memory beside it, and a computed name that fits two files is refused', async () => {
  const verdict = async (file) => {
    const folder = folderOf({
      'chip.v': 'module chip(output [7:0] y); low l(y[3:0]); high h(y[7:4]); endmodule',
      ...{ 'low/t.v': table('low', file), 'low/init.hex': '1' },
      ...{ 'high/t.v': table('high', file), 'high/init.hex': '2' },
    });
    const first = designOf(['chip.v', 'low/t.v', 'high/t.v'].map((name) => join(folder, name)));
    return (await verifyFiles({ first, second: fileOf('e.v', constant(8, "8'h21")) })).report.verdict;
  };
  expect(await verdict('"init.hex"')).toBe('equivalent');
  await expect(verdict('{"init", ".hex"}')).rejects.toThrow('"init.hex" may mean this file or');
});

describe('a port that the file of pins leaves out', () => {
  const pins = 'set_io -nowarn spare 2\nset_io -nowarn heater_on 6\nset_io button 1\n';
  const design = 'module oven(input button, output heat_on); assign heat_on = !button; endmodule';

  test('is an error where the file seems to misspell it', () => {
    const cwd = folderOf({ 'oven.v': design, 'oven.pcf': pins });
    const { status, stderr } = reflop(['timing', 'oven.v', '--lp384', '--package=qn32', '--pcf=oven.pcf'], {
      cwd,
    });
    expect(status).toBe(2);
    expect(stderr).toContain(
      'oven.pcf: line 2: the design has no port "heater_on", and no pin is given for "heat_on"',
    );
  });

  test('is otherwise placed, with a note', async () => {
    const pcf = fileOf('oven.pcf', 'set_io button 1');
    const { notes, sources } = await implement({
      design: fileOf('oven.v', design),
      device: 'iCE40LP384-QN32',
      pcf,
    });
    expect(notes).toEqual(['The file of pins leaves out "heat_on", so nextpnr chose.']);
    expect(sources.map(({ name }) => name)).toEqual(['oven.v']);
  });
});
