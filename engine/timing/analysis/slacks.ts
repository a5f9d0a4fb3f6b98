import type { Netlist } from '../../netlist/netlist.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { clockPeriodsPs, NEVER, TimingAnalyser, withoutPinSwaps } from './analyser.ts';
import type { Annotated } from './annotated.ts';
import type { Requirement } from './path-groups.ts';

/** The paths from one group of starts into one end point, and how the longest of them fares. */
export interface EndSlack {
  end: EdgeId;
  launch: number;
  capture: number;
  requirement: Requirement;
  delayPs: number;
  /** Both are `Infinity` for paths that have no deadline. */
  deadlinePs: number;
  slackPs: number;
  /** False where there is no deadline, or only the period that the clock reaches. */
  hasTarget: boolean;
}

export interface Slacks {
  /** With the slack of every node and edge ready. While any path has a target, only such paths count in those. */
  analyser: TimingAnalyser;
  /** By clock net: the shortest period that its paths, and those inside its blocks, allow. */
  periodsPs: Map<NodeId, number>;
  /** Those with a target first, and the worst first. False paths are left out. */
  ends: EndSlack[];
}

export interface TargetedDesign extends Pick<Annotated, 'delays' | 'groups' | 'blockPeriods'> {
  netlist: Netlist;
  constraints: { targetPeriodsPs: ReadonlyMap<NodeId, number> };
}

/** Times a design against its targets. A clock with no target is held to the period that it reaches. */
export function findSlacks({
  netlist,
  delays,
  groups,
  blockPeriods = [],
  constraints,
}: TargetedDesign): Slacks {
  const targetsPs = constraints.targetPeriodsPs;
  const analyser = new TimingAnalyser(netlist, delays, groups);
  const periodsPs = clockPeriodsPs(analyser);
  for (const { clock, periodPs } of blockPeriods)
    periodsPs.set(clock, Math.max(periodPs, periodsPs.get(clock) ?? 0));
  const hasTarget = (requirement: Requirement): boolean =>
    requirement.kind === 'max-delay' || (requirement.kind === 'cycles' && targetsPs.has(requirement.clock));
  const deadlineOf = (requirement: Requirement): number => {
    if (requirement.kind !== 'cycles')
      return requirement.kind === 'max-delay' ? requirement.delayPs : Infinity;
    const { clock, cycles, offsetPs } = requirement;
    return cycles * (targetsPs.get(clock) ?? periodsPs.get(clock) ?? Infinity) + offsetPs;
  };

  const plain = withoutPinSwaps(analyser);
  const ends: EndSlack[] = [];
  for (const end of analyser.ends) {
    const capture = analyser.captureGroups[netlist.sink(end)];
    for (let launch = 0; launch < analyser.launchCount; launch++) {
      const requirement = groups.between(launch, capture);
      const delayPs = (requirement.kind === 'unconstrained' ? plain : analyser).arrivalThroughPs(end, launch);
      if (delayPs === NEVER || requirement.kind === 'false-path') continue;
      const deadlinePs = deadlineOf(requirement);
      const slackPs = wholePs(deadlinePs - delayPs);
      ends.push({
        end,
        launch,
        capture,
        requirement,
        delayPs,
        deadlinePs,
        slackPs,
        hasTarget: hasTarget(requirement),
      });
    }
  }
  ends.sort(
    (a, b) =>
      Number(b.hasTarget) - Number(a.hasTarget) ||
      (a.slackPs === b.slackPs ? b.delayPs - a.delayPs : a.slackPs - b.slackPs),
  );
  analyser.require((launch, capture) => {
    const requirement = groups.between(launch, capture);
    return hasTarget(requirement) || !ends[0]?.hasTarget ? deadlineOf(requirement) : Infinity;
  });
  return { analyser, periodsPs, ends };
}

/** Delays are whole picoseconds, while periods need not be. Adding 0 turns −0 into 0. */
export function wholePs(ps: number): number {
  return Math.round(ps) + 0;
}
