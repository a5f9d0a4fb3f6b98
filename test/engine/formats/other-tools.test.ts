// What Reflop writes, as ABC and Yosys read it; and what they write, as Reflop reads it.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Netlist } from '../../../engine/netlist/netlist.ts';
import { Kind } from '../../../engine/netlist/types.ts';
import { prove } from '../../../engine/prove/prove.ts';
import { readInput } from '../../../service/io/files.ts';
import { loadNetlist, loadNetlistPair, netlistBytes } from '../../../service/io/load-netlist.ts';
import { runYosys } from '../../../service/tools/run.ts';
import { corpus, lacks, scratchFolder } from '../../support/environment.ts';
import { firstDifference } from '../../support/exhaustive.ts';
import { SAMPLES } from '../../support/format-samples.ts';
import { fileOf, load, namesOf, netlistOf, rewritten } from '../../support/netlist-files.ts';
import { randomCircuit } from '../../support/random-circuit.ts';

const abc = (cwd, script) => spawnSync('berkeley-abc', ['-q', script], { cwd, encoding: 'utf8' }).stdout;

test.skipIf(lacks('berkeley-abc'))('ABC reads our BLIF, bench and AIGER, and we read its own', async () => {
  const folder = scratchFolder();
  for (let seed = 0; seed < 2; seed++) {
    const netlist = randomCircuit(seed, { gates: 16 });
    const formats = ['blif', 'bench', 'aig'];
    for (const format of formats)
      writeFileSync(join(folder, `ours.${format}`), await netlistBytes(netlist, `x.${format}`));
    // ABC leaves the start of a plain DFF open, and its own .bench holds no initial values.
    const script = (format) =>
      `read ours.${format}; strash; zero; write_aiger -s ${format}.aig; write_blif ${format}.blif; if -K 4; write_bench ${format}.bench`;
    abc(folder, formats.map(script).join('; '));
    for (const name of formats.flatMap((from) => formats.map((to) => `${from}.${to}`))) {
      const theirs = await loadNetlist(readInput(join(folder, name)));
      expect(firstDifference(netlist, theirs.netlist), `seed ${seed}, ${name}`).toBeUndefined();
    }
  }
});

test.skipIf(lacks('berkeley-abc', 'shared'))(
  'ABC proves real netlists equal to what we write for them',
  async () => {
    const folder = scratchFolder();
    for (const name of ['s27.bench', 'tseng.lut4.blif']) {
      const original = corpus('netlists', name);
      const source = await loadNetlist(readInput(original));
      for (const output of ['x.blif', 'x.bench', 'x.aig']) {
        writeFileSync(join(folder, output), await netlistBytes(source.netlist, output, source));
        expect(abc(folder, `cec ${original} ${output}`), `${name} as ${output}`).toContain(
          'Networks are equivalent',
        );
      }
    }
  },
);

test('Yosys reads our Verilog, JSON and BLIF with every kind of register, and we read its own', async () => {
  const netlists = Array.from({ length: 6 }, (_, seed) => randomCircuit(seed, { controls: true }));
  const readers = { v: 'read_verilog', json: 'read_json', blif: 'read_blif' };
  const [files, script, results] = [{}, [], []];
  for (const [seed, netlist] of netlists.entries()) {
    for (const [format, reader] of Object.entries(readers)) {
      const name = `${seed}.${format}`;
      files[name] = await netlistBytes(netlist, name);
      script.push(
        'design -reset',
        `${reader} ${name}`,
        'proc',
        'check -assert',
        'simplemap',
        `write_json ${name}.json`,
      );
      results.push([netlist, `${name}.json`]);
    }
  }
  const written = (await runYosys(script, files)).files;
  for (const [netlist, name] of results) {
    expect(firstDifference(netlist, await netlistOf(name, written[name])), name).toBeUndefined();
  }
});

test('Verilog keeps awkward names as text, vectors as declared, and cells and boxes as they were', async () => {
  const awkward = new Netlist('module');
  const inputs = ['wire', 'a[3]', 'a[2]', 'b[0]', '1', 'x);$finish;('].map((name) => awkward.addInput(name));
  const names = ['a', '`define x', '"; /* //', 'zäh ler\n', 'wire'];
  awkward.addOutput(
    'y',
    names.reduce(
      (data, name) => awkward.addRegister({ data, clock: inputs[0], initial: 1 }, name),
      inputs[1],
    ),
  );
  const back = await rewritten(awkward, 'x.v');
  expect(namesOf(back, back.inputs)).toEqual(namesOf(awkward, inputs));
  expect(firstDifference(awkward, back)).toBeUndefined();

  for (const format of ['BLIF', 'Yosys JSON']) {
    const original = fileOf('sample', SAMPLES[format].text);
    const verilog = fileOf('x.v', await netlistBytes((await loadNetlist(original)).netlist, 'x.v'));
    const [a, b] = await loadNetlistPair([original, verilog]);
    expect(await prove(a.netlist, b.netlist), format).toMatchObject({ verdict: 'equivalent' });
  }
});

test('Verilog of iCE40 cells is read as those cells, and a black box that nothing reads stays', async () => {
  const netlist = await netlistOf(
    'x.v',
    `(* blackbox *) module logger(input a); endmodule
     module top(input clk, output q);
       wire n;
       SB_LUT4 #(.LUT_INIT(1)) invert(.I0(q), .O(n));
       SB_DFF state(.C(clk), .D(n), .Q(q));
       logger log(.a(n));
     endmodule`,
  );
  const toggle = await netlistOf('x.blif', '.inputs clk\n.outputs q\n.latch n q re clk 0\n.names q n\n0 1\n');
  expect(firstDifference(netlist, toggle)).toBeUndefined();
  expect(netlist.boxes.map(({ type }) => type)).toEqual(['logger']);
});

test('JSON with whole-word cells goes through Yosys, as Verilog does', async () => {
  const verilog =
    'module count(input clk, output reg [1:0] n = 1); always @(posedge clk) n <= n + 1; endmodule\n';
  const { files } = await runYosys(['read_verilog in.v', 'proc', 'write_json words.json'], {
    'in.v': verilog,
  });
  const expected =
    '.inputs clk\n.outputs n[0] n[1]\n.latch a n[0] re clk 1\n.latch b n[1] re clk 0\n.names n[0] a\n0 1\n.names n[0] n[1] b\n01 1\n10 1\n';
  const { netlist } = await load('words.json', files['words.json']);
  expect(netlist.nodesOfKind(Kind.Register)).toHaveLength(2);
  expect(firstDifference(netlist, await netlistOf('x.blif', expected))).toBeUndefined();
});
