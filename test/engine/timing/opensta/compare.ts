import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../../../engine/support/random.ts';
import { findSlacks } from '../../../../engine/timing/analysis/slacks.ts';
import { checkHold } from '../../../../engine/timing/constraints/hold.ts';
import { constrainDesign } from '../../../../service/io/constrained-design.ts';
import { readPlacedDesign } from '../../../../service/io/placed-design.ts';
import { scratchFolder } from '../../../support/environment.ts';
import { liberty, randomCircuit } from './circuit.ts';
import { randomSdc } from './constraints.ts';

const SCRIPT = `
read_liberty cells.lib
read_verilog top.v
link_design top
read_sdf top.sdf
source top.sdc
foreach {check delay} {setup max hold min} {
  puts "== $check"
  report_checks -path_delay $delay -group_count 1000 -format end -digits 4
}
exit
`;

/** Times one random design under random constraints with both tools, and lists the end points where they differ. */
export function compareWithOpenSta(seed: number, folder = scratchFolder()) {
  const random = new Random(seed);
  const clocking = random.pick(['skewed', 'skewed', 'even', 'ideal'] as const);
  const circuit = randomCircuit(random, clocking);
  const sdc = randomSdc(random, circuit, clocking);
  const files = {
    'cells.lib': liberty(),
    'top.v': circuit.verilog,
    'top.sdf': circuit.sdf,
    'top.sdc': sdc,
    'run.tcl': SCRIPT,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const run = spawnSync('sta', ['-no_splash', '-no_init', '-exit', 'run.tcl'], {
    cwd: folder,
    encoding: 'utf8',
  });
  // OpenSTA 2.0 crashes on some exceptions with both -from and -through.
  if (run.signal === 'SIGSEGV') return undefined;
  if (run.status !== 0 || /^Error/m.test(run.stdout + run.stderr))
    throw run.error ?? new Error(run.stdout + run.stderr);
  const theirs = openStaSlacks(run.stdout);
  const ours = ownSlacks(circuit, sdc);
  // OpenSTA takes the divider's feedback for a clock, and a gate that nothing reads for an end point.
  const checks = [...new Set([...ours.keys(), ...theirs.keys()])].filter((check) =>
    / at (r|out)\d/.test(check),
  );
  const differences = checks
    .filter((check) => !(Math.abs(ours.get(check) - theirs.get(check)) <= 1))
    .map((check) => `seed ${seed}, ${check}: ${ours.get(check)} here, ${theirs.get(check)} by OpenSTA`);
  return { checks: checks.length, differences };
}

function keepLeast(slacks, key, slackPs) {
  slacks.set(key, Math.min(slackPs, slacks.get(key) ?? Infinity));
}

function openStaSlacks(said: string) {
  const slacks = new Map();
  let check;
  for (const line of said.split('\n')) {
    check = /^== (\w+)/.exec(line)?.[1] ?? check;
    const [, end, slack] = /^(\w+)\S* .* (\S+) \((?:MET|VIOLATED)\)/.exec(line) ?? [];
    if (end) keepLeast(slacks, `${check} at ${end}`, 1000 * Number(slack));
  }
  return slacks;
}

function ownSlacks({ json, sdf }, sdc) {
  const file = (name, text) => ({ name, bytes: Buffer.from(text) });
  const placed = readPlacedDesign(file('top.json', json), file('top.sdf', sdf));
  const design = constrainDesign(placed, { sdc: file('top.sdc', sdc) });
  const { netlist } = design;
  const ends = {
    setup: findSlacks(design).ends.filter(({ hasTarget }) => hasTarget),
    hold: checkHold(design).ends,
  };
  const slacks = new Map();
  for (const [check, own] of Object.entries(ends)) {
    for (const { end, slackPs } of own)
      keepLeast(
        slacks,
        `${check} at ${netlist.annotation(netlist.sink(end)).cell.replace(/_pad$/, '')}`,
        slackPs,
      );
  }
  return slacks;
}
