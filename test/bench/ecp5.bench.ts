// `npm run bench -- ecp5 [DESIGN…] [--cache DIR] [--time-limit S] [--seeds N] [--only seeds|whole|near]`
// The processors come from PyPI: pip install pythondata-cpu-picorv32 pythondata-cpu-vexriscv litex
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { abcVerdict, placeAndRoute, reportedMhz, runTool } from '../support/ecp5.ts';
import { corpus, reflop, ROOT, scratchFolder, STOPPED_CLOCK } from '../support/environment.ts';
import { geometricMean, table, timedReflop } from './measure.ts';

const own = (name) => fileURLToPath(new URL(`ecp5/${name}`, import.meta.url));
const yosys = (folder, script) => runTool('yosys', ['-q', '-p', script], folder);
const synthesis = (name) => `synth_ecp5 -abc9 -json ${name}.synth.json`;

const mcnc = (folder, name) =>
  yosys(
    folder,
    `read_blif ${corpus('netlists', `${name}.lut4.blif`)}; setundef -zero -init; ${synthesis(name)}`,
  );

const cluster = (cores) => (folder, name) => {
  const data = runTool(
    'python3',
    ['-c', 'import pythondata_cpu_picorv32 as p; print(p.data_location)'],
    folder,
  ).trim();
  const read = `read_verilog ${join(data, 'picorv32.v')} ${own('cluster.v')}; chparam -set CORES ${cores} cluster`;
  yosys(
    folder,
    `${read}; hierarchy -top cluster; setattr -mod -set keep_hierarchy 1 node; ${synthesis(name)} -top cluster`,
  );
};

function litex(folder, name) {
  runTool('python3', [own('litex_system.py'), name, 'vexriscv', 'standard'], folder);
  runTool('yosys', ['-q', '-s', 'top.ys'], join(folder, name));
  writeFileSync(join(folder, `${name}.synth.json`), readFileSync(join(folder, name, 'top.json')));
}

const DESIGNS = {
  frame_sync: {
    synthesise: (folder, name) =>
      yosys(folder, `read_verilog ${join(ROOT, 'examples', `${name}.v`)}; ${synthesis(name)}`),
    flags: ['--25k', '--freq', '200'],
  },
  tseng: { synthesise: mcnc, flags: ['--25k', '--freq', '100'] },
  diffeq: { synthesise: mcnc, flags: ['--25k', '--freq', '100'] },
  frisc: { synthesise: mcnc, flags: ['--25k', '--freq', '100'] },
  pico1: { synthesise: cluster(1), flags: ['--25k', '--freq', '100'] },
  vex: { synthesise: litex, flags: ['--25k', '--lpf', 'vex/top.lpf'] },
  pico10: { synthesise: cluster(10), flags: ['--45k', '--freq', '100'] },
};

const slowest = (mhzByClock) => Math.min(...Object.values(mhzByClock));

/** Processor seconds of this process's children that have ended, from the kernel's own count. */
function childSeconds() {
  const fields = readFileSync('/proc/self/stat', 'utf8').replace(/.*\) /, '').split(' ');
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

function withSeconds(work) {
  const before = childSeconds();
  return { ...work(), cpuSeconds: childSeconds() - before };
}

/** nextpnr's frequency with each seed, and the processor time of the first. Placements are kept in `folder`. */
function placed(folder, name, seeds) {
  const { synthesise, flags } = DESIGNS[name];
  if (!existsSync(join(folder, `${name}.synth.json`))) synthesise(folder, name);
  const secondsFile = join(folder, `${name}.seconds`);
  const mhz = Array.from({ length: seeds }, (_, index) => {
    const output = index === 0 ? name : `${name}.seed${index + 1}`;
    const report = join(folder, `${output}.report.json`);
    if (!existsSync(report)) {
      const args = [...flags, '--package', 'CABGA381', '--seed', `${index + 1}`];
      const { cpuSeconds } = withSeconds(() => placeAndRoute(folder, name, args, output));
      if (index === 0) writeFileSync(secondsFile, `${cpuSeconds}`);
    }
    return slowest(reportedMhz(report));
  });
  return { mhz, seconds: Number(readFileSync(secondsFile, 'utf8')) };
}

function close(folder, name, output, args) {
  const run = withSeconds(() =>
    timedReflop(['close', `${name}.json`, '-o', output, '--jobs', '1', '--json', ...args], {
      cwd: folder,
      env: STOPPED_CLOCK,
    }),
  );
  if (run.status !== 0 && run.status !== 4) throw new Error(`${name}: ${run.stderr}`);
  const report = JSON.parse(run.stdout);
  const figure = (timing, key) =>
    Math.min(...Object.values(timing.clocks).flatMap((clock) => clock[key] ?? []));
  const [before, after] = [report.timing.before, report.timing.after].map((timing) => ({
    mhz: figure(timing, 'mhz'),
    nextpnrMhz: figure(timing, 'nextpnrMhz'),
  }));
  return { ...run, report, before, after };
}

export default function bench(args) {
  const options = {
    cache: { type: 'string' },
    'time-limit': { type: 'string' },
    seeds: { type: 'string', default: '5' },
    only: { type: 'string' },
  };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const folder = values.cache ? resolve(values.cache) : scratchFolder();
  mkdirSync(folder, { recursive: true });
  const names = positionals.length > 0 ? positionals : Object.keys(DESIGNS);
  const limit = values['time-limit'] ? ['--time-limit', values['time-limit']] : [];
  const baseline = (name) => placed(folder, name, Number(values.seeds));
  const confirmed = (name, output) =>
    abcVerdict(
      readFileSync(join(folder, `${name}.json`)),
      readFileSync(join(folder, output, 'closed.json')),
      20,
    );

  if (values.only === 'seeds') {
    const row = table('Design', 'MHz by seed', 'First run, s');
    for (const name of names) {
      const { mhz, seconds } = baseline(name);
      row(name, mhz.map((own) => own.toFixed(1)).join(', '), seconds.toFixed(0));
    }
    return;
  }
  if (values.only !== 'near') {
    const row = table(
      'Design',
      'Cells',
      'nextpnr, MHz',
      'Reflop times it',
      'Best seed',
      'Closed',
      'Sign-off gain',
      'CPU, s',
      'MB',
      'ABC',
    );
    const gains = names.map((name) => {
      const { mhz } = baseline(name);
      const { report, before, after, cpuSeconds, peakMb } = close(folder, name, `${name}.whole`, limit);
      const ratios = [Math.max(...mhz) / mhz[0], after.nextpnrMhz / mhz[0], after.mhz / before.mhz];
      const figures = [mhz[0], before.nextpnrMhz, ...ratios].map((figure) => figure.toFixed(2));
      row(
        name,
        report.cells.before,
        ...figures,
        cpuSeconds.toFixed(0),
        peakMb.toFixed(0),
        confirmed(name, `${name}.whole`),
      );
      return ratios;
    });
    row(
      'geometric mean',
      '',
      '',
      '',
      ...[0, 1, 2].map((column) => geometricMean(gains.map((own) => own[column])).toFixed(2)),
      '',
      '',
      '',
    );
    console.log();
  }
  if (values.only === 'whole') return;
  const row = table('Design', 'Target, MHz', 'Met', 'Cells changed', 'Seconds', 'CPU, s', 'nextpnr, s', 'MB');
  for (const name of names) {
    const { seconds } = baseline(name);
    const { clocks } = JSON.parse(reflop(['timing', `${name}.json`, '--json'], { cwd: folder }).stdout);
    const target = (1.1 * Math.min(...Object.values(clocks).flatMap(({ mhz }) => mhz ?? []))).toFixed(1);
    const { status, report, cpuSeconds, peakMb, ...run } = close(folder, name, `${name}.near`, [
      '--freq',
      target,
      ...limit,
    ]);
    row(
      name,
      target,
      status === 0 ? 'yes' : 'no',
      report.changes.length,
      run.seconds.toFixed(0),
      cpuSeconds.toFixed(0),
      seconds.toFixed(0),
      peakMb.toFixed(0),
    );
  }
}
