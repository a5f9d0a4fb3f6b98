import colours from 'picocolors';
import type { ClockTiming, Landmark, TimingPath, TimingReport } from '../../engine/report/model/timing.ts';
import type { TimingResult } from '../../service/jobs/timing/request.ts';
import {
  ABSENT,
  briefSource,
  counted,
  megahertz,
  nanoseconds,
  printable,
  shortened,
  siteText,
} from '../../service/wording.ts';
import { columns } from '../columns.ts';
import { describeLimit } from '../limit-text.ts';

const NAME_LENGTH = 40;
const BAR_LENGTH = 40;
const BUSIEST_LINES = 5;

const name = (text: string): string => printable(shortened(text, NAME_LENGTH));
const clockName = (clocks: TimingReport['clocks'], net: string): string => name(clocks[net]?.label ?? net);
const headings = (...texts: string[]): string[] => texts.map(colours.dim);

function slack(ps: number | null): string {
  return ps !== null && ps < 0 ? colours.red(nanoseconds(ps)) : nanoseconds(ps);
}

function titled(title: string, lines: string[]): string[] {
  return lines.length > 0 ? ['', colours.bold(title), ...lines] : [];
}

/** `detailed` is how many paths to give step by step. */
export function describeTiming(report: TimingResult, detailed: number): string[] {
  return [
    `${name(report.design)}: ${counted(report.cells.length, 'cell')} on ${report.device} in ${report.package}`,
    ...verdictLines(report),
    ...titled('Clocks', clockLines(report)),
    ...titled('Pads and clock crossings', boundaryLines(report)),
    ...titled('Hold', holdLines(report)),
    ...titled('Not timed exactly', untimedLines(report)),
    ...report.paths
      .slice(0, detailed)
      .flatMap((path, index) => titled(pathTitle(path, index), stepLines(path))),
    ...titled('Other end points', endLines(report.paths.slice(detailed))),
    ...titled('End points by slack, ns', histogramLines(report)),
    ...titled('Critical region', regionLines(report)),
    ...(report.limits ?? []).flatMap((limit) =>
      titled(`What limits ${clockName(report.clocks, limit.clock)}`, describeLimit(limit)),
    ),
    ...titled('Constraints', constraintLines(report)),
    ...titled(
      'Notes',
      (report.notes ?? []).map((note) => `  ${printable(note)}`),
    ),
  ];
}

const VERDICT_COLOURS = {
  met: colours.green,
  missed: colours.red,
  incomplete: colours.yellow,
  'no-target': colours.yellow,
};

function verdictLines({ verdict }: TimingResult): string[] {
  if (!verdict) return [];
  const caveats = verdict.caveats.map((caveat) => colours.yellow(`  ${printable(caveat)}`));
  return [VERDICT_COLOURS[verdict.status](verdict.headline), ...caveats];
}

export function clockStanding({ targetMhz, endpoints, failingEndpoints }: ClockTiming): string {
  if (failingEndpoints > 0) return `missed at ${failingEndpoints} of ${counted(endpoints, 'end point')}`;
  return targetMhz === null ? 'no target' : 'passes';
}

function clockLines({ clocks }: TimingReport): string[] {
  const rows = Object.entries(clocks).map(([clock, timing]) => [
    clockName(clocks, clock),
    ...[timing.mhz, timing.nextpnrMhz ?? null, timing.targetMhz].map(megahertz),
    slack(timing.slackPs),
    timing.failingEndpoints > 0 ? colours.red(clockStanding(timing)) : clockStanding(timing),
    printable(timing.targetSource?.text ?? ''),
  ]);
  if (rows.length === 0) return ['  The design has no clock.'];
  const byReason = new Map<string, string[]>();
  for (const [clock, { whyDifferent }] of Object.entries(clocks))
    if (whyDifferent)
      byReason.set(whyDifferent, [...(byReason.get(whyDifferent) ?? []), clockName(clocks, clock)]);
  const reasons = Array.from(byReason, ([reason, names]) => `  ${names.join(', ')}: ${printable(reason)}`);
  const hasTargets = Object.values(clocks).some(({ targetSource }) => targetSource);
  const heads = headings('', 'MHz', 'nextpnr', 'target', 'slack, ns', '', hasTargets ? 'target from' : '');
  return [...columns('lrrrrll', [heads, ...rows]), ...reasons];
}

function untimedLines({ untimed = [], loops = [] }: TimingReport): string[] {
  const rows = untimed.map(({ direction, block, pins, delayPs, reason }) => [
    `${direction} ${name(block)}/${pins[0]}${pins.length > 1 ? ` and ${pins.length - 1} more` : ''}`,
    `${nanoseconds(delayPs)} ns`,
    reason,
  ]);
  const rounds = loops.map(
    (loop) => `  A combinational loop runs through ${shortened(loop.map(located).join(', '), 200)}.`,
  );
  return [...columns('lrl', rows), ...rounds];
}

function constraintLines({ constraints = [] }: TimingReport): string[] {
  return columns(
    'lll',
    constraints.map(({ line, command, matched }) => [`line ${line}`, command, printable(matched)]),
  );
}

function boundaryLines({ clocks, pads, crossings }: TimingReport): string[] {
  const padRows = Object.entries({
    'pad → register': pads.inputPs,
    'register → pad': pads.outputPs,
    'pad → pad': pads.throughPs,
  }).flatMap(([route, ps]) => (ps === null ? [] : [[route, `${nanoseconds(ps)} ns`, '']]));
  const crossingRows = crossings.map(({ from, to, delayPs, slackPs, isRelated }) => [
    `${clockName(clocks, from)} → ${clockName(clocks, to)}`,
    `${nanoseconds(delayPs)} ns`,
    slackPs !== null ? `slack ${slack(slackPs)} ns` : isRelated ? 'related' : 'not constrained',
  ]);
  const isFailing = crossings.some(({ slackPs }) => slackPs !== null && slackPs < 0);
  const hint = isFailing
    ? ['  If a synchroniser guards such a path, say so with set_clock_groups or set_false_path.']
    : [];
  return [...columns('lrl', [...padRows, ...crossingRows]), ...hint];
}

function holdLines({ hold: { endpoints, violations, worst } }: TimingReport): string[] {
  if (endpoints === 0) return [];
  const checked = counted(endpoints, 'end point');
  if (violations === 0)
    return [`  Passes at all ${checked}; the least slack is ${slack(worst[0].slackPs)} ns.`];
  const rows = worst
    .filter(({ slackPs }) => slackPs < 0)
    .map(({ from, to, delayPs, skewPs, slackPs }) => [
      slack(slackPs),
      nanoseconds(delayPs),
      nanoseconds(skewPs),
      located(from),
      located(to),
    ]);
  return [
    colours.red(`  Violated at ${violations} of ${checked}: the new data comes too soon.`),
    ...columns('rrrll', [headings('slack', 'delay', 'skew', 'from', 'to'), ...rows]),
  ];
}

function located({ label, signal, sources }: Landmark): string {
  return `${name(label ?? signal)} ${colours.dim(name(briefSource(sources)))}`.trimEnd();
}

function pathTitle({ delayPs, wirePs, slackPs, skewPs, hasTarget }: TimingPath, index: number): string {
  const parts = [`${nanoseconds(delayPs)} ns`, `${Math.round((100 * wirePs) / delayPs)}% in wires`];
  if (skewPs) parts.push(`skew ${nanoseconds(skewPs)} ns`);
  if (hasTarget) parts.push(`slack ${nanoseconds(slackPs)} ns`);
  return `Path ${index + 1}: ${parts.join(', ')}`;
}

function stepLines({ steps }: TimingPath): string[] {
  const delay = (ps: number): string => (ps === 0 ? ABSENT : nanoseconds(ps));
  const rows = steps.map(({ wirePs, logicPs, arrivalPs, kind, pin, site, label, signal, sources }) => [
    ...[delay(wirePs), delay(logicPs), nanoseconds(arrivalPs)],
    ...[kind, name(pin), siteText(site), name(label ?? signal), name(briefSource(sources))],
  ]);
  return columns('rrrlllll', [
    headings('wire', 'cell', 'total', 'step', 'pin', 'site', 'signal', 'source'),
    ...rows,
  ]);
}

function endLines(paths: TimingPath[]): string[] {
  const rows = paths.map(({ slackPs, delayPs, steps, hasTarget }) => [
    slack(hasTarget || !paths[0].hasTarget ? slackPs : null),
    nanoseconds(delayPs),
    located(steps[0]),
    located(steps[steps.length - 1]),
  ]);
  return rows.length > 0 ? columns('rrll', [headings('slack', 'delay', 'from', 'to'), ...rows]) : [];
}

function histogramLines({ histogram }: TimingReport): string[] {
  const most = Math.max(...histogram.map(({ endpoints }) => endpoints));
  const rows = histogram
    .filter(({ endpoints }) => endpoints > 0)
    .map(({ fromPs, toPs, endpoints }) => {
      const bar = '■'.repeat(Math.ceil((BAR_LENGTH * endpoints) / most));
      return [
        nanoseconds(fromPs),
        'to',
        nanoseconds(toPs),
        String(endpoints),
        fromPs < 0 ? colours.red(bar) : bar,
      ];
    });
  return columns('rlrrl', rows);
}

function regionLines({ region, cells }: TimingReport): string[] {
  if (region.cells.length === 0) return [];
  const members = region.cells.map((index) => cells[index]);
  const registers = members.filter(({ kind }) => kind === 'register');
  const fixed = registers.filter(({ fixedBecause }) => fixedBecause !== undefined);
  const cellsByLine = new Map<string, number>();
  for (const line of members.map(({ sources }) => name(briefSource(sources))).filter(Boolean)) {
    cellsByLine.set(line, (cellsByLine.get(line) ?? 0) + 1);
  }
  const busiest = [...cellsByLine].sort((a, b) => b[1] - a[1]).slice(0, BUSIEST_LINES);
  return [
    `  ${counted(members.length, 'cell')} and ${counted(region.connections.length, 'connection')} lie within ` +
      `${nanoseconds(region.windowPs)} ns (${region.windowPercent}%) of the worst slack.`,
    `  Among them: ${counted(registers.length, 'register')}, ${fixed.length || 'none'} of them protected.`,
    ...columns(
      'rl',
      busiest.map(([line, count]) => [counted(count, 'cell'), line]),
      '    ',
    ),
  ];
}
