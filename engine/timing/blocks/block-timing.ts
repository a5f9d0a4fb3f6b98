import type { SdfInstance } from '../../formats/sdf/reader.ts';

/** A pin's tie to a clock pin of its block. */
interface Clocked {
  pin: string;
  clockPin: string;
  fallingEdge: boolean;
  /** The pin is known to be clocked, but its figure is a stand-in. It counts, and its paths may not grow. */
  isGuess?: boolean;
}

export interface BlockCheck extends Clocked {
  setupPs: number;
  holdPs: number;
  /** The pin acts at once, as a reset may. The check is then one of recovery and removal. */
  isAsynchronous?: boolean;
}

export interface BlockLaunch extends Clocked {
  delayPs: number;
  /** For hold, where that is sooner. */
  earliestPs?: number;
}

/** The timing of one hard block as it is configured. A connected pin that is not mentioned has unknown timing. */
export interface BlockTiming {
  clocks: string[];
  checks: BlockCheck[];
  launches: BlockLaunch[];
  /** The ways through it with no register on them. */
  arcs: { from: string; to: string; delayPs: number }[];
  /** The pins that are joined to a package pin with no register between. */
  pads: string[];
  /** The pins that have no effect, or never change, in this configuration. */
  idle: string[];
  /** What the paths between the block's own registers need. */
  leastPeriod?: { clockPin: string; periodPs: number };
}

export const UNKNOWN_BLOCK: BlockTiming = {
  clocks: [],
  checks: [],
  launches: [],
  arcs: [],
  pads: [],
  idle: [],
};

/**
 * A block as an SDF file has it. A path counts as a launch if it starts at a pin that `isClock`; by default, at one
 * that the file has a check against or an edge of.
 */
export function blockTimingFromSdf(
  { checks, paths }: SdfInstance,
  isClock = (pin: string): boolean =>
    checks.some(({ clockPin }) => clockPin === pin) || paths.some(({ from, edge }) => from === pin && edge),
): BlockTiming {
  const launches = paths.filter(({ from }) => isClock(from));
  return {
    ...UNKNOWN_BLOCK,
    clocks: [...new Set([...checks.map(({ clockPin }) => clockPin), ...launches.map(({ from }) => from)])],
    checks: checks.map(({ pin, clockPin, edge, setupPs = 0, holdPs = 0 }) => ({
      pin,
      clockPin,
      fallingEdge: edge === 'falling',
      setupPs,
      holdPs,
    })),
    launches: launches.map(({ from, to, edge, maxPs }) => ({
      pin: to,
      clockPin: from,
      fallingEdge: edge === 'falling',
      delayPs: maxPs,
    })),
    arcs: paths
      .filter(({ from }) => !isClock(from))
      .map(({ from, to, maxPs }) => ({ from, to, delayPs: maxPs })),
  };
}
