// Hold: new data must not reach a register before that register has taken the old, at the same clock edge.
import { Delays, NO_ARC } from '../../arch/delays.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import type { Constraints } from '../constraints/constraints.ts';
import { NEVER, TimingAnalyser } from './analyser.ts';
import { clockEdges } from './clock-skew.ts';
import { clockAncestors, clockNets } from './clock-tree.ts';
import type { ClockAncestor, ClockedDesign } from './clock-tree.ts';
import type { PathGroup } from './path-groups.ts';

export interface HoldDesign extends ClockedDesign {
  holdsPs: ReadonlyMap<EdgeId, number>;
  boxClocks: ReadonlyMap<NodeId, NodeId>;
  latenessesPs: ReadonlyMap<NodeId, number>;
  constraints: Constraints;
}

export interface HoldSlack {
  start: NodeId;
  end: EdgeId;
  /** The capturing clock net. */
  clock: NodeId;
  /** The shortest path's delay. */
  delayPs: number;
  /** How much later the clock reaches the end than the start. */
  skewPs: number;
  slackPs: number;
}

/**
 * The tightest hold check at each end point of a routed design, the worst first. The clock's real arrival at
 * every register counts, since a clock on fabric wires may be later than the data.
 */
export function checkHold(design: HoldDesign): HoldSlack[] {
  const { netlist, groups, holdsPs } = design;
  const clockWiresPs = new Float64Array(netlist.nodeCount);
  for (const [node, edge] of clockEdges(netlist, design.boxClocks))
    clockWiresPs[node] = design.delays.wirePs[edge];
  const analyser = new TimingAnalyser(netlist, negatedDelays(design, clockWiresPs), groups);
  const ancestors = new Map(clockNets(design).map((net) => [net, clockAncestors(design, net)]));
  const netSkewsPs = groups.groups.map((launch) =>
    groups.groups.map((capture) =>
      design.constraints.checksHold(launch, capture) ? netSkewPs(ancestors, launch, capture) : undefined,
    ),
  );

  const slacks = analyser.ends.flatMap((end) => {
    const sink = netlist.sink(end);
    const capture = analyser.captureGroups[sink];
    const checks = netSkewsPs.flatMap((byCapture, launch) => {
      const [netSkewPs, negatedPs] = [byCapture[capture], analyser.arrivalThroughPs(end, launch)];
      if (netSkewPs === undefined || negatedPs === NEVER) return [];
      const path = analyser.pathTo(end, launch);
      const start = netlist.source(path[0]);
      const holdPs = path.reduce((sum, edge) => sum + (holdsPs.get(edge) ?? 0), 0);
      const delayPs = holdPs - negatedPs - clockWiresPs[start];
      const skewPs = netSkewPs + clockWiresPs[sink] - clockWiresPs[start];
      return {
        start,
        end,
        clock: groups.groups[capture].clock,
        delayPs,
        skewPs,
        slackPs: delayPs - skewPs - holdPs,
      };
    });
    return checks.sort(bySlack).slice(0, 1);
  });
  return slacks.sort(bySlack);
}

const bySlack = (a: HoldSlack, b: HoldSlack): number => a.slackPs - b.slackPs;

/** With every delay negated, the analyser's longest path is the shortest one. */
function negatedDelays(design: HoldDesign, clockWiresPs: Float64Array): Delays {
  const { netlist, delays, holdsPs, latenessesPs } = design;
  const negated = new Delays(netlist);
  for (let edge = 0 as EdgeId; edge < netlist.edgeCount; edge++) {
    negated.wirePs[edge] = -delays.wirePs[edge];
    negated.cellPs[edge] =
      delays.cellPs[edge] === NO_ARC ? NO_ARC : (holdsPs.get(edge) ?? -delays.cellPs[edge]);
  }
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
    const clockToOutputPs = delays.launchPs[node] - (latenessesPs.get(node) ?? 0);
    negated.launchPs[node] = -(clockWiresPs[node] + clockToOutputPs);
  }
  return negated;
}

/** How much later one clock net switches than another; undefined unless one edge of one source moves both. */
function netSkewPs(
  ancestors: ReadonlyMap<NodeId, ClockAncestor[]>,
  launch: PathGroup,
  capture: PathGroup,
): number | undefined {
  const [early, late] = [launch, capture].map(({ clock }) => ancestors.get(clock) ?? []);
  const common = early.flatMap((from) => {
    const to = late.find(({ node }) => node === from.node);
    return to && !from.isBeyondPll && !to.isBeyondPll ? [{ from, to }] : [];
  });
  if (common.length === 0) return undefined;
  const [{ from, to }] = common;
  const isSameEdge = (launch.fallingEdge !== from.isInverted) === (capture.fallingEdge !== to.isInverted);
  return isSameEdge ? to.latencyPs - from.latencyPs : undefined;
}
