import { NO_NODE } from '../netlist/types.ts';
import type { NodeId } from '../netlist/types.ts';
import { NEVER, withoutPinSwaps } from '../timing/analysis/analyser.ts';
import type { Deadlines, TimingAnalyser } from '../timing/analysis/analyser.ts';
import { isHeld, PAD_GROWTH } from '../timing/analysis/path-groups.ts';
import type { PathGroup, Requirement } from '../timing/analysis/path-groups.ts';

/** Longest paths or their limits, indexed by `launch * groupCount + capture`. */
export type ByPair = Float64Array;

/** Something to make shorter: a clock's period, or the paths under one `set_max_delay`. */
export interface Objective {
  clock: NodeId | undefined;
  /** By pair: how many periods its paths may take; 0 where they are not this objective's. */
  cycles: ByPair;
  /** By pair: what its paths have beyond those periods, such as the skew between two clocks. */
  offsetsPs?: ByPair;
  /** By pair: what its paths may take at any period. Only those at a pin with a guessed figure have such a cap. */
  capsPs?: ByPair;
  targetPs: number | undefined;
}

/** The pads' allowance, less a little for tools that print rounded delays. It serves between clocks too. */
const UNCONSTRAINED_GROWTH = PAD_GROWTH - 0.001;
/** A path must fit the period that was worked out from it. */
const ROUNDING_PS = 1e-6;

export function periodOf({ cycles, offsetsPs }: Objective, longest: ByPair): number {
  return longest.reduce(
    (periodPs, delayPs, pair) =>
      cycles[pair] > 0 ? Math.max(periodPs, (delayPs - (offsetsPs?.[pair] ?? 0)) / cycles[pair]) : periodPs,
    0,
  );
}

/** The time that the paths of one of the objective's pairs have at a period. */
export function allowedPs({ cycles, offsetsPs, capsPs }: Objective, pair: number, periodPs: number): number {
  return Math.max(
    1,
    Math.min(cycles[pair] * periodPs + (offsetsPs?.[pair] ?? 0), capsPs?.[pair] ?? Infinity),
  );
}

/** By how much the paths break their limits, summed over the pairs as shares of those. An objective's period may be left out. */
export function overrunOf(longest: ByPair, limitsPs: ByPair, except?: Objective): number {
  return longest.reduce((sum, delayPs, pair) => {
    const limitPs = except?.cycles[pair] ? (except.capsPs?.[pair] ?? Infinity) : limitsPs[pair];
    return delayPs > limitPs ? sum + delayPs / limitPs - 1 : sum;
  }, 0);
}

/** The objective's paths get `periodPs`, and all others their limits. */
export function deadlinesOf(objective: Objective, periodPs: number, limitsPs: ByPair): Deadlines {
  const groupCount = Math.sqrt(limitsPs.length);
  return (launch, capture) => {
    const pair = launch * groupCount + capture;
    return objective.cycles[pair] > 0 ? allowedPs(objective, pair, periodPs) : limitsPs[pair];
  };
}

/** What closure is to improve, and what it must not let get worse meanwhile. */
export class Objectives {
  /** The one that misses its target by most comes first; without targets, the slowest. */
  readonly ranked: Objective[];
  /** No result may have a longer path than this. */
  readonly limitsPs: ByPair;

  /** `improvesAll` lets the clocks with no target be made as fast as they can be, even though others have one. */
  constructor(input: TimingAnalyser, targetsPs: ReadonlyMap<NodeId, number>, improvesAll = false) {
    const longest = input.longestPaths();
    const plain = withoutPinSwaps(input).longestPaths();
    const held = longest.slice();
    for (const { pair, requirement } of pairsOf(input))
      if (requirement.kind === 'unconstrained') held[pair] = plain[pair];
    const capsPs = untimedCaps(input, held);
    const all = findObjectives(input, targetsPs, capsPs);
    const objectives = all.filter((objective) => periodOf(objective, longest) > 0);
    const missing = (objective: Objective): number =>
      periodOf(objective, longest) / (objective.targetPs ?? Infinity);
    const untargeted = objectives.filter(({ targetPs }) => targetPs === undefined);
    this.ranked = objectives
      .filter((objective) => missing(objective) > 1)
      .sort((a, b) => missing(b) - missing(a));
    if (improvesAll || untargeted.length === objectives.length)
      this.ranked.push(...untargeted.sort((a, b) => periodOf(b, longest) - periodOf(a, longest)));
    this.limitsPs = unconstrainedLimits(input, held).map((limitPs, pair) => Math.min(limitPs, capsPs[pair]));
    for (const objective of all) this.holdAt(objective, periodOf(objective, longest));
  }

  /** From now on the objective may not get slower than this, unless it still meets its target. */
  holdAt(objective: Objective, periodPs: number): void {
    const heldPs = Math.max(periodPs, objective.targetPs ?? 0) + ROUNDING_PS;
    objective.cycles.forEach((cycles, pair) => {
      if (cycles > 0) this.limitsPs[pair] = allowedPs(objective, pair, heldPs);
    });
  }
}

/** The paths that share a deadline make one objective, as those of one clock do. */
function findObjectives(
  input: TimingAnalyser,
  targetsPs: ReadonlyMap<NodeId, number>,
  capsPs: ByPair,
): Objective[] {
  const objectives = new Map<string, Required<Objective>>();
  const objectiveFor = (clock: NodeId | undefined, targetPs: number | undefined) => {
    const objective = objectives.get(`${clock} ${targetPs}`) ?? {
      clock,
      targetPs,
      cycles: new Float64Array(capsPs.length),
      offsetsPs: new Float64Array(capsPs.length),
      capsPs,
    };
    objectives.set(`${clock} ${targetPs}`, objective);
    return objective;
  };
  for (const { pair, requirement } of pairsOf(input)) {
    if (requirement.kind === 'cycles') {
      const { cycles, offsetsPs } = objectiveFor(requirement.clock, targetsPs.get(requirement.clock));
      [cycles[pair], offsetsPs[pair]] = [requirement.cycles, requirement.offsetPs];
    } else if (requirement.kind === 'max-delay') {
      // The delays outside the chip may leave no time at all, but a target must be above 0.
      const targetPs = Math.max(1, requirement.delayPs);
      const { cycles, offsetsPs } = objectiveFor(undefined, targetPs);
      [cycles[pair], offsetsPs[pair]] = [1, requirement.delayPs - targetPs];
    }
  }
  return [...objectives.values()];
}

/** Paths from the pads share one limit, as do those to them. Each pair of clocks has its own. */
function unconstrainedLimits(input: TimingAnalyser, longest: ByPair): ByPair {
  const limitsPs = longestOfKind(input, longest, ({ requirement, ends }) => {
    if (requirement.kind !== 'unconstrained' || ends.some(({ untimed }) => untimed)) return undefined;
    const isAtPad = ends.some(({ clock }) => clock === NO_NODE);
    return ends.map(({ clock, tag }) => (clock === NO_NODE ? `pad ${tag}` : isAtPad || clock)).join();
  });
  return limitsPs.map((limitPs) => limitPs * UNCONSTRAINED_GROWTH);
}

/** The longest path from or to a port whose timing is unknown may not grow, unless the user has set it a deadline. */
function untimedCaps(input: TimingAnalyser, longest: ByPair): ByPair {
  const [fromPs, toPs] = [0, 1].map((side) =>
    longestOfKind(input, longest, ({ requirement, ends }) =>
      isHeld(requirement) ? ends[side].untimed : undefined,
    ),
  );
  return fromPs.map((capPs, pair) => Math.min(capPs, toPs[pair]));
}

interface Pair {
  pair: number;
  requirement: Requirement;
  ends: [launch: PathGroup, capture: PathGroup];
}

function pairsOf({ groups, groupCount, launchCount }: TimingAnalyser): Pair[] {
  return Array.from({ length: launchCount * groupCount }, (_, pair) => {
    const [launch, capture] = [Math.floor(pair / groupCount), pair % groupCount];
    return {
      pair,
      requirement: groups.between(launch, capture),
      ends: [groups.groups[launch], groups.groups[capture]],
    };
  });
}

/** By pair: the longest path of all pairs of its kind. `Infinity` where it has no kind, or that has no path. */
function longestOfKind(input: TimingAnalyser, longest: ByPair, kindOf: (pair: Pair) => unknown): ByPair {
  const kinds = pairsOf(input).map(kindOf);
  const byKind = new Map<unknown, number>();
  kinds.forEach((kind, pair) => {
    if (kind !== undefined && longest[pair] !== NEVER)
      byKind.set(kind, Math.max(longest[pair], byKind.get(kind) ?? 1));
  });
  return longest.map((_, pair) => byKind.get(kinds[pair]) ?? Infinity);
}
