// What an SDC file says, before its names are looked up in a design. Times are in picoseconds.
import type { ObjectQuery } from './values.ts';

export interface Statement {
  line: number;
  command: string;
}

/** The checks that a command is for. */
export interface Checks {
  setup: boolean;
  hold: boolean;
}

export type ClockStatement = Statement & {
  name: string | undefined;
  /** Empty for a virtual clock. */
  sources: ObjectQuery[];
  /** `-add`: it stands beside earlier clocks on its sources and does not replace them. */
  adds: boolean;
} & ({ periodPs: number; waveformPs?: [risePs: number, fallPs: number] } | { derivation: Derivation });

/** How a generated clock follows from its master. */
export interface Derivation {
  from: ObjectQuery[];
  master: string | undefined;
  divideBy: number;
  multiplyBy: number;
  dutyPercent: number | undefined;
  phaseDegrees: number;
  /** The master's edges, counted from 1, at which it rises, falls and rises again. */
  edges: number[] | undefined;
  edgeShiftsPs: number[] | undefined;
  inverts: boolean;
}

export interface PadDelayStatement extends Statement, Checks {
  direction: 'input' | 'output';
  clock: ObjectQuery[];
  fallingEdge: boolean;
  delayPs: number;
  /** `-add_delay`: it stands beside earlier delays on the port and does not replace them. */
  adds: boolean;
  ports: ObjectQuery[];
}

export type Effect =
  | ({ kind: 'false-path' } & Checks)
  | { kind: 'max-delay'; delayPs: number; ignoresLatency: boolean; liftsHold: boolean }
  | { kind: 'min-delay'; delayPs: number; ignoresLatency: boolean }
  /** Without `-setup` it is for hold too, with 0 cycles. */
  | { kind: 'multicycle'; cycles: number; ofClock: 'launch' | 'capture'; isForHoldToo: boolean }
  | { kind: 'hold-multicycle'; cycles: number; ofClock: 'launch' | 'capture' }
  /** We cannot apply the exception, but the registers that it names must stay all the same. */
  | { kind: 'none' };

export interface PathPointsQuery {
  queries: ObjectQuery[];
  /** For `-rise_from` and its like: the one edge that is meant. */
  isFalling?: boolean;
}

export interface ExceptionStatement extends Statement {
  effect: Effect;
  /** Undefined stands for everything. */
  from: PathPointsQuery | undefined;
  /** A path must pass one of each list, in this order. */
  throughs: ObjectQuery[][];
  to: PathPointsQuery | undefined;
}

export interface ClockGroupsStatement extends Statement {
  groups: ObjectQuery[][];
}

export interface UncertaintyStatement extends Statement, Checks {
  uncertaintyPs: number;
  from: PathPointsQuery | undefined;
  to: PathPointsQuery;
}

export interface LatencyStatement extends Statement {
  /** Before the chip's pin, or behind it. */
  part: 'source' | 'network';
  earlyPs: number | undefined;
  latePs: number | undefined;
  clocks: ObjectQuery[];
}

export interface Sdc {
  clocks: ClockStatement[];
  padDelays: PadDelayStatement[];
  exceptions: ExceptionStatement[];
  clockGroups: ClockGroupsStatement[];
  uncertainties: UncertaintyStatement[];
  latencies: LatencyStatement[];
  propagated: (Statement & { clocks: ObjectQuery[] })[];
  unapplied: (Statement & { reason: string })[];
}

export const NO_SDC: Sdc = {
  clocks: [],
  padDelays: [],
  exceptions: [],
  clockGroups: [],
  uncertainties: [],
  latencies: [],
  propagated: [],
  unapplied: [],
};
