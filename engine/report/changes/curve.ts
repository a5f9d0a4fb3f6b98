import type { ParetoPoint } from '../../closure/anneal/anneal.ts';
import type { Closure, Round } from '../../closure/close.ts';
import { periodOf } from '../../closure/objectives.ts';
import type { ClosureReport, CurvePoint } from '../model/closure.ts';
import { frequencyMhz } from '../timing/summary.ts';

/** Points closer than this share of the frequency tell nothing new. */
const LEAST_STEP = 0.004;

/** The points that no other beats in both frequency and changes. The fastest is always among them. */
export function paretoFront(points: readonly CurvePoint[]): CurvePoint[] {
  const front: CurvePoint[] = [];
  const bestMhz = points.reduce((best, { mhz }) => Math.max(best, mhz), 0);
  for (const point of points.toSorted((a, b) => a.touchedCells - b.touchedCells || b.mhz - a.mhz)) {
    const lastMhz = front.at(-1)?.mhz ?? 0;
    if (point.mhz > lastMhz * (1 + LEAST_STEP) || (point.mhz === bestMhz && lastMhz < bestMhz))
      front.push(point);
  }
  return front;
}

/** Frequency against changes, from the input to `result`, by the states that the search passed through. */
export function curveOf(
  { objectives: [firstObjective], rounds, paretoPoints }: Closure,
  result: Round,
): ClosureReport['curve'] {
  if (!firstObjective) return { points: [], chosen: 0 };
  const [first, last] = [rounds[0], result].map((round) =>
    pointOf({ ...round, periodPs: periodOf(firstObjective, round.longest) }),
  );
  if (result === rounds[0]) return { points: [first], chosen: 0 };
  const onTheWay = paretoPoints
    .map(pointOf)
    .filter(({ mhz, touchedCells }) => mhz > first.mhz && mhz < last.mhz && touchedCells < last.touchedCells);
  const points = [first, ...paretoFront(onTheWay), last];
  return { points, chosen: points.length - 1 };
}

function pointOf({ periodPs, touchedCells, addedCells }: ParetoPoint): CurvePoint {
  return { mhz: frequencyMhz(periodPs), touchedCells, addedCells };
}
