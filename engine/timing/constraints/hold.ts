// Hold: new data must not reach a register before that register has taken the old.
import { Delays, NO_ARC } from '../../arch/delays.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { endsPath } from '../../netlist/pins.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { NEVER, TimingAnalyser } from '../analysis/analyser.ts';
import type { Annotated } from '../analysis/annotated.ts';
import { wholePs } from '../analysis/slacks.ts';
import type { Constraints } from './constraints.ts';
import type { HoldRequirement } from './requirements.ts';

export interface HoldDesign extends Annotated {
  netlist: Netlist;
  constraints: Constraints;
}

export interface HoldSlack {
  end: EdgeId;
  launch: number;
  capture: number;
  requirement: HoldRequirement;
  slackPs: number;
  /** True if it fails only since a multicycle path with no `-hold` has moved the check. */
  failsByMove: boolean;
}

export interface HoldSlacks {
  /** With every delay negated, so that its longest path is the shortest one. */
  analyser: TimingAnalyser;
  /** The tightest check at each end point: the true violations first, and the worst first. */
  ends: HoldSlack[];
}

export function checkHold(design: HoldDesign): HoldSlacks {
  const { netlist, groups, constraints } = design;
  const analyser = new TimingAnalyser(netlist, negatedDelays(design), groups);
  const requirements = groups.groups
    .slice(0, analyser.launchCount)
    .map((launch) => groups.groups.map((capture) => constraints.hold(launch, capture)));

  const ends = analyser.ends.flatMap((end) => {
    const capture = analyser.captureGroups[netlist.sink(end)];
    const checks = requirements.flatMap(({ [capture]: requirement }, launch) => {
      const negatedPs = analyser.arrivalThroughPs(end, launch);
      if (!requirement || negatedPs === NEVER) return [];
      const slackPs = wholePs(-negatedPs - requirement.leastPs);
      const failsByMove = slackPs < 0 && slackPs + (requirement.moved?.byPs ?? 0) >= 0;
      return { end, launch, capture, requirement, slackPs, failsByMove };
    });
    const worst = checks.sort((a, b) => a.slackPs - b.slackPs).slice(0, 1);
    return worst.map((check) => ({ ...check, failsByMove: check.failsByMove && !checks.some(isViolated) }));
  });
  ends.sort((a, b) => Number(isViolated(b)) - Number(isViolated(a)) || a.slackPs - b.slackPs);
  return { analyser, ends };
}

export function isViolated({ slackPs, failsByMove }: HoldSlack): boolean {
  return slackPs < 0 && !failsByMove;
}

/** A register that gets its clock late needs its data held for that much longer. */
function negatedDelays({ netlist, delays, holdsPs, latenessesPs, earliestLaunchesPs }: HoldDesign): Delays {
  const negated = new Delays(netlist);
  for (let edge = 0 as EdgeId; edge < netlist.edgeCount; edge++) {
    negated.wirePs[edge] = -delays.wirePs[edge];
    if (delays.cellPs[edge] === NO_ARC) negated.cellPs[edge] = NO_ARC;
    else if (!endsPath(netlist, edge)) negated.cellPs[edge] = holdsPs.get(edge) ?? -delays.cellPs[edge];
    else negated.cellPs[edge] = (holdsPs.get(edge) ?? 0) + (latenessesPs.get(netlist.sink(edge)) ?? 0);
  }
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++)
    negated.launchPs[node] = -(earliestLaunchesPs?.get(node) ?? delays.launchPs[node]);
  // Only the longest way through a block is known.
  negated.blockArcs = new Map(
    Array.from(delays.blockArcs, ([pin, arcs]) => [pin, arcs.map((arc) => ({ ...arc, delayPs: 0 }))]),
  );
  return negated;
}
