// Minimum-perturbation retiming (Ray, Mishchenko, Brayton, Jang and Daniel): shorten the period step by
// step on edge counts alone, and record what each step has cost.
import { moveCount } from '../graph/graph.ts';
import type { Retiming } from '../graph/retiming.ts';
import type { DirectionName, Lags } from '../problem.ts';
import { PeriodSearch } from './meet-period.ts';
import { ROUNDING_PS } from './path-timer.ts';

export interface CurvePoint {
  periodPs: number;
  /** Crossings of a gate by a register layer: the sum of the lags' sizes. */
  moves: number;
  registers: number;
}

/** Where the curve ends, short of the least period. */
export interface CurveLimits {
  /** Stop at the first point that meets this period. */
  targetPs?: number;
  /** Stop once the period is shorter by this fraction. */
  maxGain?: number;
  /** Move nothing unless the period gets shorter by this fraction. */
  minGain?: number;
  /** Stop where the next gain takes more moves than this. */
  maxMovesWithoutGain?: number;
  maxMoves?: number;
  maxAddedRegisters?: number;
}

export interface Curve {
  /** The netlist as it is, then ever shorter periods. */
  points: CurvePoint[];
  lagsAt(point: number): Lags;
}

/** Points lie at least this share of the period apart, but for the last ones. */
const COARSE_STEP = 0.005;
const FINE_STEP_PS = 1000 * ROUNDING_PS;

/**
 * Starts from the netlist as it is. With one direction, each point has the fewest moves of that kind for
 * its period. With both, the second serves only where the first cannot, and the curve ends at the least
 * period of any retiming.
 */
export function traceCurve(
  retiming: Retiming,
  directions: readonly DirectionName[] = ['forward', 'backward'],
  limits: CurveLimits = {},
): Curve {
  retiming.setLags();
  const search = new PeriodSearch(retiming);
  const points = [pointOf(retiming)];
  const prefixes = [0];
  const goalPs = goalOf(points[0], limits);
  // Once a period has failed, steps of the least size alternate with bisection.
  let [tooShortPs, isBisecting] = [-Infinity, true];
  for (let { periodPs } = points[0]; periodPs > goalPs + ROUNDING_PS;) {
    const stepPs = isBisecting ? Math.min(periodPs * COARSE_STEP, (periodPs - tooShortPs) / 2) : 0;
    const nextPs = Math.max(goalPs, periodPs - Math.max(stepPs, FINE_STEP_PS));
    if (search.meet(nextPs, directions)) {
      points.push(pointOf(retiming));
      prefixes.push(search.moves.length);
      if (breaksLimits(points, points.length - 1, limits)) break;
      [periodPs, isBisecting] = [points[points.length - 1].periodPs, true];
    } else if (stepPs > FINE_STEP_PS) [tooShortPs, isBisecting] = [nextPs, false];
    else break;
  }
  return {
    points: points.slice(0, lastWithinLimits(points, limits) + 1),
    lagsAt(point) {
      const lags = new Int32Array(retiming.lags.length);
      for (const move of search.moves.slice(0, prefixes[point])) lags[Math.abs(move)] += Math.sign(move);
      return lags;
    },
  };
}

export function pointOf(retiming: Retiming): CurvePoint {
  return {
    periodPs: retiming.periodPs(),
    moves: moveCount(retiming.lags),
    registers: retiming.registerCount(),
  };
}

/** The period at which to stop. */
export function goalOf(start: CurvePoint, { targetPs = 0, maxGain = 1 }: CurveLimits): number {
  return Math.max(targetPs, start.periodPs * (1 - maxGain));
}

/** The index of the last point that the limits allow. */
export function lastWithinLimits(points: CurvePoint[], limits: CurveLimits): number {
  let last = 0;
  while (last + 1 < points.length && !breaksLimits(points, last + 1, limits)) last++;
  return points[last].periodPs <= points[0].periodPs * (1 - (limits.minGain ?? 0)) + ROUNDING_PS ? last : 0;
}

function breaksLimits(points: CurvePoint[], index: number, limits: CurveLimits): boolean {
  const { maxMoves = Infinity, maxMovesWithoutGain = Infinity, maxAddedRegisters = Infinity } = limits;
  const { moves, registers } = points[index];
  return (
    moves > maxMoves ||
    moves - points[index - 1].moves > maxMovesWithoutGain ||
    registers - points[0].registers > maxAddedRegisters
  );
}
