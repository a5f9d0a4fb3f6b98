// The timing beside three other timers. `timing nextpnr`, `timing opensta [COUNT]` or `timing icetime [COUNT]` runs one.
import { readdirSync, readFileSync } from 'node:fs';
import { compareWithOpenSta } from '../engine/timing/opensta/compare.ts';
import { closeMixedDesign, disagreements } from '../support/chip/against-icetime.ts';
import { corpus } from '../support/environment.ts';
import { table, timedReflop } from './measure.ts';

const ALLOWED_PERCENT = 0.5;
const CLOSE_SECONDS = 9;

const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);

export default function timingBenchmark([chosen, count]) {
  const parts = { nextpnr: againstNextpnr, opensta: againstOpenSta, icetime: againstIcetime };
  for (const [name, run] of Object.entries(parts)) if (name === (chosen ?? name)) run(count && Number(count));
}

function againstNextpnr() {
  const designs = readdirSync(corpus('placed')).flatMap(
    (file) => /^(.*)\.report\.json$/.exec(file)?.[1] ?? [],
  );
  const row = table('Design', 'Clock', 'nextpnr', '`nextpnrMhz`', '`mhz`', 'Why');
  const differences = [];
  for (const design of designs) {
    const { fmax } = JSON.parse(readFileSync(corpus('placed', `${design}.report.json`), 'utf8'));
    const { clocks } = JSON.parse(
      timedReflop(['timing', corpus('placed', `${design}.json.gz`), '--json']).stdout,
    );
    for (const [clock, { achieved }] of Object.entries(fmax)) {
      const { mhz, nextpnrMhz, whyDifferent = '' } = clocks[clock];
      differences.push(Math.abs(100 * (nextpnrMhz / achieved - 1)));
      row(design, `\`${clock}\``, ...[achieved, nextpnrMhz, mhz].map((own) => own.toFixed(2)), whyDifferent);
    }
  }
  const worst = Math.max(...differences);
  const verdict = worst <= ALLOWED_PERCENT ? 'met' : 'MISSED';
  console.log(
    `\nThe largest difference over ${differences.length} clocks is ${worst.toFixed(3)}%; at most ${ALLOWED_PERCENT}% is the target: ${verdict}.\n`,
  );
}

function againstOpenSta(count = 1000) {
  const runs = seeds(count).flatMap((seed) => compareWithOpenSta(seed) ?? []);
  const differences = runs.flatMap((run) => run.differences);
  const checks = runs.reduce((sum, run) => sum + run.checks, 0);
  console.log(
    `OpenSTA timed ${runs.length} of ${count} designs. ${differences.length} of ${checks} slacks differ by more than 1 ps.`,
  );
  console.log([...differences, ''].join('\n'));
}

function againstIcetime(count = 200) {
  const row = table(
    'Seed',
    'Device',
    'Design',
    'Before, ps',
    'icetime',
    'After, ps',
    'icetime',
    'Disagreement',
  );
  let unexplained = 0;
  for (const seed of seeds(count)) {
    const result = closeMixedDesign(seed, CLOSE_SECONDS);
    const found = disagreements(result);
    unexplained += found.filter(({ cause }) => !cause).length;
    const times = [result.before, result.after].flatMap(({ reflopPs, icetimePs }) => [reflopPs, icetimePs]);
    const texts = found.map(({ what, cause = 'UNEXPLAINED' }) => `${what}: ${cause}`);
    row(seed, result.device, result.features.join(', '), ...times, texts.join('; '));
  }
  console.log(`\n${unexplained} disagreements over ${count} designs have no known cause.`);
}
