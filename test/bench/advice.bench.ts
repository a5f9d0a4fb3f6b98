// Whether what Reflop tells a designer holds. `npm run bench -- advice [edits|bounds] [SECONDS] [DESIGN…]`
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readDesignFiles } from '../../service/io/design-files.ts';
import { closeDesign, previewClosure } from '../../service/jobs/close/job.ts';
import { corpus, ROOT, scratchFolder } from '../support/environment.ts';
import { table } from './measure.ts';

const RTL = join(ROOT, 'test/bench/advice');
const stemsIn = (folder, ending) =>
  readdirSync(folder).flatMap((name) => (name.endsWith(ending) ? name.slice(0, -ending.length) : []));

async function closeVerilog(design, flags, timeLimitSeconds) {
  const cwd = scratchFolder();
  const run = (program, ...args) => execFileSync(program, args, { cwd, stdio: 'ignore' });
  run('yosys', ...flags, '-p', 'synth_ice40 -json synth.json', join(RTL, `${design}.v`));
  run(
    'nextpnr-ice40',
    ...'--hx1k --package tq144 --json synth.json --write top.json --sdf top.sdf'.split(' '),
  );
  const files = readDesignFiles(join(cwd, 'top.json'), {});
  return (await closeDesign({ ...files, timeLimitSeconds, jobs: 1 })).report.limits[0];
}

/** Under `EDITED` each design has the stage that is advised, between the two operators nearest to halfway. */
async function edits(seconds, designs = stemsIn(RTL, '.v')) {
  const row = table(
    'Design',
    'Closed, MHz',
    'Promised',
    'Edited and closed',
    'Share of the promise',
    'Advice',
  );
  for (const design of designs) {
    const {
      mhz,
      whatIfs: [advice],
    } = await closeVerilog(design, [], seconds);
    const edited = advice && (await closeVerilog(design, ['-D', 'EDITED'], seconds));
    const figures = advice
      ? [advice.mhz.toFixed(1), edited.mhz.toFixed(1), (edited.mhz / advice.mhz).toFixed(2), advice.change]
      : ['', '', '', 'none'];
    row(design, mhz.toFixed(1), ...figures);
  }
}

async function bounds(timeLimitSeconds, designs = stemsIn(corpus('placed'), '.sdf.gz')) {
  const row = table('Design', 'Closed, MHz', 'Bound of the input', 'End of the curve', 'Curve / closed');
  for (const design of designs) {
    const request = {
      ...readDesignFiles(corpus('placed', `${design}.json.gz`), {}),
      timeLimitSeconds,
      jobs: 1,
    };
    const { clock, points } = await previewClosure(request);
    const { clocks, inputLimits } = (await closeDesign(request)).report;
    const { boundMhz } = inputLimits.find((limit) => limit.clock === clock);
    const [{ routedMhz }, { mhz }] = [clocks[clock], points.at(-1)];
    row(design, routedMhz.toFixed(1), boundMhz.toFixed(0), mhz.toFixed(1), (mhz / routedMhz).toFixed(3));
  }
}

export default async function ([part, seconds = 30, ...designs]) {
  for (const [name, measure] of Object.entries({ edits, bounds }))
    if ((part ?? name) === name) await measure(Number(seconds), designs.length > 0 ? designs : undefined);
}
