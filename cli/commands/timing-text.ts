import colours from 'picocolors';
import type { PathStep, TimingPath, TimingReport } from '../../engine/report/model/timing.ts';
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
    ...titled('Clocks', clockLines(report)),
    ...titled('Pads and clock crossings', boundaryLines(report)),
    ...titled('Hold', holdLines(report)),
    ...report.paths
      .slice(0, detailed)
      .flatMap((path, index) => titled(pathTitle(path, index), stepLines(path))),
    ...titled('Other end points', endLines(report.paths.slice(detailed))),
    ...titled('End points by slack, ns', histogramLines(report)),
    ...titled('Critical region', regionLines(report)),
    ...(report.limits ?? []).flatMap((limit) =>
      titled(`What limits ${name(limit.clock)}`, describeLimit(limit)),
    ),
    ...titled(
      'Constraints not applied',
      report.unapplied.map(({ line, command, reason }) =>
        colours.yellow(`  line ${line}: ${name(command)}: ${reason}`),
      ),
    ),
  ];
}

function clockLines({ clocks }: TimingReport): string[] {
  const rows = Object.entries(clocks).map(
    ([clock, { mhz, targetMhz, slackPs, endpoints, failingEndpoints }]) => [
      name(clock),
      megahertz(mhz),
      megahertz(targetMhz),
      slack(slackPs),
      failingEndpoints > 0
        ? colours.red(`missed at ${failingEndpoints} of ${counted(endpoints, 'end point')}`)
        : targetMhz === null
          ? 'no target'
          : 'met',
    ],
  );
  if (rows.length === 0) return ['  The design has no clock.'];
  return columns('lrrrl', [headings('', 'MHz', 'target', 'slack, ns', ''), ...rows]);
}

function boundaryLines({ pads, crossings }: TimingReport): string[] {
  const padRows = Object.entries({
    'pad → register': pads.inputPs,
    'register → pad': pads.outputPs,
    'pad → pad': pads.throughPs,
  }).flatMap(([route, ps]) => (ps === null ? [] : [[route, `${nanoseconds(ps)} ns`, '']]));
  const crossingRows = crossings.map(({ from, to, delayPs, slackPs }) => [
    `${name(from)} → ${name(to)}`,
    `${nanoseconds(delayPs)} ns`,
    slackPs === null ? 'not constrained' : `slack ${slack(slackPs)} ns`,
  ]);
  const isFailing = crossings.some(({ slackPs }) => slackPs !== null && slackPs < 0);
  const hint = isFailing ? ['  If these clocks are unrelated, say so with set_clock_groups.'] : [];
  return [...columns('lrl', [...padRows, ...crossingRows]), ...hint];
}

function holdLines({ hold: { endpoints, violations, worst } }: TimingReport): string[] {
  if (endpoints === 0) return [];
  const checked = counted(endpoints, 'end point');
  if (violations === 0) return [`  Met at all ${checked}; the least slack is ${slack(worst[0].slackPs)} ns.`];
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
    colours.red(`  Violated at ${violations} of ${checked}: the clock comes later than the new data.`),
    ...columns('rrrll', [headings('slack', 'delay', 'skew', 'from', 'to'), ...rows]),
  ];
}

function located({ signal, sources }: Pick<PathStep, 'signal' | 'sources'>): string {
  return `${name(signal)} ${colours.dim(name(briefSource(sources)))}`.trimEnd();
}

function pathTitle({ delayPs, wirePs, slackPs }: TimingPath, index: number): string {
  const share = Math.round((100 * wirePs) / delayPs);
  return `Path ${index + 1}: ${nanoseconds(delayPs)} ns, ${share}% in wires, slack ${nanoseconds(slackPs)} ns`;
}

function stepLines({ steps }: TimingPath): string[] {
  const delay = (ps: number): string => (ps === 0 ? ABSENT : nanoseconds(ps));
  const rows = steps.map(({ wirePs, logicPs, arrivalPs, kind, pin, site, signal, sources }) => [
    ...[delay(wirePs), delay(logicPs), nanoseconds(arrivalPs)],
    ...[kind, name(pin), siteText(site), name(signal), name(briefSource(sources))],
  ]);
  return columns('rrrlllll', [
    headings('wire', 'cell', 'total', 'step', 'pin', 'site', 'signal', 'source'),
    ...rows,
  ]);
}

function endLines(paths: TimingPath[]): string[] {
  const rows = paths.map(({ slackPs, delayPs, steps }) => [
    slack(slackPs),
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
