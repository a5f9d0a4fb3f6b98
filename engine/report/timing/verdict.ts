import { InputError } from '../../support/errors.ts';
import type { HoldReport, TimingSummary, TimingVerdict } from '../model/timing.ts';
import { clockLabel, counted, listed, nanoseconds } from '../wording.ts';

/** The one place that says "met": nothing misses, every clock has a target, and every constraint was applied. */
export function judgeTiming(summary: TimingSummary): TimingVerdict {
  const { clocks, crossings, histogram, hold } = summary;
  const slacksPs = [
    summary.worstSlackPs,
    ...[...Object.values(clocks), ...crossings].map(({ slackPs }) => slackPs),
  ];
  const worstPs = Math.min(...slacksPs.map((slackPs) => slackPs ?? Infinity));
  const failing =
    summary.failingEndpoints ?? histogram.reduce((sum, bin) => sum + (bin.fromPs < 0 ? bin.endpoints : 0), 0);
  const held = trueHoldViolations(hold);
  const misses = [
    ...(worstPs < 0
      ? [`Setup is missed at ${counted(failing, 'end point')}, by up to ${nanoseconds(-worstPs)} ns.`]
      : []),
    ...(held.count > 0
      ? [
          `Hold is violated at ${counted(held.count, 'end point')}, by up to ${nanoseconds(-held.worstPs)} ns.`,
        ]
      : []),
  ];
  const caveats = caveatsOf(summary);
  const verdict = (status: TimingVerdict['status'], ...sentences: string[]): TimingVerdict => ({
    status,
    headline: sentences.join(' '),
    misses,
    caveats,
  });

  if (worstPs === Infinity && Object.values(clocks).every(({ targetMhz }) => targetMhz === null))
    return verdict('no-target', 'Timing is not judged: there is no target.', ...misses);
  if (misses.length > 0) return verdict('missed', ...misses);
  const spare = worstPs < Infinity ? `, with ${nanoseconds(worstPs)} ns to spare` : '';
  if (caveats.length > 0)
    return verdict('incomplete', `Timing is judged only in part. That part passes${spare}.`);
  return verdict('met', `Timing is met${spare}.`);
}

/** For `--strict`. */
export function refuseIfIncomplete(summary: TimingSummary): void {
  const { caveats } = judgeTiming(summary);
  if (caveats.length === 0) return;
  const problem = `not all of the timing can be judged. ${caveats.join(' ').replace(/\.$/, '')}`;
  throw new InputError({}, problem, 'Complete the constraints, or leave out --strict');
}

/** Those that do not come from a multicycle path's missing `-hold`. The report lists them first. */
export function trueHoldViolations({ violations, worst, moved = [] }: HoldReport): {
  count: number;
  worstPs: number;
} {
  const count = moved.reduce((left, { endpoints }) => left - endpoints, violations);
  return { count, worstPs: count > 0 ? worst[0].slackPs : 0 };
}

function caveatsOf({ clocks, unapplied, hold }: TimingSummary): string[] {
  const untargeted = Object.keys(clocks)
    .filter((name) => clocks[name].targetMhz === null)
    .map((name) => clocks[name].label ?? clockLabel(name));
  const subject =
    untargeted.length === 1 ? `Clock ${untargeted[0]} has` : `Clocks ${listed(untargeted)} have`;
  return [
    ...(untargeted.length > 0 ? [`${subject} no target.`] : []),
    ...unapplied.map(
      ({ file = 'SDC', line, command, reason }) =>
        `Not applied: ${file} line ${line}: ${command}: ${reason}.`,
    ),
    ...(hold.moved ?? []).map(
      ({ line, endpoints }) =>
        `The multicycle path on SDC line ${line} moves the hold check too, which then fails at ` +
        `${counted(endpoints, 'end point')}; add the same line with -hold and one cycle fewer.`,
    ),
  ];
}
