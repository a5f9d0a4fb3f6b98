// Whether the paths between two clock edges are timed, and how much time they have.
import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { edgeGaps, shareOf } from './clock.ts';
import type { Clock, ClockEdge, EdgeGaps } from './clock.ts';
import type { Wave } from './network.ts';

/** An edge of a clock as it reaches a register, or as a pad's delay counts from it. */
export interface TimedEdge extends ClockEdge, Wave {
  /** The register's clock net; `NO_NODE` at a pad. */
  net: NodeId;
  /** The time that the signal spends outside the chip. */
  outsidePs: number;
}

export interface Relation {
  /** The clock net whose frequency these paths limit; `NO_NODE` where their time is fixed. */
  net: NodeId;
  /** The unit of the times below, if it is known: for a net, a period of its clock. */
  unitPs: number | undefined;
  gaps: EdgeGaps;
  periods: Record<'launch' | 'capture', number>;
}

type NetEdge = ClockEdge & { net: NodeId };

/** Undefined for unrelated clocks. */
export function relate(from: TimedEdge, to: TimedEdge): Relation | undefined {
  const isAtPad = from.net === NO_NODE || to.net === NO_NODE;
  if (!isAtPad && from.clock.family === to.clock.family) return relateKin(from, to);
  const [launch, capture] = [from, to].map(({ clock }) => clock.target?.periodPs);
  if (!launch || !capture || !(isAtPad || (from.clock.isDeclared && to.clock.isDeclared))) return undefined;
  const gaps = edgeGaps({ period: launch, share: shareOf(from) }, { period: capture, share: shareOf(to) });
  return { net: from.net === to.net ? to.net : NO_NODE, unitPs: 1, gaps, periods: { launch, capture } };
}

/** The paths within a family belong to the faster clock, whatever the frequency. */
function relateKin(from: NetEdge, to: NetEdge): Relation {
  const [launch, capture] = onCommonEdges(from, to);
  const slowness = ({ ratio, target }: Clock): [number, number] => [ratio, target?.periodPs ?? Infinity];
  const [a, b] = [launch, capture].map(({ clock }) => slowness(clock));
  const owner = a[0] < b[0] || (a[0] === b[0] && a[1] < b[1]) ? launch : capture;
  const periodOf = ({ clock }: ClockEdge): number => clock.ratio / owner.clock.ratio;
  const beatOf = (edge: ClockEdge) => ({ period: periodOf(edge), share: shareOf(edge) });
  return {
    net: owner.net,
    unitPs: owner.clock.target?.periodPs,
    gaps: edgeGaps(beatOf(launch), beatOf(capture)),
    periods: { launch: periodOf(from), capture: periodOf(to) },
  };
}

/** Takes a divided clock for the edges that may make it, up to where the two clocks meet. */
function onCommonEdges(from: NetEdge, to: NetEdge): [NetEdge, NetEdge] {
  const makersOf = (edge: NetEdge): NetEdge[] => {
    const makers = [edge];
    for (const { clock } of makers) if (clock.madeBy) makers.push(clock.madeBy);
    return makers;
  };
  const [launches, captures] = [from, to].map(makersOf);
  for (const launch of launches) {
    const capture = captures.find(({ clock }) => clock.madeBy && clock.madeBy === launch.clock.madeBy);
    if (capture) return [launch, capture];
  }
  return [launches[launches.length - 1], captures[captures.length - 1]];
}
