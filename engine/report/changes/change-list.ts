// What closure did, as a reviewer reads it. It is found by comparing the two written designs, and takes nothing
// on trust from the search: every signal whose logic, site or route differs is in exactly one entry.
import type { NodeId } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import { UnionFind } from '../../support/union-find.ts';
import { findSlacks, wholePs } from '../../timing/analysis/slacks.ts';
import type { Change } from '../model/closure.ts';
import { routingOf, switchesOf } from '../net-routes.ts';
import type { ReportedDesign } from '../timing/summary.ts';
import { Signals } from './signals.ts';
import { summarise } from './summaries.ts';
import type { Comparison, Difference } from './summaries.ts';

/** The entries that touch the worst paths of the input come first. */
export function listChanges(input: ReportedDesign, result: ReportedDesign): Change[] {
  const both = compare(input, result);
  const differences = [...rewrites(both)];
  const rewritten = new Set(differences.flatMap(({ signals }) => signals));
  differences.push(...relocations(both, rewritten));
  addRoutes(both, differences);
  const worstPs = ({ slackPs }: Change): number => slackPs.before ?? Number.MAX_VALUE;
  const listedCells = new Set<string>();
  return differences
    .map((difference) => entryOf(both, difference, listedCells))
    .sort((a, b) => worstPs(a) - worstPs(b));
}

/** With no target at all, both designs are held to the periods that the result reaches, so that their slacks compare. */
function compare(input: ReportedDesign, result: ReportedDesign): Comparison {
  const { analyser, periodsPs, ends } = findSlacks(result);
  const reachedPs = new Map(
    Array.from(periodsPs, ([clock, periodPs]) => [result.netlist.nameOf(clock), periodPs]),
  );
  const targetPeriodsPs = new Map(ends.at(0)?.hasTarget ? input.constraints.targetPeriodsPs : []);
  for (const { clock } of ends.at(0)?.hasTarget ? [] : input.groups.groups) {
    const periodPs = reachedPs.get(input.netlist.nameOf(clock));
    if (periodPs) targetPeriodsPs.set(clock, periodPs);
  }
  const before = new Signals(input, findSlacks({ ...input, constraints: { targetPeriodsPs } }).analyser);
  const after = new Signals(result, analyser);
  const labelOf = (name: string): string => {
    const side = before.nodes.has(name) ? before : after;
    const node = side.nodes.get(name);
    return node === undefined ? name : side.index.labels.of(node);
  };
  return { before, after, labelOf };
}

/** A signal that is defined anew belongs with the new signals that it reads, and the lost ones that it read. */
function rewrites({ before, after }: Comparison): Difference[] {
  const isKept = (name: string): boolean => before.nodes.has(name) && after.nodes.has(name);
  const names = [...new Set([...before.nodes.keys(), ...after.nodes.keys()])].filter(
    (name) => !before.isWiredAsIn(after, name),
  );
  const numbers = new Map(names.map((name, number) => [name, number]));
  const groups = new UnionFind(names.length);
  // So do the signals of one cell.
  const firstOfCell = new Map<string, number>();
  names.forEach((name, number) => {
    for (const side of [before, after]) {
      for (const read of side.readsOf(name))
        if (!isKept(read)) groups.join(number, numbers.get(read) ?? number);
      for (const cell of cellsOf(side, [name])) {
        groups.join(number, firstOfCell.get(cell) ?? number);
        firstOfCell.set(cell, number);
      }
    }
  });
  const members = new Map<number, string[]>();
  names.forEach((name, number) => appendTo(members, groups.find(number), name));
  return Array.from(members.values(), (signals) => ({ kind: 'logic', signals, nets: [] }));
}

/** One entry for all the cells that make the same step, such as those of a carry chain. */
function relocations({ before, after }: Comparison, rewritten: ReadonlySet<string>): Difference[] {
  const steps = new Map<string, string[]>();
  for (const [name, node] of before.nodes) {
    const now = after.nodes.get(name);
    if (now === undefined || rewritten.has(name)) continue;
    if (before.design.placement.siteName(node) === after.design.placement.siteName(now)) continue;
    const [from, to] = [before.index.site(node), after.index.site(now)];
    if (from && to) appendTo(steps, [from.x, from.y, to.x, to.y].join(), name);
  }
  return Array.from(steps.values(), (signals) => ({ kind: 'site', signals, nets: [] }));
}

/** A new route goes with the change of its driver, else with that of a reader, else it stands alone. */
function addRoutes({ before, after }: Comparison, differences: Difference[]): void {
  const owners = new Map<string, Difference>();
  for (const difference of differences) for (const name of difference.signals) owners.set(name, difference);
  for (const difference of differences) {
    const reads = difference.signals.flatMap((name) => [...before.readsOf(name), ...after.readsOf(name)]);
    for (const name of reads) if (!owners.has(name)) owners.set(name, difference);
  }
  for (const [name, net] of Object.entries(after.design.module.netnames)) {
    const given = before.design.module.netnames[name];
    if (!given || isSameRoute(routingOf(given), routingOf(net))) continue;
    const owner = owners.get(name);
    if (owner) owner.nets.push(name);
    else differences.push({ kind: 'route', signals: [], nets: [name] });
  }
}

function isSameRoute(first: string, second: string): boolean {
  if (first === second) return true;
  const [a, b] = [switchesOf(first), switchesOf(second)];
  return a.size === b.size && [...a].every(([wire, via]) => b.get(wire) === via);
}

function cellsOf(side: Signals, signals: string[]): string[] {
  return [...new Set(signals.flatMap((name) => side.partsOf(name).map((node) => side.index.cellOf(node))))];
}

/** A formula repeats its names, so they go without their instance paths wherever that leaves them distinct. */
function localNames(signals: string[], labelOf: Comparison['labelOf']): Comparison['labelOf'] {
  const lastPart = (signal: string): string => labelOf(signal).replace(/^.*\.(?=[a-z_])/, '');
  const sharers = new Map<string, string[]>();
  for (const signal of new Set(signals)) appendTo(sharers, lastPart(signal), signal);
  return (signal) => (sharers.get(lastPart(signal))?.length === 1 ? lastPart(signal) : labelOf(signal));
}

/** A cell that two entries share is listed with the first, so that their counts add up. */
function entryOf(both: Comparison, difference: Difference, listedCells: Set<string>): Change {
  const { before, after, labelOf } = both;
  const { kind, signals, nets } = difference;
  const siteIn = ({ index }: Signals, cell: string) => {
    const node: NodeId | undefined = index.cells.get(cell)?.[0];
    return node === undefined ? null : index.site(node);
  };
  const cells = [...new Set([before, after].flatMap((side) => cellsOf(side, signals)))].filter(
    (cell) => !listedCells.has(cell) && listedCells.add(cell),
  );
  const slackIn = (side: Signals): number | null => {
    const slackPs = (kind === 'route' ? nets : signals).reduce(
      (least, name) => Math.min(least, side.slackPs(name, kind !== 'route')),
      Infinity,
    );
    return slackPs < Infinity ? wholePs(slackPs) : null;
  };
  const localName = localNames(
    [...signals, ...signals.flatMap((name) => [...before.readsOf(name), ...after.readsOf(name)])],
    labelOf,
  );
  const logicIn = (side: Signals): string[] =>
    kind === 'logic'
      ? signals
          .filter((name) => side.nodes.has(name))
          .map((name) => `${localName(name)} ${side.definitionOf(name, localName)}`)
      : [];
  return {
    ...summarise(both, difference),
    logic: { before: logicIn(before), after: logicIn(after) },
    slackPs: { before: slackIn(before), after: slackIn(after) },
    cells: cells.map((cell) => ({ cell, from: siteIn(before, cell), to: siteIn(after, cell) })),
    nets: nets.map((net) => ({ net, label: labelOf(net) })),
    frozen: kind === 'route' ? nets : cellsOf(before, signals),
  };
}
