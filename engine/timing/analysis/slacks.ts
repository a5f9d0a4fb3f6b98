import type { Delays } from '../../arch/delays.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import type { Constraints } from '../constraints/constraints.ts';
import { clockPeriodsPs, NEVER, TimingAnalyser } from './analyser.ts';
import type { PathGroups, Requirement } from './path-groups.ts';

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
}

export interface Slacks {
  /** With the slack of every node and edge ready. */
  analyser: TimingAnalyser;
  /** By clock net: the shortest period that its paths allow. */
  periodsPs: Map<NodeId, number>;
  /** The worst first. False paths are left out. */
  ends: EndSlack[];
}

/** Times a design against its targets. A clock with no target is held to the period that it reaches. */
export function findSlacks(design: {
  netlist: Netlist;
  delays: Delays;
  groups: PathGroups;
  constraints: Constraints;
}): Slacks {
  const { netlist, delays, groups, constraints } = design;
  const analyser = new TimingAnalyser(netlist, delays, groups);
  const periodsPs = clockPeriodsPs(analyser);
  const requirements = groups.groups.map((_, launch) =>
    groups.groups.map((_, capture) => groups.between(launch, capture)),
  );
  const deadlinePs = (launch: number, capture: number): number => {
    const requirement = requirements[launch][capture];
    if (requirement.kind === 'max-delay') return requirement.delayPs;
    if (requirement.kind !== 'cycles') return Infinity;
    const { clock, cycles } = requirement;
    return cycles * (constraints.targetPeriodsPs.get(clock) ?? periodsPs.get(clock) ?? Infinity);
  };
  analyser.require(deadlinePs);

  const ends: EndSlack[] = [];
  for (const end of analyser.ends) {
    const capture = analyser.captureGroups[netlist.sink(end)];
    requirements.forEach(({ [capture]: requirement }, launch) => {
      const delayPs = analyser.arrivalThroughPs(end, launch);
      if (delayPs === NEVER || requirement.kind === 'false-path') return;
      const allowedPs = deadlinePs(launch, capture);
      ends.push({
        end,
        launch,
        capture,
        requirement,
        delayPs,
        deadlinePs: allowedPs,
        slackPs: wholePs(allowedPs - delayPs),
      });
    });
  }
  ends.sort((a, b) => (a.slackPs === b.slackPs ? b.delayPs - a.delayPs : a.slackPs - b.slackPs));
  return { analyser, periodsPs, ends };
}

/** Delays are whole picoseconds, while periods need not be. Adding 0 turns −0 into 0. */
export function wholePs(ps: number): number {
  return Math.round(ps) + 0;
}
