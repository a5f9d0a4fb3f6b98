import { PAD_GROWTH } from '../../timing/analysis/path-groups.ts';
import { PAD_ROUTES } from '../explain/sign-off-checks.ts';
import type { TimingSummary } from '../model/timing.ts';
import { trueHoldViolations } from './verdict.ts';

/** In what a result is worse than its input, as both are signed off. A result must be worse in nothing. */
export function findRegressions(before: TimingSummary, after: TimingSummary): string[] {
  const found: string[] = [];
  for (const [name, { mhz, targetMhz }] of Object.entries(before.clocks)) {
    const leastMhz = Math.min(mhz ?? targetMhz ?? 0, targetMhz ?? Infinity);
    if ((after.clocks[name]?.mhz ?? Infinity) < leastMhz) found.push(`clock ${name} got slower`);
  }
  for (const [route, key] of PAD_ROUTES) {
    const [beforePs, afterPs] = [before, after].map(({ unconstrainedPads }) => unconstrainedPads[key] ?? 0);
    if (afterPs > beforePs * PAD_GROWTH) found.push(`the longest path from ${route} grew`);
  }
  for (const { from, to, delayPs, isRelated } of after.crossings) {
    const old = before.crossings.find((crossing) => crossing.from === from && crossing.to === to);
    if (isRelated === false && old?.isRelated === false && delayPs > old.delayPs * PAD_GROWTH)
      found.push(`the longest path from clock ${from} to clock ${to} grew`);
  }
  for (const { block, pins, direction, delayPs } of after.untimed ?? []) {
    const old = before.untimed?.find(
      (own) => own.block === block && own.direction === direction && own.pins.includes(pins[0]),
    );
    if (old && delayPs > old.delayPs) found.push(`the untimed path ${direction} ${block}/${pins[0]} grew`);
  }
  if (before.failingEndpoints === 0 && after.failingEndpoints)
    found.push('it misses a target that the input met');
  const [heldBefore, heldAfter] = [before.hold, after.hold].map(trueHoldViolations);
  if (heldAfter.count > heldBefore.count) found.push('it has a new hold violation');
  else if (heldAfter.worstPs < heldBefore.worstPs) found.push('its worst hold violation grew');
  return found;
}
