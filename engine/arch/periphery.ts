import type { EdgeId, NodeId } from '../netlist/types.ts';

/** How a box output follows from a signal further up a clock's way. */
export interface ClockFeed {
  source: NodeId;
  /** For a PLL: its output's period over its input's. */
  periodRatio?: number;
}

/** What constraints and reports need to know of one design's pads, clock blocks and pins. */
export interface Periphery {
  /** By port: the box pins by which its pad meets the fabric. */
  padPins: ReadonlyMap<NodeId, NodeId[]>;
  clockFeeds: ReadonlyMap<NodeId, ClockFeed>;

  /** The device's name for the pin that an edge enters. */
  inputPin(edge: EdgeId): string;

  /** The device's name for the pin that drives a node's signal. */
  outputPin(node: NodeId): string;

  /** A name without what the device's tools have added to it. */
  plainName(name: string): string;

  /** True for a name that synthesis made up from a neighbour's. */
  isGenerated(name: string): boolean;

  /** What the author called a register or its bus, where the name of its cell gives that away. */
  registerStem(cell: string): string | undefined;
}
