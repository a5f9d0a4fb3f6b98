import type { ParetoPoint } from '../../closure/anneal/anneal.ts';
import type { Closure, Round } from '../../closure/close.ts';
import { periodOf } from '../../closure/objectives.ts';
import type { ClosureReport, CurvePoint } from '../model/closure.ts';
import { frequencyMhz } from '../timing/summary.ts';

/** Points closer than this share of the period tell nothing new. */
const LEAST_STEP = 0.004;

/**
 * Frequency against changes, from the input to `result`: of all the states that the search passed through,
 * those that no other beats in both.
 */
export function curveOf(
  { objectives: [firstObjective], rounds, paretoPoints }: Closure,
  result: Round,
): ClosureReport['curve'] {
  if (!firstObjective) return { points: [], chosen: 0 };
  const [first, last] = [rounds[0], result].map((round) => ({
    ...round,
    periodPs: periodOf(firstObjective, round.longest),
  }));
  const front: ParetoPoint[] = [first];
  for (const point of paretoPoints.toSorted(
    (a, b) => a.touchedCells - b.touchedCells || a.periodPs - b.periodPs,
  )) {
    const isOnTheWay = point.periodPs > last.periodPs && point.touchedCells < last.touchedCells;
    if (isOnTheWay && point.periodPs < front[front.length - 1].periodPs * (1 - LEAST_STEP)) front.push(point);
  }
  if (result !== rounds[0]) front.push(last);
  return { points: front.map(pointOf), chosen: front.length - 1 };
}

function pointOf({ periodPs, touchedCells, addedCells }: ParetoPoint): CurvePoint {
  return { mhz: frequencyMhz(periodPs), touchedCells, addedCells };
}
