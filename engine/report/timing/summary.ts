import { scaleLinear } from 'd3-scale';
import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { Protections } from '../../retime/protected.ts';
import { clockNets } from '../../timing/analysis/clock-tree.ts';
import { checkHold } from '../../timing/analysis/hold.ts';
import type { HoldDesign } from '../../timing/analysis/hold.ts';
import { findSlacks } from '../../timing/analysis/slacks.ts';
import type { EndSlack, Slacks } from '../../timing/analysis/slacks.ts';
import { DesignIndex } from '../design-index.ts';
import type { MappedDesign } from '../design-index.ts';
import type {
  ClockCrossing,
  ClockTiming,
  HistogramBin,
  HoldReport,
  PadDelays,
  TimingSummary,
} from '../model/timing.ts';
import { clockName, describePath } from './describe-path.ts';

/** A routed design under its constraints. */
export interface ReportedDesign extends MappedDesign, HoldDesign {
  packageName: string;
  protections: Protections;
}

const DEFAULT_PATHS = 10;
const HOLD_CHECKS = 5;
const HISTOGRAM_BINS = 20;

/** `pathCount` is how many of the worst paths to describe, besides the worst of each clock. */
export function summariseTiming(
  design: ReportedDesign,
  pathCount = DEFAULT_PATHS,
  slacks = findSlacks(design),
  designIndex = new DesignIndex(design),
): TimingSummary {
  const { netlist, periphery, constraints } = design;
  const { analyser, ends } = slacks;
  const timed = ends.filter(({ deadlinePs }) => deadlinePs < Infinity);
  const worstOfEach = firstOfEach(timed, ({ end }) => end);
  const described = new Set([...worstOfEach.slice(0, pathCount), ...limitingEnds(slacks).values()]);
  return {
    clocks: Object.fromEntries(
      clockNets(design)
        .sort((a, b) => (slacks.periodsPs.get(b) ?? 0) - (slacks.periodsPs.get(a) ?? 0))
        .map((clock) => [netlist.nameOf(clock), clockTiming(design, slacks, clock)]),
    ),
    pads: padDelays(slacks),
    unconstrainedPads: padDelays({
      ...slacks,
      ends: ends.filter(({ deadlinePs }) => deadlinePs === Infinity),
    }),
    crossings: crossings(slacks),
    histogram: histogram(worstOfEach.map(({ slackPs }) => slackPs)),
    paths: timed
      .filter((end) => described.has(end))
      .map((end) => describePath(analyser, designIndex, periphery, end)),
    hold: holdReport(design, designIndex),
    unapplied: constraints.unapplied,
  };
}

/** By clock net: the end point whose path sets its frequency. */
export function limitingEnds({ ends }: Slacks): Map<NodeId, EndSlack> {
  const limiting = new Map<NodeId, EndSlack>();
  const periodsPs = new Map<NodeId, number>();
  for (const end of ends) {
    if (end.requirement.kind !== 'cycles') continue;
    const { clock, cycles } = end.requirement;
    if (end.delayPs / cycles <= (periodsPs.get(clock) ?? 0)) continue;
    periodsPs.set(clock, end.delayPs / cycles);
    limiting.set(clock, end);
  }
  return limiting;
}

function firstOfEach<T>(items: T[], keyOf: (item: T) => unknown): T[] {
  const seen = new Set<unknown>();
  return items.filter((item) => !seen.has(keyOf(item)) && seen.add(keyOf(item)));
}

export function frequencyMhz(periodPs: number): number {
  return Math.round(1e9 / periodPs) / 1e3;
}

function clockTiming({ groups, constraints }: ReportedDesign, slacks: Slacks, clock: NodeId): ClockTiming {
  const [periodPs, targetPs] = [slacks.periodsPs.get(clock), constraints.targetPeriodsPs.get(clock)];
  // A path to a pad belongs to the clock that launches it.
  const own = slacks.ends.filter(({ launch, capture, deadlinePs }) => {
    const owner = groups.groups[capture].clock === NO_NODE ? launch : capture;
    return deadlinePs < Infinity && groups.groups[owner].clock === clock;
  });
  const targeted = own.filter(
    ({ requirement }) => targetPs !== undefined || requirement.kind === 'max-delay',
  );
  const countEnds = (ends: EndSlack[]): number => new Set(ends.map(({ end }) => end)).size;
  return {
    mhz: periodPs ? frequencyMhz(periodPs) : null,
    targetMhz: targetPs ? frequencyMhz(targetPs) : null,
    slackPs: targeted[0]?.slackPs ?? null,
    endpoints: countEnds(own),
    failingEndpoints: countEnds(targeted.filter(({ slackPs }) => slackPs < 0)),
  };
}

function padDelays({ analyser, ends }: Slacks): PadDelays {
  const isPad = (group: number): boolean => clockName(analyser, group) === null;
  const longestPs = (fromPad: boolean, toPad: boolean): number | null =>
    ends
      .filter(({ launch, capture }) => isPad(launch) === fromPad && isPad(capture) === toPad)
      .reduce<number | null>((longest, { delayPs }) => Math.max(longest ?? 0, delayPs), null);
  return {
    inputPs: longestPs(true, false),
    outputPs: longestPs(false, true),
    throughPs: longestPs(true, true),
  };
}

function crossings({ analyser, ends }: Slacks): ClockCrossing[] {
  const all = ends.flatMap(({ launch, capture, delayPs, slackPs }) => {
    const [from, to] = [clockName(analyser, launch), clockName(analyser, capture)];
    if (from === null || to === null || from === to) return [];
    return { from, to, delayPs, slackPs: slackPs < Infinity ? slackPs : null };
  });
  return firstOfEach(all, ({ from, to }) => `${from}\n${to}`);
}

/** Takes slacks in rising order. The bins have round bounds, so that none holds both failing and passing ends. */
function histogram(slacksPs: number[]): HistogramBin[] {
  if (slacksPs.length === 0) return [];
  const [leastPs, mostPs] = [slacksPs[0], slacksPs[slacksPs.length - 1]];
  const ticks = scaleLinear([leastPs, Math.max(mostPs, leastPs + 1000)], [0, 1]).ticks(HISTOGRAM_BINS);
  const widthPs = ticks[1] - ticks[0];
  const first = Math.floor(leastPs / widthPs);
  const bins = Array.from({ length: Math.floor(mostPs / widthPs) - first + 1 }, (_, index) => ({
    fromPs: (first + index) * widthPs,
    toPs: (first + index + 1) * widthPs,
    endpoints: 0,
  }));
  for (const slackPs of slacksPs) bins[Math.floor(slackPs / widthPs) - first].endpoints++;
  return bins;
}

function holdReport(design: ReportedDesign, designIndex: DesignIndex): HoldReport {
  const { netlist } = design;
  const checks = checkHold(design);
  return {
    endpoints: checks.length,
    violations: checks.filter(({ slackPs }) => slackPs < 0).length,
    worst: checks.slice(0, HOLD_CHECKS).map(({ start, end, clock, ...times }) => ({
      clock: netlist.nameOf(clock),
      from: designIndex.landmark(start),
      to: designIndex.landmark(netlist.sink(end)),
      ...times,
    })),
  };
}
