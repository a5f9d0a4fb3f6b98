// `reflop verify` beside ABC's dsec, as whole processes. With no argument, `pairs`, `synthesis` and `closed`.
//   pairs [PATTERN]   the pairs of the corpus and the wider set whose "SET NAME" matches, such as "held back"
//   synthesis         the designs in rtl/ against what Yosys makes of them
//   closed [FILE]     the sign-off of j4a; without a closed.json it runs `close` first
//   hard              the pairs that dsec leaves open: dsec's full time on each, and a recheck of our certificate
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { corpus, reflop, ROOT, scratchFolder, shared } from '../support/environment.ts';
import { corpusPairs } from './corpus-pairs.ts';
import { table, timed, timedReflop } from './measure.ts';
import { widePairs } from './wide-pairs.ts';

const OUR_LIMIT_SECONDS = 60;
const DSEC_LIMIT_SECONDS = 30;
const SIGN_OFF_DSEC_LIMIT_SECONDS = 120;
const CADICAL_LIMIT_SECONDS = 60;
const CADICAL_UNSATISFIABLE = 20;

const TIME_HEADINGS = ['Seconds', 'CPU'];
const timesOf = ({ seconds, cpuSeconds }) => [seconds.toFixed(2), cpuSeconds.toFixed(2)];
const met = (holds) => (holds ? 'met' : 'MISSED');
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The limit is on processor time, so that a busy machine takes no verdict from dsec. */
function dsec(args, limitSeconds = DSEC_LIMIT_SECONDS) {
  const script = `ulimit -t ${limitSeconds}; TIMEFORMAT='%U %S'; time berkeley-abc -q "$0"`;
  // dsec leaves a file in its working folder when it gives up.
  const { stdout, stderr, seconds } = timed('bash', ['-c', script, `dsec ${args.join(' ')}`], {
    cwd: scratchFolder(),
    env: { ...process.env, LC_ALL: 'C' },
  });
  const cpuSeconds = sum(stderr.trim().split(/\s+/).slice(-2).map(Number));
  if (/NOT EQUIVALENT/i.test(stdout)) return { verdict: 'different', seconds, cpuSeconds };
  return {
    verdict: /Networks are equivalent/.test(stdout) ? 'equivalent' : 'undecided',
    seconds,
    cpuSeconds,
  };
}

function verify(args) {
  const run = timedReflop(['verify', ...args, '--json', '--time-limit', `${OUR_LIMIT_SECONDS}`]);
  const { verdict, cycle, lemmas } = JSON.parse(run.stdout);
  const methods = new Set(lemmas?.map(({ method }) => `\`${method}\``));
  const reason = verdict === 'different' ? `cycle ${cycle}` : [...methods].join(', ') || '–';
  return { verdict, cycle, reason, seconds: run.seconds, cpuSeconds: run.cpuSeconds };
}

function* allPairs(pattern = '') {
  const matches = ({ set, name }) => new RegExp(pattern).test(`${set} ${name}`);
  for (const folder of ['pairs', 'hard-pairs']) yield* corpusPairs('', folder).filter(matches);
  yield* widePairs(pattern);
}

function pairs(pattern) {
  const row = table('Pair', 'Reflop', 'By', ...TIME_HEADINGS, '`dsec`', ...TIME_HEADINGS);
  const results = Array.from(
    allPairs(pattern),
    ({ set, name, files, truth, cycle, isDecidedByDsec = true }) => {
      const ours = verify(files);
      const theirs = isDecidedByDsec ? dsec(files) : { verdict: 'undecided' };
      row(
        name,
        ours.verdict,
        ours.reason,
        ...timesOf(ours),
        theirs.verdict,
        ...(isDecidedByDsec ? timesOf(theirs) : ['not run', '–']),
      );
      const contradicts = (verdict) =>
        ['equivalent', 'different'].includes(verdict) && verdict !== ours.verdict;
      const isLate = truth === 'different' && ours.cycle !== cycle;
      return {
        set,
        ours,
        theirs,
        isWrong: ours.verdict !== 'undecided' && (isLate || [truth, theirs.verdict].some(contradicts)),
      };
    },
  );

  console.log();
  const summary = table(
    'Set',
    'Pairs',
    'Decided',
    'By `dsec`',
    'Only by it',
    'Wrong',
    'Seconds over those of `dsec`',
    'CPU',
  );
  for (const set of [...new Set(results.map((result) => result.set)), 'all']) {
    const own = results.filter((result) => set === 'all' || result.set === set);
    const decidedBy = (tool, among = own) => among.filter((result) => result[tool].verdict !== 'undecided');
    const common = decidedBy('theirs');
    const compared = (clock, mostShare) => {
      const [ours, theirs] = ['ours', 'theirs'].map((tool) =>
        sum(common.map((result) => result[tool][clock])),
      );
      return `${ours.toFixed(1)} against ${theirs.toFixed(1)}${set === 'all' ? `: ${met(ours <= mostShare * theirs)}` : ''}`;
    };
    const counts = [own, decidedBy('ours'), common].map(({ length }) => length);
    const faults = [
      common.length - decidedBy('ours', common).length,
      own.filter(({ isWrong }) => isWrong).length,
    ];
    summary(set, ...counts, ...faults, compared('seconds', 0.5), compared('cpuSeconds', 1));
  }
}

/** Designs in rtl/, with the options of `synth_ice40`. */
const SYNTHESES = [
  ...['adder-tree', 'carry-chains', 'constant-filter', 'ram', 'rom', 'fifo', 'state-machine'].map((name) => [
    name,
    '',
  ]),
  ...['multiplier', 'accumulator', 'wide-multiplier'].map((name) => [name, '-dsp']),
  ...['multiplier', 'accumulator'].map((name) => [name, '']),
];

function synthesis(pattern = '') {
  const row = table('Design', 'Verdict', 'By', ...TIME_HEADINGS, '`reflop check`');
  for (const [name, options] of SYNTHESES.filter((each) => new RegExp(pattern).test(each.join(' ')))) {
    const folder = scratchFolder();
    const files = [join(ROOT, 'test', 'bench', 'rtl', `${name}.v`), join(folder, 'synthesised.json')];
    timed('yosys', ['-q', '-p', `synth_ice40 ${options} -json ${files[1]}`, files[0]]);
    writeFileSync(join(folder, 'reset.txt'), 'rst=1\n');
    const startUp = name === 'state-machine' ? ['--reset-sequence', join(folder, 'reset.txt')] : [];
    const ours = verify([...files, ...startUp, '-o', join(folder, 'proof')]);
    const checked = ours.verdict === 'equivalent' && timedReflop(['check', join(folder, 'proof'), ...files]);
    const fate = !checked
      ? '–'
      : checked.status === 0
        ? `accepted, CPU ${checked.cpuSeconds.toFixed(1)}`
        : 'REFUSED';
    row(`${name} ${options}`, ours.verdict, ours.reason, ...timesOf(ours), fate);
  }
}

function closed(given) {
  const folder = scratchFolder();
  const designs = [corpus('placed', 'j4a.json.gz'), given ?? join(folder, 'closed.json')];
  if (given === undefined) reflop(['close', designs[0], '-o', folder]);
  const models = designs.map((design, side) => {
    const model = join(folder, `${side}.blif`);
    writeFileSync(model, timed('python3', [shared('tools', 'referee'), 'blif', design]).stdout);
    return model;
  });
  const ours = verify([...designs, '-o', join(folder, 'proof')]);
  const theirs = dsec(['-r', '-m', ...models], SIGN_OFF_DSEC_LIMIT_SECONDS);
  const row = table('Sign-off of the closed j4a', 'Verdict', ...TIME_HEADINGS);
  row('`reflop verify -o`, from the two JSON files to the certificate', ours.verdict, ...timesOf(ours));
  row("`dsec -r -m`, from the referee's BLIF", theirs.verdict, ...timesOf(theirs));
  const [share, cpuShare] = ['seconds', 'cpuSeconds'].map((clock) => ours[clock] / theirs[clock]);
  const isMet = ours.verdict === 'equivalent' && share <= 0.2;
  row('Share', `at most a fifth: ${met(isMet)}`, share.toFixed(2), cpuShare.toFixed(2));
}

function hard() {
  const row = table('Pair', 'Reflop', 'By', 'Seconds', '`reflop check`', 'Confirmed by `cadical`', '`dsec`');
  for (const { name, files } of corpusPairs().filter(({ isDecidedByDsec }) => !isDecidedByDsec)) {
    const folder = scratchFolder();
    const ours = verify([...files, '-o', folder]);
    const checks = ours.verdict === 'equivalent' ? recheck(join(folder, 'certificate'), files) : ['–', '–'];
    row(name, ours.verdict, ours.reason, ours.seconds.toFixed(2), ...checks, dsec(files).verdict);
  }
}

function recheck(certificate, files) {
  const obligations = readdirSync(certificate).filter((file) => file.endsWith('.cnf'));
  const confirmed = obligations.filter((file) => {
    const { status } = timed('cadical', ['-q', '-t', `${CADICAL_LIMIT_SECONDS}`, join(certificate, file)]);
    return status === CADICAL_UNSATISFIABLE;
  });
  const isAccepted = reflop(['check', certificate, ...files]).status === 0;
  return [isAccepted ? 'accepted' : 'REFUSED', `${confirmed.length} of ${obligations.length}`];
}

export default function run([part, argument]) {
  const parts = { pairs, synthesis, closed, hard };
  if (part !== undefined && !(part in parts))
    throw new Error(`No part "${part}". Choose from: ${Object.keys(parts).join(', ')}.`);
  if (part !== undefined) return parts[part](argument);
  for (const each of [pairs, synthesis, closed]) {
    each();
    console.log();
  }
}
