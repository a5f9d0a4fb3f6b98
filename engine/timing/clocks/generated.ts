import type { Derivation } from '../../formats/sdc/statements.ts';
import { shareOf } from './clock.ts';
import type { Clock } from './clock.ts';

/** A `create_generated_clock`'s period in periods of its master, and its edges as shares of that. */
export function generatedWaveform(
  derivation: Derivation,
  master: Clock,
  isMasterInverted: boolean,
): { periods: number; rise: number; fall: number } {
  const [first, second] = [isMasterInverted, !isMasterInverted].map((isFalling) =>
    shareOf({ clock: master, isFalling }),
  );
  const high = second > first ? second - first : second - first + 1;
  const [riseAt, fallAt, nextAt] = edgeTimes(derivation, first, high, master.target?.periodPs ?? Infinity);
  const periods = nextAt - riseAt;
  const [rise, fall] = [riseAt, fallAt].map((at) => at / periods + derivation.phaseDegrees / 360);
  return derivation.inverts ? { periods, rise: fall, fall: rise } : { periods, rise, fall };
}

/** When it rises, falls and rises again, in periods of the master. */
function edgeTimes(derivation: Derivation, first: number, high: number, periodPs: number): number[] {
  const { edges, edgeShiftsPs = [], divideBy, multiplyBy, dutyPercent } = derivation;
  if (edges) {
    const timeOf = (edge: number): number => first + Math.floor((edge - 1) / 2) + (edge % 2 === 0 ? high : 0);
    return edges.map((edge, index) => timeOf(edge) + (edgeShiftsPs[index] ?? 0) / periodPs);
  }
  const periods = divideBy / multiplyBy;
  // A chain of toggling registers has even halves, whatever its master has.
  const isToggled = divideBy > 1 && multiplyBy === 1 && Number.isInteger(Math.log2(divideBy));
  const rise = isToggled ? first : first * periods;
  const duty = dutyPercent === undefined ? (isToggled ? 0.5 : high) : dutyPercent / 100;
  return [rise, rise + duty * periods, rise + periods];
}
