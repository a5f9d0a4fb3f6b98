// Flips single bits of a closed design, and holds Reflop's verdicts against simulation of IceStorm's own netlist.
import { realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadWithBitstream } from '../../service/io/load-netlist-from-bits.ts';
import { readPlaced } from '../../service/io/placed-design.ts';
import { prove } from '../../engine/prove/prove.ts';
import { Random } from '../../engine/support/random.ts';
import { bitstreamDesign, EditableAsc, fileIn, NATIVE_TOOLS, place, run } from './bitstreams.ts';
import { onPath, reflop, scratchFolder } from './environment.ts';

export const FLIP_TOOLS = [...NATIVE_TOOLS, 'icebox_vlog', 'iverilog'];
const CYCLES = 600;

export const FLIP_DESIGNS = {
  small: { device: 'lp384', packageName: 'qn32', pins: { clk: 8 } },
  full: { device: 'lp384', packageName: 'qn32', define: 'FULL', pins: { clk: 8 } },
  ram: { device: 'hx1k', packageName: 'tq144', define: 'RAM', pins: { clk: 21 } },
};

/** The folder that `close` wrote. */
export function closedDesign({ device, packageName, ...options }) {
  const folder = place(bitstreamDesign('pads.v'), device, packageName, options);
  const closing = reflop([
    'close',
    join(folder, 'placed.json'),
    '-o',
    join(folder, 'out'),
    '--time-limit',
    '4',
  ]);
  if (closing.status !== 0) throw new Error(closing.stderr);
  return join(folder, 'out');
}

/**
 * Judges `count` flips, each by itself. Only a flip that is called equivalent can be a wrong proof, so those are
 * all simulated: together, in batches that Reflop calls equivalent too. `controls` of the others are simulated
 * alone, to show that the simulation sees changes.
 */
export async function flipBits(folder, { count, batchSize, controls, onBatch = undefined }) {
  const file = fileIn(folder, 'closed.json');
  const closed = { ...file, design: readPlaced(file) };
  const asc = new EditableAsc(fileIn(folder, 'closed.asc').bytes);
  const verdictOn = async (bits) => {
    const [a, b] = loadWithBitstream(closed.design.family, [closed, asc.flipped(bits)]);
    // Effort that is left after a difference is found would all go into a shorter trace.
    const hasty = await prove(a.netlist, b.netlist, { effortLimit: 0.5 });
    const { verdict, trace } =
      hasty.verdict === 'undecided' ? await prove(a.netlist, b.netlist, { effortLimit: 10 }) : hasty;
    return verdict !== 'different'
      ? verdict
      : trace.differences[0].kind === 'configuration'
        ? 'fault'
        : verdict;
  };
  const simulate = simulator(asc.flipped([]));
  const expected = simulate(asc.flipped([]));
  if (expected.includes('x', (2 * expected.length) / CYCLES))
    throw new Error('The design must simulate with no unknown value, once its RAM has been read.');

  const flips = { equivalent: [], different: [], fault: [], undecided: [] };
  const result = { flips, simulations: 0, missed: [], seenControls: 0 };
  const drawn = drawBits(asc, count, new Random(1));
  for (let start = 0; start < drawn.length; start += batchSize) {
    let harmless = [];
    for (const bit of drawn.slice(start, start + batchSize)) {
      const verdict = await verdictOn([bit]);
      flips[verdict].push(bit);
      if (verdict === 'equivalent') harmless.push(bit);
      if (
        verdict === 'different' &&
        flips.different.length <= controls &&
        simulate(asc.flipped([bit])) !== expected
      )
        result.seenControls++;
    }
    while (harmless.length > 0) {
      const batch = await harmlessTogether(harmless, verdictOn);
      result.simulations++;
      if (simulate(asc.flipped(batch)) !== expected) result.missed.push(batch);
      harmless = harmless.filter((bit) => !batch.includes(bit));
    }
    onBatch?.(result);
  }
  return result;
}

/** Two harmless flips can make a harmful one, as by choosing a switch and closing it. This leaves one of them out. */
async function harmlessTogether(bits, verdictOn) {
  const batch = [bits[0]];
  const groups = [bits.slice(1)];
  for (const group of groups) {
    if ((await verdictOn([...batch, ...group])) === 'equivalent') batch.push(...group);
    else if (group.length > 1) groups.push(group.slice(0, group.length >> 1), group.slice(group.length >> 1));
  }
  return batch;
}

/** Half are bits that are set, and the rest lie in tiles that are in use. Most others do nothing. */
function drawBits(asc, count, random) {
  const sections = [...asc.sections.keys()].map((heading) => asc.bitsOf(heading));
  const bits = sections.filter((own) => own.filter((bit) => asc.isSet(bit)).length > 8).flat();
  const shuffled = (own) =>
    own
      .map((bit) => [random.fraction(), bit])
      .sort(([a], [b]) => a - b)
      .map(([, bit]) => bit);
  const set = shuffled(bits.filter((bit) => asc.isSet(bit))).slice(0, count >> 1);
  return shuffled([...set, ...shuffled(bits.filter((bit) => !asc.isSet(bit))).slice(0, count - set.length)]);
}

const portsOf = (verilog) =>
  Array.from(/module chip \((.*)\);/.exec(verilog)[1].matchAll(/(\w+) (\w+)/g), ([, direction, name]) => ({
    direction,
    name,
  }));

/** Gives every pin's value after each change of any input, one input at a time, so that nothing races. */
function simulator(original) {
  const folder = scratchFolder();
  const cells = join(dirname(realpathSync(onPath('yosys'))), '..', 'share', 'yosys', 'ice40', 'cells_sim.v');
  const verilogOf = ({ bytes }) => {
    writeFileSync(join(folder, 'chip.asc'), bytes);
    // It gives the warm-boot block no name, and ends the parameters of a RAM with no contents in a comma.
    return run('icebox_vlog', ['-s', 'chip.asc'], folder)
      .replace('SB_WARMBOOT (', 'SB_WARMBOOT reboot (')
      .replaceAll(',\n) ram', ') ram');
  };
  const given = verilogOf(original);
  const pins = portsOf(given);
  const clocks = new Set(Array.from(given.matchAll(/@\(posedge (\w+)\)/g), ([, name]) => name));
  const driven = pins.filter(({ direction }) => direction !== 'output').map(({ name }) => name);
  const show = `#1 $display("%b %b", {${pins.map(({ name }) => name)}}, spare);`;
  const step = (name) => `${name}_in = ${clocks.has(name) ? `!${name}_in` : '$random'}; ${show}`;

  return (file) => {
    const verilog = verilogOf(file);
    const ports = portsOf(verilog).map(
      ({ name }) => `.${name}(${pins.some((pin) => pin.name === name) ? name : 'spare'})`,
    );
    // Inputs that leave x at the start count as edges, so the registers are cleared after that.
    const registers = Array.from(verilog.matchAll(/^reg (.*);/gm), ([, list]) =>
      list.match(/n\d+|io_\w+/g),
    ).flat();
    const bench = [
      `module bench; wire spare, ${pins.map(({ name }) => name)};`,
      ...driven.map((name) => `reg ${name}_in = 0; assign (weak0, weak1) ${name} = ${name}_in;`),
      `chip chip(${ports});`,
      `initial begin #1 ${registers.map((name) => `chip.${name} = 0;`).join(' ')} #1;`,
      `repeat (${2 * CYCLES}) begin ${driven.map(step).join('\n')} end end endmodule`,
    ];
    writeFileSync(join(folder, 'chip.v'), verilog + bench.join('\n'));
    run('iverilog', ['-DNO_ICE40_DEFAULT_ASSIGNMENTS', '-s', 'bench', '-o', 'chip', 'chip.v', cells], folder);
    return run('vvp', ['chip'], folder);
  };
}
