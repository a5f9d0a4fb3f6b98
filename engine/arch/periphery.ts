import type { EdgeId, NodeId } from '../netlist/types.ts';

/** How a box output follows from a signal further up a clock's way. */
export interface ClockFeed {
  /** `NO_NODE` where the output's frequency does not follow from that of any one signal. */
  source: NodeId;
  /** For a PLL: its output's period over its input's. Without a source, only the ratio of two outputs counts. */
  periodRatio?: number;
  /** For a PLL: its name. The outputs of one are related. */
  block?: string;
  /** How much later than at phase 0 it rises, as a share of its period. */
  phase?: number;
  delayPs?: number;
  /** What a delay that is set at run time may add. */
  spreadPs?: number;
}

export interface Oscillator {
  name: string;
  mhz: number;
}

/** A line of a pin file that gives a port or net its frequency. */
export interface PinFileFrequency {
  name: string;
  mhz: number;
  /** The kind of file, such as `PCF`. */
  file: string;
  line: number;
  command: string;
}

/** What constraints and reports need to know of one design's pads, clock blocks and pins. */
export interface Periphery {
  /** By port: the box pins by which its pad meets the fabric. */
  padPins: ReadonlyMap<NodeId, NodeId[]>;
  clockFeeds: ReadonlyMap<NodeId, ClockFeed>;
  /** By the box output that carries its clock. */
  oscillators?: ReadonlyMap<NodeId, Oscillator>;

  /** Where nextpnr times some wires too fast, and all cells of the fabric rightly: which, in words. */
  unbilledWires?: string;

  /** Reads the family's own file of pin constraints. */
  readFrequencies?(pinFile: Uint8Array): PinFileFrequency[];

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
