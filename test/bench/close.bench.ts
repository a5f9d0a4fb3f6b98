// `reflop close` on the placed corpus, judged by the referee.
// Arguments: any of the settings below, and any designs; by default, all of both. Options such as `--jobs=1` go to `close`.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { corpus, reflop, ROOT, scratchFolder, shared } from '../support/environment.ts';
import { icetimeMhz } from '../support/icetime.ts';
import { geometricMean, table, timed, timedReflop } from './measure.ts';
import { nextpnrSeconds } from './place-anew.ts';

const PAD_GROWTH = 1.02;
const extraOptions = process.argv.filter((arg) => arg.startsWith('--'));
const inputOf = (design) => corpus('placed', `${design}.json.gz`);
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const slowest = (clocks, field) =>
  Object.keys(clocks).sort((a, b) => (clocks[a][field] ?? Infinity) - (clocks[b][field] ?? Infinity))[0];

function closed(design, ...options) {
  const folder = scratchFolder();
  const run = timedReflop(['close', inputOf(design), '-o', folder, ...options.map(String), ...extraOptions]);
  if (!existsSync(join(folder, 'report.json')))
    throw new Error(`${design}: exit status ${run.status}\n${run.stderr}`);
  const report = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
  const clock = report.clocks[slowest(report.clocks, 'beforeMhz')];
  return { design, folder, run, report, clock };
}

/** `BENCH_UNJUDGED` leaves the referee out, which takes longer than a small closure. */
function judged(result) {
  const { design, folder, report, clock } = result;
  const own = { gain: clock.routedMhz / clock.beforeMhz, share: report.changes.length / report.cells.before };
  if (process.env.BENCH_UNJUDGED) return { ...own, faults: 'not asked' };
  const referee = timed(shared('tools', 'referee'), ['judge', inputOf(design), join(folder, 'closed.json')], {
    cwd: ROOT,
  });
  const { verdict, illegal, before, after, gain, touched, cells } = JSON.parse(referee.stdout);
  const faults = [
    ...(verdict === 'equivalent' ? [] : [verdict]),
    ...illegal,
    ...Object.keys(before.mhz)
      .filter(
        (name) => after.mhz[name] < Math.min(before.mhz[name], report.clocks[name].targetMhz ?? Infinity),
      )
      .map((name) => `${name} slower`),
    ...['inputNs', 'outputNs']
      .filter((path) => after[path] > PAD_GROWTH * before[path])
      .map((path) => `${path} grew`),
    ...(clock.predictedMhz > 1.001 * clock.routedMhz ? ['overrated by the search'] : []),
    ...report.notes,
  ];
  return { gain, share: touched / cells[0], faults: faults.join('; ') || 'passed' };
}

async function nearTarget(designs) {
  const row = table(
    'Design',
    'Cells',
    'Gain',
    'Stage',
    'Cells touched',
    'Routes changed',
    'Seconds',
    'MB',
    '`timing`',
    'Nothing to do',
    'nextpnr',
    'Referee',
  );
  const [shares, ratios] = [[], []];
  for (const design of designs) {
    const timing = timedReflop(['timing', inputOf(design), '--json']);
    const { clocks } = JSON.parse(timing.stdout);
    const result = closed(design, '--freq', 1.1 * clocks[slowest(clocks, 'mhz')].mhz);
    const { report, run } = result;
    const { gain, share, faults } = judged(result);
    const rival = report.cells.before > 1000 ? await nextpnrSeconds(inputOf(design)) : undefined;
    shares.push(share);
    if (rival) ratios.push(run.seconds / rival);
    const seconds = [timing.seconds, closed(design, '--freq', 1).run.seconds, rival].map(
      (own) => own?.toFixed(1) ?? '',
    );
    const routes = report.changeList.flatMap(({ nets }) => nets).length;
    const stage = run.status === 0 ? report.stage : 'missed';
    row(
      design,
      report.cells.before,
      gain.toFixed(2),
      stage,
      percent(share),
      routes,
      run.seconds.toFixed(1),
      run.peakMb.toFixed(0),
      ...seconds,
      faults,
    );
  }
  shares.sort((a, b) => a - b);
  const median = (shares[(shares.length - 1) >> 1] + shares[shares.length >> 1]) / 2;
  console.log(
    `\nMedian of cells touched: ${percent(median)}. Time over nextpnr's: ${geometricMean(ratios).toFixed(2)}.`,
  );
}

const untargeted = new Map();
const withNoTarget = (design) => untargeted.get(design) ?? untargeted.set(design, closed(design)).get(design);

/** The gain by a timer that reads the bitstream itself. A target that is met gives the input's bitstream. */
function icetimeGain({ design, folder }) {
  const unchanged = scratchFolder();
  reflop(['close', inputOf(design), '-o', unchanged, '--freq', '1']);
  return icetimeMhz(folder) / icetimeMhz(unchanged);
}

function gains(designs, close) {
  const row = table(
    'Design',
    'MHz before',
    'After',
    'Gain',
    'By `icetime`',
    'Cells added',
    'Cells touched',
    'Seconds',
    'MB',
    'Referee',
  );
  const all = designs.map((design) => {
    const result = close(design);
    const { clock, report, run } = result;
    const { gain, share, faults } = judged(result);
    const figures = [clock.beforeMhz, clock.routedMhz, gain, icetimeGain(result)].map((figure) =>
      figure.toFixed(2),
    );
    const added = report.cells.after / report.cells.before - 1;
    row(
      design,
      ...figures,
      percent(added),
      percent(share),
      run.seconds.toFixed(0),
      run.peakMb.toFixed(0),
      faults,
    );
    return gain;
  });
  console.log(`\nGeometric mean gain: ${geometricMean(all).toFixed(3)}`);
}

/** Targets on the way to what the search reaches without one. */
function ladder(designs) {
  const WAYS = [0.3, 0.6, 0.9];
  const row = table('Design', ...WAYS.map((way) => `${100 * way}%: cells touched`));
  for (const design of designs) {
    const { beforeMhz, routedMhz } = withNoTarget(design).clock;
    const cells = WAYS.map((way) => {
      const { run, report } = closed(design, '--freq', beforeMhz + way * (routedMhz - beforeMhz));
      return run.status === 0
        ? `${percent(report.changes.length / report.cells.before)} in ${run.seconds.toFixed(0)} s`
        : 'missed';
    });
    row(design, ...cells);
  }
}

const SETTINGS = {
  target: nearTarget,
  default: (designs) => gains(designs, withNoTarget),
  ladder,
  'only-retime': (designs) => gains(designs, (design) => closed(design, '--only', 'retime')),
  'max-added': (designs) => gains(designs, (design) => closed(design, '--max-added', 2)),
};

export default async function benchmark(args) {
  const all = readdirSync(corpus('placed')).flatMap((file) => /^(.*)\.json\.gz$/.exec(file)?.[1] ?? []);
  const chosen = (names) =>
    names.some((name) => args.includes(name)) ? names.filter((name) => args.includes(name)) : names;
  for (const name of chosen(Object.keys(SETTINGS))) {
    console.log(`\n### ${name}\n`);
    await SETTINGS[name](chosen(all));
  }
}
