import { NO_NODE } from '../netlist/types.ts';
import type { NodeId } from '../netlist/types.ts';
import { NEVER } from '../timing/analysis/analyser.ts';
import type { Deadlines, TimingAnalyser } from '../timing/analysis/analyser.ts';
import { PAD_GROWTH } from '../timing/analysis/path-groups.ts';

/** Longest paths or their limits, indexed by `launch * groupCount + capture`. */
export type ByPair = Float64Array;

/** Something to make shorter: a clock's period, or the paths under one `set_max_delay`. */
export interface Objective {
  clock: NodeId | undefined;
  /** By pair: how many periods its paths may take; 0 where they are not this objective's. */
  cycles: ByPair;
  targetPs: number | undefined;
}

/** The pads' allowance, less a little for tools that print rounded delays. It serves between clocks too. */
const UNCONSTRAINED_GROWTH = PAD_GROWTH - 0.001;

export function periodOf(objective: Objective, longest: ByPair): number {
  return longest.reduce(
    (periodPs, delayPs, pair) =>
      objective.cycles[pair] > 0 ? Math.max(periodPs, delayPs / objective.cycles[pair]) : periodPs,
    0,
  );
}

/** By how much the paths break their limits, summed over the pairs as shares of those. An objective's own may be left out. */
export function overrunOf(longest: ByPair, limitsPs: ByPair, except?: Objective): number {
  const isOver = (pair: number): boolean => !except?.cycles[pair] && longest[pair] > limitsPs[pair];
  return longest.reduce((sum, delayPs, pair) => sum + (isOver(pair) ? delayPs / limitsPs[pair] - 1 : 0), 0);
}

/** The objective's paths get `periodPs`, and all others their limits. */
export function deadlinesOf(objective: Objective, periodPs: number, limitsPs: ByPair): Deadlines {
  const groupCount = Math.sqrt(limitsPs.length);
  return (launch, capture) => {
    const pair = launch * groupCount + capture;
    return objective.cycles[pair] > 0 ? objective.cycles[pair] * periodPs : limitsPs[pair];
  };
}

/** What closure is to improve, and what it must not let get worse meanwhile. */
export class Objectives {
  /** The one that misses its target by most comes first; without targets, the slowest. */
  readonly ranked: Objective[];
  /** No result may have a longer path than this. */
  readonly limitsPs: ByPair;

  constructor(input: TimingAnalyser, targetsPs: ReadonlyMap<NodeId, number>) {
    const longest = input.longestPaths();
    const objectives = findObjectives(input, targetsPs).filter(
      (objective) => periodOf(objective, longest) > 0,
    );
    const hasTargets = objectives.some(({ targetPs }) => targetPs !== undefined);
    const urgency = (objective: Objective): number =>
      periodOf(objective, longest) / (hasTargets ? (objective.targetPs ?? Infinity) : 1);
    this.ranked = objectives
      .filter((objective) => !hasTargets || urgency(objective) > 1)
      .sort((a, b) => urgency(b) - urgency(a));
    this.limitsPs = unconstrainedLimits(input, longest);
    for (const objective of objectives) this.holdAt(objective, periodOf(objective, longest));
  }

  /** From now on the objective may not get slower than this, unless it still meets its target. */
  holdAt(objective: Objective, periodPs: number): void {
    objective.cycles.forEach((cycles, pair) => {
      if (cycles > 0) this.limitsPs[pair] = cycles * Math.max(periodPs, objective.targetPs ?? 0);
    });
  }
}

function findObjectives(
  { groups, groupCount }: TimingAnalyser,
  targetsPs: ReadonlyMap<NodeId, number>,
): Objective[] {
  const objectives: Objective[] = [];
  const add = (clock: NodeId | undefined, targetPs: number | undefined): Objective =>
    objectives[objectives.push({ clock, targetPs, cycles: new Float64Array(groupCount ** 2) }) - 1];
  for (let pair = 0; pair < groupCount ** 2; pair++) {
    const requirement = groups.between(Math.floor(pair / groupCount), pair % groupCount);
    if (requirement.kind === 'max-delay') add(undefined, requirement.delayPs).cycles[pair] = 1;
    if (requirement.kind !== 'cycles') continue;
    const { clock, cycles } = requirement;
    (objectives.find((objective) => objective.clock === clock) ?? add(clock, targetsPs.get(clock))).cycles[
      pair
    ] = cycles;
  }
  return objectives;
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
