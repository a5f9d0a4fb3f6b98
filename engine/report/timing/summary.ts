import { scaleLinear } from 'd3-scale';
import { NO_NODE } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import type { Protections } from '../../retime/protected.ts';
import { clockNets } from '../../timing/analysis/clock-tree.ts';
import { leastPeriodPs } from '../../timing/analysis/path-groups.ts';
import { findSlacks } from '../../timing/analysis/slacks.ts';
import type { EndSlack, Slacks } from '../../timing/analysis/slacks.ts';
import { checkHold } from '../../timing/constraints/hold.ts';
import type { HoldDesign } from '../../timing/constraints/hold.ts';
import { DesignIndex } from '../design-index.ts';
import type { MappedDesign } from '../design-index.ts';
import type {
  ClockCrossing,
  ClockTiming,
  HistogramBin,
  HoldReport,
  Landmark,
  PadDelays,
  TimingSummary,
} from '../model/timing.ts';
import { nextpnrPeriodsPs, whyDifferent } from './against-nextpnr.ts';
import { matchedConstraints, untimedPaths } from './coverage.ts';
import { clockName, distinctLabel, PathDescriber } from './describe-path.ts';

/** A routed design under its constraints. */
export interface ReportedDesign extends MappedDesign, HoldDesign {
  packageName: string;
  logicCellCount: number;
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
  designIndex = DesignIndex.of(design),
): TimingSummary {
  const { netlist, constraints } = design;
  const { analyser, ends } = slacks;
  const describer = new PathDescriber(design, designIndex);
  const timed = ends.filter(({ deadlinePs }) => deadlinePs < Infinity);
  const targeted = ends.filter(({ hasTarget }) => hasTarget);
  const worstOfEach = firstOfEach(targeted.length > 0 ? targeted : timed, ({ end }) => end);
  const limiting = limitingEnds(slacks);
  const described = new Set([...worstOfEach.slice(0, pathCount), ...limiting.values()]);
  const nextpnrPs = nextpnrPeriodsPs(design);
  const clocks = clockNets(design)
    .sort((a, b) => (slacks.periodsPs.get(b) ?? 0) - (slacks.periodsPs.get(a) ?? 0))
    .map((clock): [string, ClockTiming] => {
      const timing = clockTiming(design, slacks, clock);
      const ownPs = nextpnrPs.get(clock);
      const nextpnrMhz = ownPs ? frequencyMhz(ownPs) : null;
      const why =
        nextpnrMhz !== timing.mhz && whyDifferent(design, slacks, clock, limiting.get(clock), ownPs);
      return [
        netlist.nameOf(clock),
        { label: distinctLabel(design, clock), ...timing, nextpnrMhz, ...(why && { whyDifferent: why }) },
      ];
    });
  const { slackPs: worstSlackPs, ...totals } = failures(targeted, blockSlacksPs(design));
  return {
    clocks: Object.fromEntries(clocks),
    worstSlackPs,
    ...totals,
    pads: padDelays(slacks),
    unconstrainedPads: padDelays({
      ...slacks,
      ends: ends.filter(({ deadlinePs }) => deadlinePs === Infinity),
    }),
    crossings: crossings(slacks, describer),
    histogram: histogram(worstOfEach.map(({ slackPs }) => slackPs)),
    paths: timed.filter((end) => described.has(end)).map((end) => describer.setup(analyser, end)),
    hold: holdReport(design, describer),
    unapplied: constraints.unapplied,
    constraints: matchedConstraints(design),
    untimed: untimedPaths(design, slacks),
    loops: (design.loops ?? []).map((loop) => loop.map((node) => designIndex.landmark(node))),
  };
}

/** By clock net: the end point whose path sets its frequency. */
export function limitingEnds({ ends }: Slacks): Map<NodeId, EndSlack> {
  const limiting = new Map<NodeId, EndSlack>();
  const periodsPs = new Map<NodeId, number>();
  for (const end of ends) {
    if (end.requirement.kind !== 'cycles') continue;
    const { clock } = end.requirement;
    const periodPs = leastPeriodPs(end.requirement, end.delayPs);
    if (periodPs <= (periodsPs.get(clock) ?? 0)) continue;
    periodsPs.set(clock, periodPs);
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

function clockTiming(design: ReportedDesign, slacks: Slacks, clock: NodeId): ClockTiming {
  const { groups, constraints } = design;
  const [periodPs, targetPs] = [slacks.periodsPs.get(clock), constraints.targetPeriodsPs.get(clock)];
  // A path to a pad belongs to the clock that launches it.
  const own = slacks.ends.filter(({ launch, capture, requirement, deadlinePs }) => {
    const owner = groups.groups[capture].clock === NO_NODE ? launch : capture;
    const limits = requirement.kind === 'cycles' && requirement.clock === clock;
    return deadlinePs < Infinity && (limits || groups.groups[owner].clock === clock);
  });
  const insidePs = blockSlacksPs(design, clock);
  return {
    mhz: periodPs ? frequencyMhz(periodPs) : null,
    targetMhz: targetPs ? frequencyMhz(targetPs) : null,
    targetSource: constraints.targetSources.get(clock) ?? null,
    endpoints: new Set(own.map(({ end }) => end)).size + insidePs.length,
    ...failures(
      own.filter(({ hasTarget }) => hasTarget),
      insidePs,
    ),
  };
}

/** The paths inside a block count as one end point. */
function blockSlacksPs({ blockPeriods = [], constraints }: ReportedDesign, onlyOf?: NodeId): number[] {
  return blockPeriods.flatMap(({ clock, periodPs }) => {
    const targetPs = constraints.targetPeriodsPs.get(clock);
    return targetPs && clock === (onlyOf ?? clock) ? Math.round(targetPs - periodPs) : [];
  });
}

/** Takes the ends with the worst first. */
function failures(ends: { end: EdgeId; slackPs: number }[], morePs: number[] = []) {
  const slacksPs = [...firstOfEach(ends, ({ end }) => end).map(({ slackPs }) => slackPs), ...morePs];
  const failingPs = slacksPs.filter((slackPs) => slackPs < 0);
  return {
    slackPs: slacksPs.length > 0 ? slacksPs.reduce((a, b) => Math.min(a, b)) : null,
    totalNegativeSlackPs: failingPs.reduce((sum, slackPs) => sum + slackPs, 0),
    failingEndpoints: failingPs.length,
  };
}

function padDelays({ analyser, ends }: Slacks): PadDelays {
  const isPad = (group: number): boolean => clockName(analyser, group) === null;
  const isTimed = (group: number): boolean => !isPad(group) || !analyser.groups.groups[group].untimed;
  const longestPs = (fromPad: boolean, toPad: boolean): number | null =>
    ends
      .filter(({ launch, capture }) => isTimed(launch) && isTimed(capture))
      .filter(({ launch, capture }) => isPad(launch) === fromPad && isPad(capture) === toPad)
      .reduce<number | null>((longest, { delayPs }) => Math.max(longest ?? 0, delayPs), null);
  return {
    inputPs: longestPs(true, false),
    outputPs: longestPs(false, true),
    throughPs: longestPs(true, true),
  };
}

function crossings({ analyser, ends }: Slacks, describer: PathDescriber): ClockCrossing[] {
  const all = ends.flatMap((end) => {
    const [from, to] = [clockName(analyser, end.launch), clockName(analyser, end.capture)];
    return from === null || to === null || from === to ? [] : { from, to, end };
  });
  return firstOfEach(all, ({ from, to }) => `${from}\n${to}`).map(({ from, to, end }) => ({
    from,
    to,
    delayPs: end.delayPs,
    slackPs: end.hasTarget ? end.slackPs : null,
    isRelated: end.requirement.kind !== 'unconstrained',
    path: describer.setup(analyser, end),
  }));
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

function holdReport(design: ReportedDesign, describer: PathDescriber): HoldReport {
  const { analyser, ends } = checkHold(design);
  const paths = ends.slice(0, HOLD_CHECKS).map((end) => describer.hold(analyser, end));
  const { failingEndpoints: violations, totalNegativeSlackPs } = failures(ends);
  const lines = ends.flatMap(
    ({ failsByMove, requirement }) => (failsByMove && requirement.moved?.line) || [],
  );
  return {
    endpoints: ends.length,
    violations,
    totalNegativeSlackPs,
    worst: paths.map(({ from, to, steps, delayPs, skewPs = 0, slackPs }) => ({
      clock: to ?? from ?? '',
      from: landmarkOf(steps[0]),
      to: landmarkOf(steps[steps.length - 1]),
      delayPs: delayPs - steps[steps.length - 1].logicPs,
      skewPs,
      slackPs,
    })),
    paths,
    moved: [...new Set(lines)].map((line) => ({
      line,
      endpoints: lines.filter((own) => own === line).length,
    })),
  };
}

function landmarkOf({ cell, signal, label, module, site, sources }: Landmark): Landmark {
  return { cell, signal, label, module, site, sources };
}
