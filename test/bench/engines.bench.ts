// What each of the stronger engines adds. Effort limits make every figure the same on any machine.
// Arguments: `circuits`, or `pairs [PATTERN]`. With none, both.
import { fold } from '../../engine/prove/engines/phases.ts';
import { hash, retime, share } from '../../engine/prove/engines/retime.ts';
import { prove } from '../../engine/prove/prove.ts';
import { readInput } from '../../service/io/files.ts';
import { loadNetlistPair } from '../../service/io/load-netlist.ts';
import { circuit } from '../engine/prove/circuits.ts';
import { HARD_PAIRS, wideAnd } from '../engine/prove/engines/hard-pairs.ts';
import { shrinkage } from '../engine/prove/engines/shrinkage.ts';
import { corpusPairs } from './corpus-pairs.ts';
import { table } from './measure.ts';

const LIMITS = { circuits: 50, pairs: 80, schedule: 1000 };
const INVARIANTS = ['pdr', 'unique', 'implications', 'distinguish'];
const RESHAPERS = ['periodic', 'hash', 'share', 'retime', 'fold'];
const REDUCTIONS = [hash, share, retime, fold];

const code = (name) => `\`${name}\``;

/** Every pair here is equivalent. A dash is undecided. */
const effortOf = ({ verdict, statistics }) =>
  ({ equivalent: statistics.effort, undecided: '–', different: 'WRONG' })[verdict];

/** The engine whose turn closed the last target. */
const closerOf = ({ verdict, statistics }) =>
  verdict === 'equivalent'
    ? code(statistics.attempts.findLast(({ engine }) => engine !== 'checker').engine)
    : '–';

async function printEfforts(cases, engines, effortLimit) {
  console.log(
    `Effort to a proof, with a limit of ${effortLimit}, or ${LIMITS.schedule} for the default schedule:\n`,
  );
  const row = table(
    'Pair',
    ...engines.map((engine) => code(engine.split(',').at(-1))),
    'Default',
    'Closed by',
  );
  for (const [name, netlists] of cases) {
    const efforts = [];
    for (const engine of engines) efforts.push(effortOf(await prove(...netlists, { engine, effortLimit })));
    const scheduled = await prove(...netlists, { effortLimit: LIMITS.schedule });
    row(name, ...efforts, effortOf(scheduled), closerOf(scheduled));
  }
  console.log();
}

async function printRegisters(cases) {
  console.log('Registers of the miter, where a reduction saves any:\n');
  const row = table('Pair', 'Before', ...REDUCTIONS.map(({ name }) => code(name)));
  for (const [name, netlists] of cases) {
    const counts = [];
    for (const engine of REDUCTIONS) counts.push(await shrinkage(netlists, engine));
    if (counts.some(([before, after]) => after < before))
      row(name, counts[0][0], ...counts.map(([, after]) => after));
  }
  console.log();
}

async function circuits() {
  const built = (pairs) => Object.entries(pairs).map(([name, texts]) => [name, texts.map(circuit)]);
  await printEfforts(
    built(HARD_PAIRS),
    ['signals', 'codes', ...INVARIANTS, ...RESHAPERS, 'moves'],
    LIMITS.circuits,
  );
  await printRegisters(built({ ...HARD_PAIRS, 'wide AND behind 3, 1, 1 and 0 registers': wideAnd }));
}

async function pairs(pattern) {
  const rows = corpusPairs(pattern).filter(({ truth }) => truth !== 'different');
  const open = [];
  for (const { name, files } of rows) {
    const loaded = await loadNetlistPair(files.map((file) => readInput(file)));
    const netlists = loaded.map(({ netlist }) => netlist);
    const { verdict } = await prove(...netlists, { engine: 'signals', effortLimit: LIMITS.pairs });
    if (verdict !== 'equivalent') open.push([name, netlists]);
  }
  console.log(`Signal correspondence leaves ${open.length} of ${rows.length} pairs open.\n`);
  await printEfforts(
    open,
    ['lags', ...INVARIANTS.map((name) => `signals,${name}`), ...RESHAPERS],
    LIMITS.pairs,
  );
  await printRegisters(open);
}

export default async function ([part, pattern]) {
  if (part !== 'pairs') await circuits();
  if (part !== 'circuits') await pairs(pattern);
}
