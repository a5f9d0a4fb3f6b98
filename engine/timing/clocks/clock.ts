// A clock's waveform, and the time between the edges of two.
import type { NodeId } from '../../netlist/types.ts';

/** Where a clock's target came from. */
export interface TargetSource {
  kind: 'sdc' | 'flow' | 'pcf' | 'oscillator' | 'freq';
  /** For the user: `SDC line 3, through PLL video`. */
  text: string;
  line?: number;
}

/** One waveform. Several nets may carry it, as a pad's own wire and its global network do. */
export interface Clock {
  /** What the SDC calls it. */
  names: string[];
  /** Clocks that share this keep their edges in step at any frequency: a divider's and its master's, or a PLL's. */
  family: object;
  /** Its period in the family's unit. */
  ratio: number;
  /** Its edges, as shares of its period. */
  rise: number;
  fall: number;
  /** For one that registers make: their clock. When it switches depends on their state, so any of those edges may be the one. */
  madeBy?: ClockEdge & { net: NodeId };
  /** Undefined where nobody gave it one. */
  target?: { periodPs: number; source: TargetSource };
  /** SDC times the paths between any two clocks that it declares, unless it is told not to. */
  isDeclared: boolean;
  master?: Clock;
  /** For one that the SDC defines inside the chip: its latency up to there. */
  originPs?: number;
}

export interface ClockEdge {
  clock: Clock;
  isFalling: boolean;
}

export function newClock(): Clock {
  return { names: [], family: {}, ratio: 1, rise: 0, fall: 0.5, isDeclared: false };
}

/** The clock, its master, and so on. */
export function lineOf(clock: Clock): Clock[] {
  const line = [clock];
  for (const { master } of line) if (master) line.push(master);
  return line;
}

export function shareOf({ clock, isFalling }: ClockEdge): number {
  return isFalling ? clock.fall : clock.rise;
}

/** Edges that come once in a period, this share of the way through it. */
export interface Beat {
  period: number;
  share: number;
}

/** From a launching edge to the capturing edges nearest to it, in the unit of the periods. */
export interface EdgeGaps {
  /** The least time to an edge after it. */
  setup: number;
  /** The least time from an edge at or before it, as a number up to 0. */
  hold: number;
}

/** Periods that meet again within this many cycles are taken at their word. */
const MAX_EXACT_CYCLES = 1000;
const EXACT = 1e-9;
/** Others may be typed to a few digits: 83.333 and 20.833 ns are meant as four to one. */
const MAX_ROUNDED_CYCLES = 32;
const ROUNDED = 2e-4;
const SAME_EDGE = 1e-6;

/** Both periods are whole numbers of one step, so the edges lie a whole number of steps, and one remainder, apart. */
export function edgeGaps(launch: Beat, capture: Beat): EdgeGaps {
  const shorter = Math.min(launch.period, capture.period);
  const ratio = Math.max(launch.period, capture.period) / shorter;
  const fewer = stepsIn(ratio, MAX_EXACT_CYCLES, EXACT) ?? stepsIn(ratio, MAX_ROUNDED_CYCLES, ROUNDED);
  // The edges of periods that never meet come as close as one likes.
  if (fewer === undefined) return { setup: SAME_EDGE * shorter, hold: 0 };
  const steps = ({ period, share }: Beat): number =>
    share * (period === shorter ? fewer : Math.round(fewer * ratio));
  const apart = steps(capture) - steps(launch);
  const remainder = apart - Math.ceil(apart - SAME_EDGE);
  const hold = remainder < -SAME_EDGE ? remainder : 0;
  return { setup: ((hold + 1) * shorter) / fewer, hold: (hold * shorter) / fewer };
}

/** The denominator of the ratio as a fraction. */
function stepsIn(ratio: number, most: number, tolerance: number): number | undefined {
  for (let steps = 1; steps <= most; steps++)
    if (Math.abs(Math.round(steps * ratio) / steps / ratio - 1) <= tolerance) return steps;
  return undefined;
}
