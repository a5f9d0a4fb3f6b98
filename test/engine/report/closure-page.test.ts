import { expect, test } from 'vitest';
import { signOff } from '../../../engine/report/explain/sign-off-checks.ts';
import { closurePage } from '../../../engine/report/html/closure-page.ts';

/** A report with every part filled in, in which each name that a user could choose is `name`. */
function sampleReport(name = 'clk') {
  const site = { x: 1, y: 2, slot: 'lc3' };
  const sources = [{ file: name, line: 7 }];
  const landmark = { cell: name, signal: name, site, sources };
  const summary = (delayPs) => {
    const step = { ...landmark, kind: 'register', pin: name, wirePs: 0, logicPs: delayPs / 2 };
    const steps = [
      { ...step, arrivalPs: delayPs / 2 },
      { ...step, arrivalPs: delayPs },
    ];
    const [slackPs, pads] = [10_000 - delayPs, { inputPs: 5000, outputPs: null, throughPs: null }];
    return {
      clocks: {
        [name]: {
          mhz: 1e6 / delayPs,
          targetMhz: 100,
          slackPs,
          endpoints: 1,
          failingEndpoints: +(slackPs < 0),
        },
      },
      pads,
      unconstrainedPads: pads,
      crossings: [{ from: name, to: name, delayPs, slackPs: 1 }],
      histogram: [{ fromPs: slackPs, toPs: slackPs + 1, endpoints: 1 }],
      paths: [
        { from: name, to: name, delayPs, logicPs: delayPs, wirePs: 0, deadlinePs: 10_000, slackPs, steps },
      ],
      hold: {
        endpoints: 1,
        violations: 0,
        worst: [{ clock: name, from: landmark, to: landmark, delayPs, skewPs: 0, slackPs: 900 }],
      },
      unapplied: [],
      untimed: [],
    };
  };
  const whatIfs = [{ kind: 'pipeline', change: name, at: landmark, mhz: 150 }];
  return {
    ...{
      design: name,
      device: 'hx1k',
      package: name,
      outcome: { kind: 'target-met' },
      seed: 1,
      notes: [name],
    },
    proof: {
      verdict: 'equivalent',
      claim: { statement: 'Equal.', assumptions: [name] },
      lemmas: [],
      reference: name,
      comparedPoints: 3,
    },
    clocks: { [name]: { beforeMhz: 80, predictedMhz: 123.45, routedMhz: 125, targetMhz: 100 } },
    timing: { before: summary(12_500), after: summary(8000) },
    cells: { before: 10, after: 11 },
    registers: { before: 4, after: 5 },
    curve: {
      points: [80, 123].map((mhz, index) => ({ mhz, touchedCells: index, addedCells: index })),
      chosen: 1,
    },
    moves: { retimed: 1 },
    changes: [{ cell: name, change: 'added', from: null, to: site, sources, origins: [`${name}2`] }],
    changeList: [
      {
        kind: 'retimed',
        summary: `\`${name}\` moved`,
        sources,
        logic: { before: ['q <= d'], after: [name] },
        slackPs: { before: -2500, after: 2000 },
        cells: [{ cell: name, from: null, to: site }],
        nets: [{ net: name, label: name }],
        frozen: [name],
      },
    ],
    die: { width: 14, height: 18 },
    provedBitstream: name,
    nameMap: { [name]: [name] },
    protectedRegisters: [{ ...landmark, reason: name }],
    limits: [
      {
        clock: name,
        mhz: 125,
        kind: 'loop',
        headline: 'A loop',
        explanation: name,
        boundMhz: 131.5,
        landmarks: [landmark],
        whatIfs,
      },
    ],
    options: { pin: name },
    inputs: [{ name, bytes: 1, sha256: 'a'.repeat(64) }],
    outputs: [{ name, bytes: 1, sha256: 'b'.repeat(64) }],
    tools: { nextpnr: '0.8.621' },
  };
}

test('the page holds what a reviewer signs', () => {
  const page = closurePage(sampleReport());
  const figures = [
    '80.00',
    '125.00',
    '+56.3%',
    '12.50 ns',
    '8.00 ns',
    '>150<',
    '+4.50 ns',
    'q &lt;= d',
    '--freeze',
  ];
  for (const text of [
    ...figures,
    'Equal.',
    'X1/Y2/lc3',
    'clk:7',
    'a'.repeat(64),
    'b'.repeat(64),
    '0.8.621',
  ]) {
    expect(page).toContain(text);
  }
  expect(page).not.toMatch(/NaN|undefined|\[object|<script|<link|https?:/);
});

test('a hostile name stays text in every part of the page', () => {
  const page = closurePage(sampleReport('"><img src=x onerror=alert(1)>'));
  expect(page).not.toContain('<img');
  expect(page).toContain('&quot;&gt;&lt;img src=x');
});

test('a design with no clock that comes back unchanged has a page too', () => {
  const report = sampleReport();
  const timing = { ...report.timing.before, clocks: {}, paths: [], histogram: [], crossings: [] };
  const nothing = {
    clocks: {},
    limits: [],
    changes: [],
    changeList: [],
    timing: { before: timing, after: timing },
  };
  const page = closurePage({
    ...report,
    ...nothing,
    outcome: { kind: 'unchanged', reason: 'It has no clock.' },
  });
  expect(page).toContain('It has no clock.');
  expect(page).not.toMatch(/NaN|undefined/);
});

test.each([
  ['Clock clk', ({ timing }) => (timing.after = timing.before)],
  [
    'Clock clk',
    ({ timing }) => Object.assign(timing.after.clocks.clk, { mhz: 79, targetMhz: null, slackPs: null }),
  ],
  ['Crossings', ({ timing }) => (timing.after.crossings[0].slackPs = -1)],
  ['Pads', ({ timing }) => (timing.after.unconstrainedPads.inputPs = 5150)],
  ['Hold', ({ timing }) => (timing.after.hold.violations = 1)],
])('the %s check fails when its figure is bad, and the banner is no longer green', (subject, spoil) => {
  const report = sampleReport();
  const failing = () =>
    signOff(report).checks.flatMap((check) => (check.tone === 'bad' ? check.subject : []));
  expect(signOff(report).tone).toBe('good');
  spoil(report);
  expect(failing()).toEqual([subject]);
  expect(closurePage(report)).toContain('Do not ship');
});

test.each([
  ['Clock clk', ({ timing }) => (timing.after.clocks.clk.targetMhz = null)],
  ['Constraints', ({ timing }) => timing.before.unapplied.push({ line: 1, command: 'c', reason: 'r' })],
  [
    'Untimed paths',
    ({ timing }) => timing.after.untimed.push({ block: 'b', pins: ['p'], direction: 'to', reason: 'r' }),
  ],
  ['Untimed paths', ({ timing }) => delete timing.after.untimed],
  ['Bitstream', (report) => delete report.provedBitstream],
])(
  'what was not judged, or not checked by an earlier release, is never ready to ship: %s',
  (subject, spoil) => {
    const report = sampleReport();
    spoil(report);
    expect(signOff(report).headline).toBe(`Before you ship, review ${subject}`);
  },
);
