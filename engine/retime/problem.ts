import type { Delays } from '../arch/delays.ts';
import type { Netlist } from '../netlist/netlist.ts';
import type { NodeId } from '../netlist/types.ts';
import type { Protections } from './protected.ts';

/**
 * What to retime, and what must hold. Paths start and end at *terminals*: ports, the pins of boxes,
 * and the registers that do not move.
 */
export interface RetimingProblem {
  netlist: Netlist;
  /** Without delays nothing is timed, which suits a search for the fewest registers alone. */
  delays?: Delays;
  /** The times of a register that a move adds. By default, the medians of those that the netlist has. */
  newRegister?: RegisterTimes;
  /** Nodes marked `keep` stay even if they are not listed here. */
  protections?: Protections;
  /** Gates that registers cross together or not at all, such as the bits of an adder. */
  groups?: readonly (readonly NodeId[])[];
  /** The gates that registers may cross. By default, all. */
  region?: (gate: NodeId) => boolean;
  /** The clock to retime. Registers on others stay, and their paths count only against deadlines. By default, all. */
  clock?: NodeId;
  /** The most layers of registers that may cross any one gate. */
  maxLag?: number;
  /** Lets registers move only this way. */
  only?: DirectionName;
  /**
   * The longest delay of a path that starts, or ends, at a terminal. It takes the place of the period for
   * those paths, and `Infinity` leaves them untimed. A register that is listed stays. If the netlist misses
   * deadlines already, they are all relaxed by its worst miss.
   */
  startDeadlinesPs?: ReadonlyMap<NodeId, number>;
  endDeadlinesPs?: ReadonlyMap<NodeId, number>;
  /** The shortest delay from one register to the next. The netlist must meet it as it is. */
  holdPs?: number;
  /** Lets registers move together that differ in enable or synchronous reset; `applyLags` turns those into logic. */
  lowersControls?: boolean;
  /** Takes an undefined initial value as unknown rather than as 0. */
  unknownInitialValues?: boolean;
}

export interface RegisterTimes {
  launchPs: number;
  /** With the wire from the gate that drives it. */
  setupPs: number;
}

export type DirectionName = 'forward' | 'backward';

/** By node: how many registers move from a gate's output to its inputs. Forward moves are negative. */
export type Lags = Int32Array;

/** One register layer passing one gate: the one that takes its lag from `lag ∓ 1` to `lag`. */
export interface Crossing {
  gate: NodeId;
  lag: number;
}

/** Crossings that cannot all be made. */
export interface Conflict {
  cause: 'values' | 'controls';
  /** The last to be made comes first: forbidding it gives up the least. */
  crossings: Crossing[];
  /** The registers whose values or controls clash. */
  registers: NodeId[];
}
