// nextpnr's names for the parts of a logic tile, and the sites that they are to closure.

export const SLOTS = 8;
/** Each slot is the site of its LUT, then the side site that its `M` pin feeds. */
export const SITES_PER_TILE = 2 * SLOTS;

export interface Bel {
  x: number;
  y: number;
  name: string;
  /** From 0 to 7, for a LUT or register. */
  slot?: number;
}

export function parseBel(bel: string): Bel | undefined {
  const match = /^X(\d+)\/Y(\d+)\/(SLICE([A-D])\.(?:K|FF)([01])|[\w.]+)$/.exec(bel);
  if (!match) return undefined;
  const slot = match[4] ? 2 * 'ABCD'.indexOf(match[4]) + Number(match[5]) : undefined;
  return { x: Number(match[1]), y: Number(match[2]), name: match[3], slot };
}

export const sliceOf = (slot: number): string => 'ABCD'[slot >> 1];

export function belName(x: number, y: number, slot: number, part: 'K' | 'FF'): string {
  return `X${x}/Y${y}/SLICE${sliceOf(slot)}.${part}${slot % 2}`;
}
