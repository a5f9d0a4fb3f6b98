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
  const [, x, y, name, slice, half] = match;
  return {
    x: Number(x),
    y: Number(y),
    name,
    ...(slice && { slot: 2 * 'ABCD'.indexOf(slice) + Number(half) }),
  };
}

export const sliceOf = (slot: number): string => 'ABCD'[slot >> 1];

export function belName(x: number, y: number, slot: number, part: 'K' | 'FF'): string {
  return `X${x}/Y${y}/SLICE${sliceOf(slot)}.${part}${slot % 2}`;
}
