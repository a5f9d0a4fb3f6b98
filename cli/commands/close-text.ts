import { join } from 'node:path';
import type { ClockResult, ClosureReport } from '../../engine/report/model/closure.ts';
import {
  againstNextpnr,
  bitstreamOf,
  clockLabel,
  counted,
  judgeTiming,
  megahertz,
  percentChange,
  printable,
  signed,
  signOff,
} from '../../service/wording.ts';
import { describeLimit } from '../limit-text.ts';
import colours from 'picocolors';

const LINES_SHOWN = 5;

/** What needs attention comes first: a reader who stops at the headline must not be misled. */
export function describeClosure(report: ClosureReport, folder: string): string[] {
  const { limits, notes } = report;
  const { before, after } = report.timing;
  // The lines of the clocks tell of their own targets.
  const open = signOff(report).checks.filter(
    ({ tone, subject }) => tone !== 'good' && !subject.startsWith('Clock '),
  );
  const bitstream = bitstreamOf(report);
  return [
    headline(report),
    ...clockLines(report),
    ...(before.hold.violations > after.hold.violations
      ? labelled('Hold', [
          `${counted(before.hold.violations, 'violation')} before, ${after.hold.violations} now`,
        ])
      : []),
    ...open.flatMap(({ subject, tone, finding, details = [] }) =>
      labelled(tone === 'bad' ? 'Fails' : 'Review', [`${subject}: ${finding}`, ...firstOf(details)]),
    ),
    ...changeLines(report),
    ...limits.slice(0, 1).flatMap((limit) => describeLimit(limit, 'Limit    ')),
    ...notes.flatMap((note) => labelled('Note', [note])),
    `Report   ${join(folder, 'report.html')}`,
    ...(bitstream ? [`Program  ${join(folder, bitstream.name)}`] : []),
  ];
}

function clockLines({ clocks, timing }: ClosureReport): string[] {
  const width = Math.max(...Object.keys(clocks).map((name) => clockLabel(name).length));
  const line = (label: string, text: string): string => printable(`  ${label.padEnd(width)}  ${text}`);
  return Object.entries(clocks).flatMap(([name, result]) => {
    const clock = timing.after.clocks[name] ?? timing.before.clocks[name];
    const [source, difference] = [clock.targetSource?.text, againstNextpnr(clock)];
    return [
      line(clockLabel(name), clockText(result) + (source ? ` (${source})` : '')),
      ...(difference ? [line('', difference)] : []),
    ];
  });
}

const labelled = (label: string, lines: string[]): string[] =>
  lines.map((line, index) => (index === 0 ? label : '').padEnd(9) + printable(line));

const firstOf = (lines: string[]): string[] =>
  lines.length > LINES_SHOWN
    ? [...lines.slice(0, LINES_SHOWN - 1), `and ${lines.length - LINES_SHOWN + 1} more in the report`]
    : lines;

function changeLines({ cells, registers, changes, changeList = [], stage }: ClosureReport): string[] {
  if (changes.length + changeList.length === 0) return [];
  const growth = `${grown(cells, 'cell')}, ${grown(registers, 'register')}`;
  const routes = counted(changeList.flatMap(({ nets }) => nets).length, 'route');
  return labelled('Changed', [
    `${changes.length} of ${counted(cells.before, 'cell')} (${growth}) and ${routes}${stage ? `; stage: ${stage}` : ''}`,
    ...firstOf(changeList.map(({ summary }) => summary.replaceAll('`', ''))),
  ]);
}

function grown({ before, after }: ClosureReport['cells'], noun: string): string {
  return `${signed(after - before)} ${noun}${Math.abs(after - before) === 1 ? '' : 's'}`;
}

function headline({ design, outcome, timing }: ClosureReport): string {
  switch (outcome.kind) {
    case 'improved':
      if (judgeTiming(timing.after).status === 'incomplete')
        return colours.yellow(
          `${design} is faster, and proved equivalent. Its timing is judged only in part.`,
        );
      return colours.green(`${design} is faster, and proved equivalent.`);
    case 'target-met':
      return colours.green(`${design} meets its timing, and is proved equivalent.`);
    case 'target-missed':
      return colours.yellow(
        `${design} still misses its timing. The best result is written, and proved equivalent.`,
      );
    case 'unchanged':
      return `${design} is unchanged. ${outcome.reason}`;
  }
}

function clockText({ beforeMhz, routedMhz, targetMhz }: ClockResult): string {
  if (beforeMhz === null) return 'no path of its own';
  const target =
    targetMhz === null
      ? ', no target'
      : `, target ${megahertz(targetMhz)} ${(routedMhz ?? Infinity) >= targetMhz ? 'met' : 'missed'}`;
  return `${megahertz(beforeMhz)} → ${megahertz(routedMhz)} MHz (${percentChange(beforeMhz, routedMhz)})${target}`;
}
