// Flips single bits of closed designs: `npm run bench -- bitstream [FLIPS]`.
import { closedDesign, FLIP_DESIGNS, flipBits } from '../support/bit-flips.ts';
import { table } from './measure.ts';

const SHARES = { full: 0.8, ram: 0.2 };
const CONTROLS = 20;

export default async function bitstreamBenchmark([total = 20_000]) {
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
  for (const [name, share] of Object.entries(SHARES)) {
    const count = Math.round(share * Number(total));
    const closed = closedDesign(FLIP_DESIGNS[name]);
    const { flips, simulations, missed, seenControls } = await flipBits(closed, {
      count,
      batchSize: 200,
      controls: CONTROLS,
    });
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
