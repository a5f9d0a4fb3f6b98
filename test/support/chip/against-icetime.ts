// Closes a mixed design, and has IceStorm's own timer look at the bitstream before and after.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findSlacks } from '../../../engine/timing/analysis/slacks.ts';
import { constrainDesign } from '../../../service/io/constrained-design.ts';
import { readInput } from '../../../service/io/files.ts';
import { readPlacedDesign } from '../../../service/io/placed-design.ts';
import { reflop, scratchFolder } from '../environment.ts';
import { mixedDesign } from './mixed-design.ts';

/** Synthesises and places Verilog with the Yosys and nextpnr on PATH, into `placed.json`, `.sdf` and `.asc`. */
export function place({ verilog, device, packageName }, folder = scratchFolder(), ...more: string[]): string {
  const run = (tool, ...args) => execFileSync(tool, args, { cwd: folder, stdio: 'pipe' });
  writeFileSync(join(folder, 'top.v'), verilog);
  run('yosys', '-q', '-p', 'synth_ice40 -top top -json synth.json', 'top.v');
  const files = '--json synth.json --write placed.json --sdf placed.sdf --asc placed.asc'.split(' ');
  run('nextpnr-ice40', `--${device}`, '--package', packageName, '--timing-allow-fail', ...files, ...more);
  return folder;
}

/** A folder that holds the design from an earlier run is not placed again. */
export function closeMixedDesign(seed: number, seconds: number, folder = scratchFolder()) {
  const design = mixedDesign(seed);
  if (!existsSync(join(folder, 'placed.asc'))) place(design, folder);
  rmSync(join(folder, 'out'), { recursive: true, force: true });
  const args = [
    'close',
    'placed.json',
    '-o',
    'out',
    '--time-limit',
    String(seconds),
    '--jobs',
    '1',
    '--json',
  ];
  const { status, stdout, stderr } = reflop(args, { cwd: folder });
  if (status !== 0 && status !== 4) throw new Error(`Seed ${seed}: ${stderr}`);
  const [before, after] = ['placed', 'out/closed'].map((stem) =>
    timedByBoth(design.device, join(folder, stem)),
  );
  return { ...design, before, after, report: JSON.parse(stdout) };
}

export function timedByBoth(device: string, stem: string) {
  return { reflopPs: longestInteriorPs(stem), ...icetime(device, stem) };
}

/** What `icetime -i` looks for: the longest path that neither starts nor ends in a pad, on any clocks and without skew. */
function longestInteriorPs(stem: string): number {
  const design = constrainDesign(readPlacedDesign(readInput(`${stem}.json`), readInput(`${stem}.sdf`)));
  const { netlist, latenessesPs, periphery } = design;
  const { analyser, ends } = findSlacks(design);
  const padBoxes = new Set([...periphery.padPins.values()].flat().map((pin) => netlist.boxPin(pin).box));
  const isInPad = (node) => !netlist.isRegister(node) && padBoxes.has(netlist.boxPin(node).box);
  const isUnseen = (node) =>
    isInPad(node) || (!netlist.isRegister(node) && /^SB_/.test(netlist.boxPin(node).box.type));
  const delaysPs = ends.flatMap(({ end, launch, delayPs }) => {
    const [start, sink] = [netlist.source(analyser.pathTo(end, launch)[0]), netlist.sink(end)];
    if (isInPad(start) || isUnseen(sink)) return [];
    return delayPs - (latenessesPs.get(start) ?? 0) + (latenessesPs.get(sink) ?? 0);
  });
  return Math.max(...delaysPs);
}

function icetime(device: string, stem: string) {
  const args = ['-d', device, '-i', '-j', `${stem}.icetime`, `${stem}.asc`];
  if (!existsSync(`${stem}.icetime`)) execFileSync('icetime', args, { stdio: 'pipe' });
  const [steps] = JSON.parse(readFileSync(`${stem}.icetime`, 'utf8'));
  const dspMode = steps.map((step) => step.cell_type).find((type) => type.startsWith('SB_MAC16'));
  return { icetimePs: Math.round(1000 * steps.at(-1).delay_ns), dspMode };
}
