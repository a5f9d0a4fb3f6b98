import type { MoveKinds } from '../moves/repertoire.ts';

/** A value that goes from its first to its second entry, geometrically, as a pass proceeds. */
export type Ramp = readonly [number, number];

export const valueAt = ([from, to]: Ramp, share: number): number => from * (to / from) ** share;

/** One run of the annealer, which routing then follows. Prices and temperature are in percent of the period. */
export interface Pass {
  work: number;
  /** See `PriceList`. */
  softness: Ramp;
  touchPrice: Ramp;
  temperature: Ramp;
  /** How much of the budget of added cells should be in use. */
  cellShare: Ramp;
  /** How many of the tries go back toward the input. */
  undoShare: number;
  /** It holds the period that there is, and only takes changes back. */
  isTidying?: boolean;
  /** All by default. */
  moves?: MoveKinds;
  /** For a greedy pass: this many steps without a gain take it through its ramps, even with work left. */
  stalls?: number;
  /** How much is tried between two timings. By default, the square root of the netlist's size. */
  stepSize?: number;
}

/** Rewriting the whole design must gain this many percent, and any part of it its share of that. */
const WHOLE_DESIGN_PRICE = 3;

/** What a touched cell must gain. The more cells a design has, the less each can do for its period. */
export const touchPriceFor = (cellCount: number): number => WHOLE_DESIGN_PRICE / cellCount;

/**
 * First only the changes that pay best. Then, if `isBold`, a hot pass that can rebuild the critical region,
 * and starts `heat` times as hot as usual. Then short cold ones, each of which knows the routes of the last.
 */
export function improvingPasses(cellCount: number, work: number, isBold: boolean, heat = 1): Pass[] {
  const touch = touchPriceFor(cellCount);
  const hot = 1.3 * touch;
  const careful: Pass = {
    work: (isBold ? 0.12 : 0.5) * work,
    softness: [0.03, 0.02],
    touchPrice: [40 * touch, 2 * touch],
    temperature: [0.02 * hot, 0.02 * hot],
    cellShare: [0.6, 0.6],
    undoShare: 0.08,
  };
  const bold: Pass = {
    work: 0.55 * work,
    softness: [0.03, 0.012],
    touchPrice: [touch, touch],
    temperature: [heat * hot, 0.1 * hot],
    cellShare: [0.6, 0.95],
    undoShare: 0.06,
  };
  const refining: Pass = {
    work: (isBold ? 0.06 : 0.15) * work,
    softness: [0.015, 0.008],
    touchPrice: [touch, touch],
    temperature: [0.03 * hot, 0.01 * hot],
    cellShare: [0.98, 0.98],
    undoShare: 0.06,
  };
  return isBold ? [careful, bold, refining, refining, refining, refining] : [careful, refining, refining];
}

/** Takes the changes that gain most for each cell first: it asks less of a cell only once nothing meets its price. */
export function greedyPass(cellCount: number, work: number, moves: MoveKinds): Pass {
  const touch = touchPriceFor(cellCount);
  return {
    work,
    moves,
    softness: [0.015, 0.015],
    touchPrice: [2, moves === 'all' ? 2 * touch : 0.1],
    temperature: [0.05, 0.03 * touch],
    cellShare: [1, 1],
    undoShare: 0.08,
    stalls: moves === 'all' ? 32 : 5,
    // A large design may have to gain in many places before its period shows it.
    stepSize: moves === 'all' ? Math.max(50, cellCount / 100) : 25,
  };
}

export function tidyingPass(cellCount: number, work: number): Pass {
  const touch = touchPriceFor(cellCount);
  return {
    work,
    softness: [0.008, 0.004],
    touchPrice: [touch, 2 * touch],
    temperature: [0.013 * touch, 0.0013 * touch],
    cellShare: [1, 1],
    undoShare: 0.45,
    isTidying: true,
  };
}
