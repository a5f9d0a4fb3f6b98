// The clocks of a design as its constraints define them, and the time between their edges.
import type { NodeId } from '../../netlist/types.ts';
import { clockAncestors, clockNets } from '../analysis/clock-tree.ts';
import type { ClockedDesign } from '../analysis/clock-tree.ts';

/** One waveform. Several nets may carry it, as a pad's own wire and its global network do. */
export interface Clock {
  /** All that `get_clocks` may call it. */
  names: string[];
  /** Undefined where nobody gave it a target. */
  periodPs: number | undefined;
  /** From `create_clock`. SDC times the paths between any two such clocks unless it is told not to. */
  isDeclared: boolean;
}

export interface ClockEdge {
  clock: Clock;
  isFalling: boolean;
}

/** By clock net: its clock, and the edge of that clock which makes the net rise. */
export function clocksOfNets(
  design: ClockedDesign,
  declared: ReadonlyMap<NodeId, Clock>,
  defaultPeriodPs: number | undefined,
): Map<NodeId, ClockEdge> {
  const { netlist } = design;
  const derived = new Map<string, Clock>();
  const edges = new Map<NodeId, ClockEdge>();
  for (const net of clockNets(design)) {
    const ancestors = clockAncestors(design, net, (node) => declared.has(node));
    const periods = ancestors.map(
      ({ node, periodRatio }) => (declared.get(node)?.periodPs ?? Infinity) * periodRatio,
    );
    // Of the clocks that meet in a multiplexer, the fastest counts.
    const periodPs = Math.min(...periods);
    const origin = periodPs < Infinity ? ancestors[periods.indexOf(periodPs)] : undefined;

    const key = origin ? `${origin.node} × ${origin.periodRatio}` : `${net}`;
    const direct = origin && !origin.isBeyondPll ? declared.get(origin.node) : undefined;
    const clock = direct ??
      derived.get(key) ?? { names: [], periodPs: origin ? periodPs : defaultPeriodPs, isDeclared: !!origin };
    if (!direct) derived.set(key, clock);
    clock.names.push(netlist.nameOf(net));
    edges.set(net, { clock, isFalling: origin?.isInverted ?? false });
  }
  return edges;
}

/** Clocks whose edges do not meet again within this many cycles are taken to be unrelated. */
const MAX_COMMON_CYCLES = 32;
/** Periods are typed to a few digits: 83.333 and 20.833 ns are meant as four to one. */
const RATIO_TOLERANCE = 2e-4;

/** The least time from a launching edge to the next capturing one; undefined for unrelated periods. */
export function edgeSeparationPs(launch: ClockEdge, capture: ClockEdge): number | undefined {
  const [launchPs, capturePs] = [launch.clock.periodPs, capture.clock.periodPs];
  if (launchPs === undefined || capturePs === undefined) return undefined;
  const ratio = Math.max(launchPs, capturePs) / Math.min(launchPs, capturePs);
  for (let slowCycles = 1; slowCycles <= MAX_COMMON_CYCLES; slowCycles++) {
    const fastCycles = Math.round(slowCycles * ratio);
    if (Math.abs(fastCycles / slowCycles / ratio - 1) > RATIO_TOLERANCE) continue;
    // Both periods are whole numbers of one step, and a falling edge lies half a period on.
    const stepPs = Math.min(launchPs, capturePs) / slowCycles;
    const [launchSteps, captureSteps] =
      launchPs > capturePs ? [fastCycles, slowCycles] : [slowCycles, fastCycles];
    const halfSteps = (launch.isFalling ? launchSteps : 0) + (capture.isFalling ? captureSteps : 0);
    return halfSteps % 2 === 1 ? stepPs / 2 : stepPs;
  }
  return undefined;
}
