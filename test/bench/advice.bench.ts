// Whether what Reflop tells a designer holds. `npm run bench -- advice [edits|bounds] [SECONDS] [DESIGN…]`
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readDesignFiles } from '../../service/io/design-files.ts';
import { closeDesign, previewClosure } from '../../service/jobs/close/job.ts';
import { corpus, ROOT, scratchFolder } from '../support/environment.ts';
import { table } from './measure.ts';

const RTL = join(ROOT, 'test/bench/advice');
const stemsIn = (folder, ending) =>
  readdirSync(folder).flatMap((name) => (name.endsWith(ending) ? name.slice(0, -ending.length) : []));

async function closeVerilog(text, timeLimitSeconds) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'top.v'), text);
  const run = (program, ...args) => execFileSync(program, args, { cwd, stdio: 'ignore' });
  run('yosys', '-p', 'synth_ice40 -json synth.json', 'top.v');
  run(
    'nextpnr-ice40',
    ...'--hx1k --package tq144 --json synth.json --write top.json --sdf top.sdf'.split(' '),
  );
  return (await closeDesign({ ...readDesignFiles(join(cwd, 'top.json'), {}), timeLimitSeconds })).report
    .limits[0];
}

/** The laziest reading of the advice: one more register, straight before the one that it names. */
function withStageBefore(text, register) {
  const [, range] = new RegExp(`reg (\\[.*?\\]) ${register}\\b`).exec(text);
  return text
    .replace(`${register} <=`, `${register} <= early;\n early <=`)
    .replace(/\);\n/, `);\n reg ${range} early = 0;\n`);
}

async function edits(seconds, designs = stemsIn(RTL, '.v')) {
  const row = table('Design', 'Closed, MHz', 'Promised', 'Edited and closed', 'Share of the promise');
  for (const design of designs) {
    const text = readFileSync(join(RTL, `${design}.v`), 'utf8');
    const {
      mhz,
      whatIfs: [advice],
    } = await closeVerilog(text, seconds);
    const edited =
      advice && (await closeVerilog(withStageBefore(text, /before (\w+)/.exec(advice.change)[1]), seconds));
    row(
      design,
      mhz.toFixed(1),
      ...(advice
        ? [advice.mhz.toFixed(1), edited.mhz.toFixed(1), (edited.mhz / advice.mhz).toFixed(2)]
        : ['no advice', '', '']),
    );
  }
}

async function bounds(timeLimitSeconds, designs = stemsIn(corpus('placed'), '.sdf.gz')) {
  const row = table('Design', 'Closed, MHz', 'Bound of the input', 'End of the curve', 'Curve / closed');
  for (const design of designs) {
    const request = { ...readDesignFiles(corpus('placed', `${design}.json.gz`), {}), timeLimitSeconds };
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
