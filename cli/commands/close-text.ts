import { join } from 'node:path';
import type { ClockResult, ClosureReport } from '../../engine/report/model/closure.ts';
import { counted, megahertz, percentChange, printable, signed } from '../../service/wording.ts';
import { describeLimit } from '../limit-text.ts';
import colours from 'picocolors';

export function describeClosure(report: ClosureReport, folder: string): string[] {
  const { cells, registers, changes, limits, notes } = report;
  const width = Math.max(...Object.keys(report.clocks).map((name) => name.length));
  const growth = `${grown(cells, 'cell')}, ${grown(registers, 'register')}`;
  return [
    headline(report),
    ...Object.entries(report.clocks).map(
      ([name, clock]) => `  ${printable(name).padEnd(width)}  ${clockText(clock)}`,
    ),
    ...(changes.length > 0
      ? [`Changed  ${changes.length} of ${counted(cells.before, 'cell')} (${growth})`]
      : []),
    ...limits.slice(0, 1).flatMap((limit) => describeLimit(limit, 'Limit    ')),
    ...notes.map((note) => `Note     ${printable(note)}`),
    `Report   ${join(folder, 'report.html')}`,
    `Program  ${join(folder, 'closed.bin')}`,
  ];
}

function grown({ before, after }: ClosureReport['cells'], noun: string): string {
  return `${signed(after - before)} ${noun}${Math.abs(after - before) === 1 ? '' : 's'}`;
}

function headline({ design, outcome }: ClosureReport): string {
  switch (outcome.kind) {
    case 'improved':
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
      ? ''
      : `, target ${megahertz(targetMhz)} ${(routedMhz ?? Infinity) >= targetMhz ? 'met' : 'missed'}`;
  return `${megahertz(beforeMhz)} → ${megahertz(routedMhz)} MHz (${percentChange(beforeMhz, routedMhz)})${target}`;
}
