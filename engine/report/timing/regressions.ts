import { PAD_GROWTH } from '../../timing/analysis/path-groups.ts';
import { PAD_ROUTES } from '../explain/sign-off-checks.ts';
import type { TimingSummary } from '../model/timing.ts';

/** In what a result is worse than its input, by nextpnr's delays for both. A result must be worse in nothing. */
export function findRegressions(before: TimingSummary, after: TimingSummary): string[] {
  const found: string[] = [];
  for (const [name, { mhz, targetMhz }] of Object.entries(before.clocks)) {
    const leastMhz = Math.min(mhz ?? 0, targetMhz ?? Infinity);
    if ((after.clocks[name]?.mhz ?? Infinity) < leastMhz) found.push(`clock ${name} got slower`);
  }
  for (const [route, key] of PAD_ROUTES) {
    const [beforePs, afterPs] = [before, after].map(({ unconstrainedPads }) => unconstrainedPads[key] ?? 0);
    if (afterPs > beforePs * PAD_GROWTH) found.push(`the longest path from ${route} grew`);
  }
  if (after.hold.violations > before.hold.violations) found.push('it has a new hold violation');
  return found;
}
