import { lowestBit } from '../../support/bits.ts';

// A design with DDR memory has some fifty launch groups, yet most nodes are reached by the paths of just one. So each
// node has a mask of those that may reach it, in which bit b stands for the groups b, b + 32, b + 64 and so on.

export const maskOf = (group: number): number => 1 << group;

/** The mask's first group from `from` on. It may be beyond the last that there is, which ends a loop. */
export function groupIn(mask: number, from = 0): number {
  const rest = mask >>> from;
  if (rest !== 0) return from + lowestBit(rest);
  return mask === 0 ? 2 ** 15 : (from | 31) + 1 + lowestBit(mask);
}
