// nextpnr gives no delay to a switch from any wire with "F5" in its name. That is meant for the wires between the
// LUTs and their multiplexer, but it also takes in the output of each tile's slot 5, and a hard block's output of
// that number. On the chip they are as slow as their seven siblings, whose figures these are.
import type { SpeedGrade } from '../speed-grades.ts';

/** In the slowest grade, by source and by the name of the target without its number. Others take next to nothing. */
const UNBILLED_PS: Record<string, Record<string, number>> = {
  F5_SLICE: { F: 40 },
  F5: {
    A: 543,
    DI: 50,
    H00R: 133,
    H02E: 216,
    H02W: 217,
    V00B: 110,
    V01N: 255,
    V02S: 362,
    V06N: 321,
    V06S: 314,
  },
  JF5: {
    JA: 50,
    H00R: 50,
    H02E: 367,
    H02W: 386,
    H06E: 130,
    H06W: 161,
    V00B: 50,
    V01N: 370,
    V01S: 369,
    V02S: 607,
    V06N: 386,
    V06S: 498,
  },
};

export const FIFTH_OUTPUTS = Object.keys(UNBILLED_PS);

/** What a switch takes beyond nextpnr's figure. The wires are named as within their tiles. */
export function unbilledPs(source: string, target: string, { wireScale }: SpeedGrade): number {
  if (!FIFTH_OUTPUTS.includes(source)) return 0;
  return Math.round((UNBILLED_PS[source][target.replace(/\d+$/, '')] ?? 0) * wireScale);
}
