import { execFileSync } from 'node:child_process';
import { readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { dspTiming } from '../../../../../engine/families/ice40/timing/dsp.ts';
import { Netlist } from '../../../../../engine/netlist/netlist.ts';
import { Random } from '../../../../../engine/support/random.ts';
import { DSP_MODES, randomDspSettings } from '../../../../support/chip/mixed-design.ts';
import { lacks, onPath, scratchFolder } from '../../../../support/environment.ts';

const bus = (name, width) => Array.from({ length: width }, (_, bit) => `${name}_${bit}`);
const CONTROLS = ['OLOADTOP', 'OLOADBOT', 'ADDSUBTOP', 'ADDSUBBOT', 'CI', 'ACCUMCI', 'SIGNEXTIN'];
const INPUTS = [...['A', 'B', 'C', 'D'].flatMap((name) => bus(name, 16)), ...CONTROLS];
const OUTPUTS = [...bus('O', 32), 'CO', 'ACCUMCO', 'SIGNEXTOUT'];
const installed = (tool, ...path) => join(dirname(realpathSync(onPath(tool))), '..', 'share', ...path);

function timingOf(parameters, outputs = OUTPUTS) {
  const netlist = new Netlist();
  const box = netlist.addBox({ name: 'dsp', type: 'ICESTORM_DSP', parameters, attributes: {} });
  for (const pin of outputs) netlist.addOutput(pin, netlist.defineBoxOutput(netlist.declare(), box, pin));
  return dspTiming(netlist, box);
}

test.skipIf(lacks('iverilog', 'yosys'))(
  "every input that changes an output of Yosys's model at once has an arc to it",
  () => {
    const random = new Random(1);
    const modes = [
      ...Object.values(DSP_MODES),
      ...Array.from({ length: 30 }, () => randomDspSettings(random)),
    ];
    const pins = [
      ...['A', 'B', 'C', 'D'].map((name, index) => `.${name}(in[${16 * index} +: 16])`),
      ...CONTROLS.map((name, index) => `.${name}(in[${64 + index}])`),
      ...['AHOLD', 'BHOLD', 'CHOLD', 'DHOLD', 'OHOLDTOP', 'OHOLDBOT'].map((name) => `.${name}(1'b0)`),
      ...['IRSTTOP', 'IRSTBOT', 'ORSTTOP', 'ORSTBOT'].map((name) => `.${name}(reset)`),
    ];
    const instance = (mode, index) =>
      `SB_MAC16 #(${Object.entries(mode).map(([name, value]) => `.${name}(${value})`)}) dsp${index} (${pins}, .CLK(clock), .CE(1'b1), .O(out[${index}][31:0]),
      .CO(out[${index}][32]), .ACCUMCO(out[${index}][33]), .SIGNEXTOUT(out[${index}][34]));`;
    const folder = scratchFolder();
    writeFileSync(
      join(folder, 'bench.v'),
      `module bench; reg [70:0] in = 0; reg reset = 0, clock = 0; integer pin, trial, m;
      wire [34:0] out [0:${modes.length - 1}]; reg [34:0] old [0:${modes.length - 1}], changed [0:${modes.length - 1}];
      ${modes.map(instance).join('\n')}
      initial begin
        #1 reset = 1; #1 reset = 0;
        for (pin = 0; pin < 71; pin = pin + 1) begin
          for (m = 0; m < ${modes.length}; m = m + 1) changed[m] = 0;
          for (trial = 0; trial < 12; trial = trial + 1) begin
            in = {$random, $random, $random};
            #1 clock = 1; #1 clock = 0;
            #1 for (m = 0; m < ${modes.length}; m = m + 1) old[m] = out[m];
            in[pin] = ~in[pin];
            #1 for (m = 0; m < ${modes.length}; m = m + 1) changed[m] = changed[m] | (old[m] ^ out[m]);
          end
          for (m = 0; m < ${modes.length}; m = m + 1) $display("%0d %0d %b", m, pin, changed[m]);
        end
      end
    endmodule`,
    );
    const library = installed('yosys', 'yosys', 'ice40', 'cells_sim.v');
    execFileSync('iverilog', ['-DNO_ICE40_DEFAULT_ASSIGNMENTS', '-s', 'bench', 'bench.v', library], {
      cwd: folder,
    });
    const lines = execFileSync('vvp', ['a.out'], { cwd: folder, encoding: 'utf8' }).trim().split('\n');
    const seen = lines.flatMap((line) => {
      const [mode, pin, bits] = line.split(' ');
      expect(bits).toMatch(/^[01]{35}$/);
      return OUTPUTS.filter((_, bit) => bits[34 - bit] === '1').map((to) => `${mode} ${INPUTS[pin]} ${to}`);
    });
    const arcs = new Set(
      modes.flatMap((mode, index) => timingOf(mode).arcs.map(({ from, to }) => `${index} ${from} ${to}`)),
    );
    expect(seen.length).toBeGreaterThan(2000);
    expect(seen.filter((arc) => !arcs.has(arc))).toEqual([]);
    // Few inputs have arcs that the model knows nothing of. Random values seldom show those to a carry.
    const starts = (all) =>
      new Set([...all].filter((arc) => arc.includes(' O_')).map((arc) => arc.replace(/ \S+$/, '')));
    expect(starts(arcs).size / starts(seen).size).toBeLessThan(1.05);
  },
);

test.skipIf(lacks('icetime')).each([
  ['multiply 16', 'MUL_U_16X16_BYPASS'],
  ['multiply 8', 'MUL_U_8X8_BYPASS'],
  ['multiply 16, registered', 'MUL_U_16X16_IM_BYPASS'],
  ['multiply 8, registered', 'MUL_U_8X8_ALL_PIPELINE'],
  ['add 16', 'ADS_U_16P16_BYPASS'],
  ['add 32', 'ADS_U_32P32_BYPASS'],
  ['accumulate 32', 'ACC_U_32P32_BYPASS'],
  ['multiply and accumulate 16', 'MAC_U_16X16_BYPASS'],
  ['multiply and accumulate 8', 'MAC_U_8X8_BYPASS'],
  ['multiply and accumulate 16, registered', 'MAC_U_16X16_IM_BYPASS'],
])("in the mode %s no figure is below IceStorm's, and the longest is IceStorm's", (mode, cell) => {
  const data = readFileSync(installed('icetime', 'fpga-icestorm', 'chipdb', 'timings_up5k.txt'), 'utf8');
  const { arcs, checks, launches } = timingOf(DSP_MODES[mode], bus('O', 32));
  const ours = new Map([
    ...arcs.map(({ from, to, delayPs }) => [`${from} ${to}`, delayPs]),
    ...checks.map(({ pin, setupPs }) => [`${pin} CLK`, setupPs]),
    ...launches.map(({ pin, delayPs }) => [`CLK ${pin}`, delayPs]),
  ]);
  const entries = data.split(`CELL SB_MAC16_${cell}\n`)[1].split('\n\n')[0].split('\n');
  const figures = entries.flatMap((line) => {
    const [kind, from, to, ...corners] = line
      .replace(/\w+edge:|\]/g, '')
      .replaceAll('[', '_')
      .split(/\s+/);
    const isData =
      /^([AB]_|CLK)/.test(from) && /^(O_|CLK)/.test(to) && (kind === 'IOPATH' || kind === 'SETUP');
    return isData
      ? { key: `${from} ${to}`, ps: Math.max(...corners.flatMap((own) => own.split(':').map(Number))) }
      : [];
  });
  expect(figures.length).toBeGreaterThan(30);
  expect(figures.filter(({ key, ps }) => !(ours.get(key) >= ps - 1))).toEqual([]);
  const longestPs = Math.max(...figures.map(({ key }) => ours.get(key)));
  expect(longestPs / Math.max(...figures.map(({ ps }) => ps))).toBeLessThan(1.02);
});

test('a multiplier between registers limits the clock by itself', () => {
  expect(timingOf(DSP_MODES['multiply and accumulate 16, registered']).leastPeriod.periodPs).toBeGreaterThan(
    6500,
  );
  expect(timingOf(DSP_MODES['multiply 16'], bus('O', 32))).toMatchObject({
    checks: [],
    launches: [],
    leastPeriod: undefined,
  });
});
