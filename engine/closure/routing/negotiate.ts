// Negotiation under a deadline. Left to prices alone, the last connections to give way take detours of several
// nanoseconds, and on a crowded die those set the period. So each may lose no more than its slack, plus a
// tolerance that grows until one of two rivals can afford to give way.
import type { Negotiator } from '../../route/negotiator.ts';
import type { RouteTimer } from './route-timer.ts';
import type { Terminal } from './terminals.ts';

const MAX_ROUNDS = 150;
const SHARING_PRICE_GROWTH = 1.2;
const MOST_SHARING_PRICE_PS = 400;
const HISTORY_STEP_PS = 10;
const FIRST_TOLERANCE_PS = 10;
const TOLERANCE_GROWTH = 1.07;
/** Whatever its slack, a connection looks no further than this in one round, which keeps the search near it. */
const LONGEST_DETOUR_PS = 1000;

/** Returns whether all connections came to have routes of their own. The deadline is the timer's wanted period. */
export function negotiate(
  negotiator: Negotiator,
  timer: RouteTimer,
  terminals: readonly Terminal[],
): boolean {
  const { wantedPs } = timer;
  /** For those that had to move: the delay that they had before. */
  const firstDelaysPs = new Map<Terminal, number>();
  let tolerancePs = FIRST_TOLERANCE_PS;
  const isLate = (terminal: Terminal): boolean =>
    timer.slackPs(terminal) < -tolerancePs &&
    timer.delayPs(terminal) > (firstDelaysPs.get(terminal) ?? Infinity);

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const late = new Set([...firstDelaysPs.keys()].filter(isLate));
    const contested = terminals.filter((terminal) => negotiator.isContested(terminal));
    const moving = timer.rank([...new Set([...contested, ...late])]);
    if (moving.length === 0) return terminals.every(({ path }) => path !== undefined);
    for (const terminal of moving) negotiator.raiseHistory(terminal, HISTORY_STEP_PS);
    // Those with the least to lose are asked first to give way, but not always: some have nowhere to go.
    for (const terminal of round % 3 === 2 ? moving : moving.reverse()) {
      if (terminal.isLocked || !(late.has(terminal) || negotiator.isContested(terminal))) continue;
      const delayPs = timer.delayPs(terminal);
      const firstPs = firstDelaysPs.get(terminal) ?? delayPs;
      const affordablePs = Math.min(timer.slackPs(terminal), LONGEST_DETOUR_PS) + tolerancePs;
      firstDelaysPs.set(terminal, firstPs);
      negotiator.rerouteWithin(terminal, Math.max(firstPs - delayPs, affordablePs));
    }
    negotiator.sharingPricePs = Math.min(
      negotiator.sharingPricePs * SHARING_PRICE_GROWTH,
      MOST_SHARING_PRICE_PS,
    );
    tolerancePs *= TOLERANCE_GROWTH;
    timer.time(wantedPs);
  }
  return false;
}
