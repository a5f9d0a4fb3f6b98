/** One way to reach a pin. */
export interface Entrance {
  wire: number;
  /** What entering here costs beyond the wire's own delay, since a LUT's pins differ in speed. */
  penaltyPs: number;
}

/** A driver's wire that must reach one of a pin's entrances. Connections with the same source form a net. */
export interface Connection {
  source: number;
  entrances: readonly Entrance[];
  /** The switches from the source onward, or undefined while it has no route. */
  path: number[] | undefined;
  /** A locked route is never ripped up: its delay must not change, as on a clock. */
  isLocked: boolean;
  /** From 0 to 1: how much its delay counts against the wires that it takes from others. */
  criticality: number;
}
