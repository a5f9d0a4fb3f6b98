// Hold: new data must not reach a register before that register has taken the old.
import { Delays, NO_ARC } from '../../arch/delays.ts';
import type { Device } from '../../arch/device.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { endsPath } from '../../netlist/pins.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { NEVER, TimingAnalyser } from '../analysis/analyser.ts';
import type { Annotated } from '../analysis/annotated.ts';
import { wholePs } from '../analysis/slacks.ts';
import type { Constraints } from './constraints.ts';
import { keep } from './kept-registers.ts';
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
  /** With every delay negated, so that its longest path is the shortest one. Its slacks are hold slacks. */
  analyser: TimingAnalyser;
  /** The tightest check at each end point, the worst first. */
  ends: HoldSlack[];
}

/** `counts` may leave out the paths under some requirements. */
export function checkHold(design: HoldDesign, counts = (_: HoldRequirement): boolean => true): HoldSlacks {
  const { netlist, groups, constraints } = design;
  const analyser = new TimingAnalyser(netlist, negatedDelays(design), groups);
  const requirements = groups.groups
    .slice(0, analyser.launchCount)
    .map((launch) =>
      groups.groups
        .map((capture) => constraints.hold(launch, capture))
        .map((own) => (own && counts(own) ? own : undefined)),
    );
  analyser.require((launch, capture) => -(requirements[launch]?.[capture]?.leastPs ?? -Infinity));

  const ends = analyser.ends.flatMap((end) => {
    const capture = analyser.captureGroups[netlist.sink(end)];
    const checks = requirements.flatMap(({ [capture]: requirement }, launch) => {
      const negatedPs = analyser.arrivalThroughPs(end, launch);
      if (!requirement || negatedPs === NEVER) return [];
      const slackPs = wholePs(-negatedPs - requirement.leastPs);
      const failsByMove = slackPs < 0 && slackPs + (requirement.moved?.byPs ?? 0) >= 0;
      return { end, launch, capture, requirement, slackPs, failsByMove };
    });
    return checks.sort(bySlack).slice(0, 1);
  });
  return { analyser, ends: ends.sort(bySlack) };
}

/** True violations come first, so that none hides behind a moved check. */
function bySlack(a: HoldSlack, b: HoldSlack): number {
  const isViolated = ({ slackPs, failsByMove }: HoldSlack): number => Number(slackPs < 0 && !failsByMove);
  return isViolated(b) - isViolated(a) || a.slackPs - b.slackPs;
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

/** A path with this many levels of logic to spare is left to the search, and to the sign-off after it. */
const SPARE_LEVELS = 2;

/**
 * The search sees only setup. So where the clocks ask for more delay than the shortest wire has, the gates and
 * registers on paths with little hold slack are marked `keep`.
 */
export function keepPathsNearHold(design: HoldDesign, { cellDelays, fixedWires }: Device): void {
  const { netlist, groups, constraints, latenessesPs } = design;
  const leastWirePs = fixedWires.ontoLocalTrackPs + fixedWires.intoLutPs;
  const marginPs = SPARE_LEVELS * (leastWirePs + Math.max(...cellDelays.lutPs));
  const mostLatePs = [...latenessesPs.values()].reduce((most, latePs) => Math.max(most, latePs), 0);
  const isAtRisk = ({ leastPs, moved }: HoldRequirement): boolean =>
    leastPs - (moved?.byPs ?? 0) + mostLatePs > leastWirePs;
  const pairs = groups.groups.flatMap((launch) =>
    groups.groups.map((capture) => constraints.hold(launch, capture)),
  );
  if (!pairs.some((requirement) => requirement && isAtRisk(requirement))) return;
  const { analyser, ends } = checkHold(design, isAtRisk);
  const near = [
    ...[...analyser.order, ...analyser.terminals].filter((node) => analyser.slackPs(node) < marginPs),
    ...ends.flatMap(({ end, slackPs }) => (slackPs < marginPs ? netlist.sink(end) : [])),
  ];
  for (const node of near.filter((own) => netlist.isGate(own) || netlist.isRegister(own)))
    keep(netlist, node, 'on a path with little hold slack');
}
