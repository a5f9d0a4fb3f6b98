import { NO_NODE } from '../netlist/types.ts';
import type { NodeId } from '../netlist/types.ts';
import { NEVER } from '../timing/analysis/analyser.ts';
import type { Deadlines, TimingAnalyser } from '../timing/analysis/analyser.ts';
import { PAD_GROWTH } from '../timing/analysis/path-groups.ts';

/** Longest paths or their limits, indexed by `launch * groupCount + capture`. */
export type ByPair = Float64Array;

/** Something to make shorter: a clock's period, or the paths under one `set_max_delay`. */
export interface Aim {
  clock: NodeId | undefined;
  /** By pair: how many periods its paths may take; 0 where they are not this aim's. */
  cycles: ByPair;
  targetPs: number | undefined;
}

/** The pads' allowance, less a little for tools that print rounded delays. It serves between clocks too. */
const UNCONSTRAINED_GROWTH = PAD_GROWTH - 0.001;

export function periodOf(aim: Aim, longest: ByPair): number {
  return longest.reduce(
    (periodPs, delayPs, pair) =>
      aim.cycles[pair] > 0 ? Math.max(periodPs, delayPs / aim.cycles[pair]) : periodPs,
    0,
  );
}

/** By how much the paths break their limits, summed over the pairs as shares of those. An aim's own may be left out. */
export function overrunOf(longest: ByPair, limitsPs: ByPair, except?: Aim): number {
  const isOver = (pair: number): boolean => !except?.cycles[pair] && longest[pair] > limitsPs[pair];
  return longest.reduce((sum, delayPs, pair) => sum + (isOver(pair) ? delayPs / limitsPs[pair] - 1 : 0), 0);
}

/** The aim's paths get `periodPs`, and all others their limits. */
export function deadlinesOf(aim: Aim, periodPs: number, limitsPs: ByPair): Deadlines {
  const groupCount = Math.sqrt(limitsPs.length);
  return (launch, capture) => {
    const pair = launch * groupCount + capture;
    return aim.cycles[pair] > 0 ? aim.cycles[pair] * periodPs : limitsPs[pair];
  };
}

/** What closure is to improve, and what it must not let get worse meanwhile. */
export class Goals {
  /** The one that misses its target by most comes first; without targets, the slowest. */
  readonly aims: Aim[];
  /** No result may have a longer path than this. */
  readonly limitsPs: ByPair;

  constructor(input: TimingAnalyser, targetsPs: ReadonlyMap<NodeId, number>) {
    const longest = input.longestPaths();
    const aims = findAims(input, targetsPs).filter((aim) => periodOf(aim, longest) > 0);
    const hasTargets = aims.some(({ targetPs }) => targetPs !== undefined);
    const urgency = (aim: Aim): number =>
      periodOf(aim, longest) / (hasTargets ? (aim.targetPs ?? Infinity) : 1);
    this.aims = aims.filter((aim) => !hasTargets || urgency(aim) > 1).sort((a, b) => urgency(b) - urgency(a));
    this.limitsPs = unconstrainedLimits(input, longest);
    for (const aim of aims) this.holdAt(aim, periodOf(aim, longest));
  }

  /** From now on the aim may not get slower than this, unless it still meets its target. */
  holdAt(aim: Aim, periodPs: number): void {
    aim.cycles.forEach((cycles, pair) => {
      if (cycles > 0) this.limitsPs[pair] = cycles * Math.max(periodPs, aim.targetPs ?? 0);
    });
  }
}

function findAims({ groups, groupCount }: TimingAnalyser, targetsPs: ReadonlyMap<NodeId, number>): Aim[] {
  const aims: Aim[] = [];
  const add = (clock: NodeId | undefined, targetPs: number | undefined): Aim =>
    aims[aims.push({ clock, targetPs, cycles: new Float64Array(groupCount ** 2) }) - 1];
  for (let pair = 0; pair < groupCount ** 2; pair++) {
    const requirement = groups.between(Math.floor(pair / groupCount), pair % groupCount);
    if (requirement.kind === 'max-delay') add(undefined, requirement.delayPs).cycles[pair] = 1;
    if (requirement.kind !== 'cycles') continue;
    const { clock, cycles } = requirement;
    (aims.find((aim) => aim.clock === clock) ?? add(clock, targetsPs.get(clock))).cycles[pair] = cycles;
  }
  return aims;
}

/** Paths from the pads share one limit, as do those to them. Each pair of clocks, and each kind of unclocked block, has its own. */
function unconstrainedLimits({ groups, groupCount }: TimingAnalyser, longest: ByPair): ByPair {
  const kinds = Array.from(longest, (_, pair) => {
    const [launch, capture] = [Math.floor(pair / groupCount), pair % groupCount];
    if (groups.between(launch, capture).kind !== 'unconstrained') return undefined;
    const ends = [groups.groups[launch], groups.groups[capture]];
    const isAtPad = ends.some(({ clock }) => clock === NO_NODE);
    return ends.map(({ clock, tag }) => (clock === NO_NODE ? `pad ${tag}` : isAtPad || clock)).join();
  });
  return longest.map((_, pair) => {
    const worstPs = Math.max(...longest.filter((_, other) => kinds[other] === kinds[pair]));
    return kinds[pair] === undefined || worstPs === NEVER ? Infinity : worstPs * UNCONSTRAINED_GROWTH;
  });
}
