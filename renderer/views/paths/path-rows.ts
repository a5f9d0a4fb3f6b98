// The list of paths as the user has filtered, sorted and grouped it.
import type { PathStep, TimingPath } from '../../../service/contract.ts';
import { groupBy } from '../../collections.ts';
import * as format from '../../format.ts';

export interface PathRow {
  path: TimingPath;
  /** Its place in `allPaths`. */
  index: number;
  /** For a row that heads a group, and then stands for its first path. */
  group?: { name: string; size: number; isOpen: boolean };
}

export const endOf = ({ steps }: TimingPath): PathStep => steps[steps.length - 1];

export const clocksOf = ({ from, to }: TimingPath): string =>
  [...new Set([from, to].map(format.clockName))].join(' → ');

const GROUP_NAMES = {
  clock: clocksOf,
  module: (path: TimingPath) => format.moduleName(endOf(path).module),
  // The bits of a bus are one end point to their author.
  end: (path: TimingPath) => format.nameOf(endOf(path)).replace(/(\[\d+\])?(~\w+)?$/, ''),
};

export type Grouping = keyof typeof GROUP_NAMES | 'none';

export interface Arrangement {
  filter: string;
  grouping: Grouping;
  /** The groups that are unfolded. */
  opened: ReadonlySet<string>;
  order?: { keyOf(path: TimingPath): number | string; sign: 1 | -1 };
}

/** Every word must be found, in a clock or in the name or source of any step. */
function matches(path: TimingPath, filter: string): boolean {
  const steps = path.steps.flatMap((step) => [
    format.nameOf(step),
    step.signal,
    format.sourceLine(step.sources[0]),
  ]);
  const text = [clocksOf(path), ...steps].join('\n').toLowerCase();
  return filter
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}

const compare = (a: number | string, b: number | string): number =>
  typeof a === 'number' ? a - Number(b) : a.localeCompare(String(b), 'en', { numeric: true });

export function arrange(rows: PathRow[], { filter, grouping, opened, order }: Arrangement): PathRow[] {
  const found = rows.filter(({ path }) => matches(path, filter));
  if (order) found.sort((a, b) => order.sign * compare(order.keyOf(a.path), order.keyOf(b.path)));
  if (grouping === 'none') return found;
  return [...groupBy(found, ({ path }) => GROUP_NAMES[grouping](path))].flatMap(([name, members]) => {
    const group = { name, size: members.length, isOpen: opened.has(name) };
    return [{ ...members[0], group }, ...(group.isOpen ? members : [])];
  });
}
