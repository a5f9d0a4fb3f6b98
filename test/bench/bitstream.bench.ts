// `npm run bench -- bitstream [designs [NAME…] | flips [COUNT]]`: proofs of whole bitstreams, and flips of single bits.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { closedDesign, FLIP_DESIGNS, flipBits } from '../support/bit-flips.ts';
import { corpus, scratchFolder, shared } from '../support/environment.ts';
import { table, timedReflop } from './measure.ts';

const FLIP_SHARES = { full: 0.8, ram: 0.2 };
const CONTROLS = 10;
const VERDICTS = { 0: 'equivalent', 1: 'different', 3: 'undecided' };

export default async function bitstreamBenchmark([part, ...args]) {
  if (part !== 'flips') proveDesigns(args);
  if (part !== 'designs') await flip(Number(args[0] ?? 20_000));
}

/** A case comes with nextpnr's bitstream. The corpus has none, so `close` writes it, for a target that is met. */
function proveDesigns(chosen) {
  const stems = (folder, ending) =>
    readdirSync(folder).flatMap((file) => (file.endsWith(ending) ? file.slice(0, -ending.length) : []));
  const cases = stems(shared('cases'), '.v');
  const row = table('Design', 'Before', 'After `close`', '`check`', 'Processor seconds of `verify`, after');
  for (const name of chosen.length > 0 ? chosen : [...stems(corpus('placed'), '.json.gz'), ...cases]) {
    const [before, after] = [scratchFolder(), scratchFolder()];
    const isCase = cases.includes(name);
    const design = isCase ? join(before, 'placed.json') : corpus('placed', `${name}.json.gz`);
    if (isCase)
      execFileSync(shared('tools', 'place-case'), [shared('cases', `${name}.v`), before], {
        stdio: 'ignore',
      });
    else timedReflop(['close', design, '-o', before, '--freq', '1']);
    timedReflop(['close', design, '-o', after, '--time-limit', '6', '--jobs', '1']);
    const given = timedReflop(['verify', design, join(before, isCase ? 'placed.asc' : 'closed.bin')]);
    const closed = timedReflop(['verify', design, join(after, 'closed.bin')]);
    const { status } = timedReflop(['check', after, design, join(after, 'closed.bin')]);
    const verdicts = [given, closed].map((run) => VERDICTS[run.status] ?? run.stderr.trim());
    row(name, ...verdicts, status === 0 ? 'accepted' : 'REFUSED', closed.cpuSeconds.toFixed(1));
  }
}

async function flip(total) {
  console.log();
  const row = table(
    'Design',
    'Flips',
    'Logic differs',
    'Fault of configuration',
    'Undecided',
    'Equivalent',
    'Simulations of these',
    'With a change',
    `Changes in ${CONTROLS} controls`,
  );
  for (const [name, share] of Object.entries(FLIP_SHARES)) {
    const options = {
      count: Math.round(share * total),
      batchSize: 500,
      controls: CONTROLS,
      onBatch: () => process.stderr.write('.'),
    };
    const { flips, simulations, missed, seenControls } = await flipBits(
      closedDesign(FLIP_DESIGNS[name]),
      options,
    );
    const counts = ['different', 'fault', 'undecided', 'equivalent'].map((verdict) => flips[verdict].length);
    row(
      name,
      counts.reduce((sum, own) => sum + own),
      ...counts,
      simulations,
      missed.length,
      seenControls,
    );
    if (missed.length > 0) throw new Error(`Called equivalent, but changed: ${JSON.stringify(missed[0])}`);
  }
}
