// The models of hard blocks, against those of Yosys as Icarus Verilog runs them.
import { execFileSync } from 'node:child_process';
import { realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DSP_MODEL } from '../../../../engine/families/ice40/models/dsp.ts';
import { RAM_MODEL } from '../../../../engine/families/ice40/models/ram.ts';
import { WordSimulator } from '../../../../engine/logic/aig/simulate.ts';
import { Netlist } from '../../../../engine/netlist/netlist.ts';
import { expandBlocks } from '../../../../engine/prove/blocks/expand.ts';
import { Random } from '../../../../engine/support/random.ts';
import { lacks, onPath, scratchFolder } from '../../../support/environment.ts';
import { productOf } from '../engines/support.ts';

const random = new Random(1);
const randomBits = (width) => Array.from({ length: width }, () => random.below(2)).join('');
const ofWidth = (width, names) => Object.fromEntries(names.split(' ').map((name) => [name, width]));
const halves = (names) =>
  names.replace(/\S+/g, (name) => `${name.replace('*', 'TOP')} ${name.replace('*', 'BOT')}`);
/** The most significant first, as Verilog prints them. */
const pinsOf = (ports) =>
  Object.entries(ports).flatMap(([port, width]) =>
    width === 1 ? [port] : Array.from({ length: width }, (_, bit) => `${port}_${width - 1 - bit}`),
  );

function byIcarus({ cell, clocks, inputs, outputs }, cases) {
  const folder = scratchFolder();
  const benches = cases.map(({ parameters, tied = {}, stimulus }, index) => {
    const declare = (kind, ports) =>
      Object.entries(ports).map(([port, width]) => `${kind} [${width - 1}:0] ${port};`);
    const settings = Object.entries(parameters).map(([name, bits]) => `.${name}(${bits.length}'b${bits})`);
    const pins = [...Object.keys({ ...inputs, ...outputs }), ...clocks].map(
      (port) => `.${port}(${tied[port] ?? port})`,
    );
    const steps = stimulus.map(
      (
        bits,
      ) => `{${Object.keys(inputs)}} = ${bits.length}'b${bits}; #1 $display("${index} %b", {${Object.keys(outputs)}});
        {${clocks}} = -1; #1 {${clocks}} = 0; #1;`,
    );
    return `module bench${index}; ${[...declare('reg', inputs), ...declare('wire', outputs)].join(' ')}
      reg ${clocks.map((clock) => `${clock} = 0`)}; ${cell} #(${settings}) block(${pins});
      initial begin #1; ${steps.join('\n')} end endmodule`;
  });
  writeFileSync(join(folder, 'bench.v'), benches.join('\n'));
  const library = join(realpathSync(onPath('yosys')), '../../share/yosys/ice40/cells_sim.v');
  const tops = cases.map((_, index) => `-sbench${index}`);
  execFileSync('iverilog', ['-DNO_ICE40_DEFAULT_ASSIGNMENTS', ...tops, 'bench.v', library], { cwd: folder });
  const lines = execFileSync('vvp', ['a.out'], { cwd: folder, encoding: 'utf8' }).split('\n');
  return cases.map((_, index) =>
    lines.filter((line) => line.startsWith(`${index} `)).map((line) => line.split(' ')[1]),
  );
}

function byModel({ model, clocks, inputs, outputs }, { parameters, tied = {}, stimulus }) {
  const netlist = new Netlist();
  const box = netlist.addBox({ name: 'block', type: model.type, parameters, attributes: {} });
  const signals = new Map(pinsOf(inputs).map((pin) => [pin, netlist.addInput(pin)]));
  const clock = netlist.addInput('clock');
  for (const pin of signals.keys()) netlist.addBoxInput(box, pin, signals.get(tied[pin] ?? pin));
  for (const pin of clocks) netlist.addBoxInput(box, pin, clock);
  for (const pin of pinsOf(outputs))
    netlist.addOutput(pin, netlist.defineBoxOutput(netlist.declare(), box, pin));
  expandBlocks([{ netlist, notes: [] }], [{ side: 0, box, model }]);

  const { aig, sides } = productOf([netlist, netlist]);
  const run = new WordSimulator(aig);
  // The inputs that the stimulus does not set are the ticks.
  for (const input of aig.inputs) run.words[input] = 1;
  return stimulus.map((bits) => {
    [...signals.values()].forEach(
      (node, place) => (run.words[sides[0].literal(node) >> 1] = Number(bits[place])),
    );
    run.settle();
    const seen = netlist.outputs
      .map((port) => run.word(sides[0].literal(netlist.fanin(port, 0))) & 1)
      .join('');
    run.tick();
    return seen;
  });
}

function expectAgreement(block, cases) {
  const expected = byIcarus(block, cases);
  cases.forEach((each, index) => {
    expect(expected[index].at(-1)).toMatch(/^[01]+$/);
    // Yosys's registers are x until they are first set.
    const known = byModel(block, each).map((bits, cycle) =>
      bits.replace(/./g, (bit, place) => (expected[index][cycle][place] === 'x' ? 'x' : bit)),
    );
    expect(known, JSON.stringify(each.parameters).slice(0, 600)).toEqual(expected[index]);
  });
}

test.skipIf(lacks('iverilog', 'yosys'))('the RAM, in every mode of each port', { timeout: 120_000 }, () => {
  const inputs = {
    ...ofWidth(11, 'RADDR WADDR'),
    ...ofWidth(16, 'MASK WDATA'),
    ...ofWidth(1, 'RE RCLKE WE WCLKE'),
  };
  const cases = ['00 00', '01 11', '10 01', '11 10'].map((modes) => {
    const [READ_MODE, WRITE_MODE] = modes.split(' ');
    const contents = [...'0123456789ABCDEF'].map((digit) => [`INIT_${digit}`, randomBits(256)]);
    const rows = Array.from({ length: 12 }, () => randomBits(8));
    const address = () => randomBits(3) + random.pick(rows);
    const enables = () => Array.from({ length: 4 }, () => Number(random.below(5) > 0)).join('');
    const stimulus = Array.from({ length: 300 }, () => address() + address() + randomBits(32) + enables());
    return { parameters: { READ_MODE, WRITE_MODE, ...Object.fromEntries(contents) }, stimulus };
  });
  expectAgreement(
    { model: RAM_MODEL, cell: 'SB_RAM40_4K', clocks: ['RCLK', 'WCLK'], inputs, outputs: { RDATA: 16 } },
    cases,
  );
});

test.skipIf(lacks('iverilog', 'yosys'))('the DSP block, with random settings', { timeout: 120_000 }, () => {
  const controls = `CE AHOLD BHOLD CHOLD DHOLD CI ACCUMCI SIGNEXTIN ${halves('OLOAD* ADDSUB* OHOLD*')}`;
  const inputs = { ...ofWidth(1, halves('IRST* ORST*')), ...ofWidth(16, 'A B C D'), ...ofWidth(1, controls) };
  const widths = {
    ...ofWidth(
      1,
      'A_REG B_REG C_REG D_REG A_SIGNED B_SIGNED MODE_8x8 PIPELINE_16x16_MULT_REG1 PIPELINE_16x16_MULT_REG2',
    ),
    ...ofWidth(1, halves('*_8x8_MULT_REG *ADDSUB_UPPERINPUT')),
    ...ofWidth(2, halves('*OUTPUT_SELECT *ADDSUB_LOWERINPUT *ADDSUB_CARRYSELECT')),
  };
  const cases = Array.from({ length: 32 }, (_, index) => {
    const parameters = Object.fromEntries(
      Object.entries(widths).map(([name, width]) => [name, randomBits(width)]),
    );
    const resets = (cycle) =>
      Array.from({ length: 4 }, () => Number(cycle === 0 || random.below(12) === 0)).join('');
    const stimulus = Array.from(
      { length: 40 },
      (_, cycle) => resets(cycle) + randomBits(pinsOf(inputs).length - 4),
    );
    if (index % 2 === 0) return { parameters, stimulus };
    // As synthesis sets it, with the four products in step.
    const stage = parameters.PIPELINE_16x16_MULT_REG1;
    const inStep = { MODE_8x8: '0', TOP_8x8_MULT_REG: stage, BOT_8x8_MULT_REG: stage };
    return { parameters: { ...parameters, ...inStep }, tied: { IRSTBOT: 'IRSTTOP' }, stimulus };
  });
  const outputs = { O: 32, ...ofWidth(1, 'CO ACCUMCO SIGNEXTOUT') };
  expectAgreement({ model: DSP_MODEL, cell: 'SB_MAC16', clocks: ['CLK'], inputs, outputs }, cases);
});
