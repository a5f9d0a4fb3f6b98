import type { NodeId } from '../netlist/types.ts';
import type { Site } from './device.ts';
import type { Routes, RoutingGraph } from './routing-graph.ts';

/** The wires of one logic cell. */
export interface SiteWires {
  output: number;
  /** Where the register is apart from its LUT: the output of the LUT or multiplexer, and the register's way in from it. */
  lutOutput?: number;
  data?: number;
  /** For a side site whose multiplexer joins two others: the ways in from the low and the high one. */
  joined?: readonly [number, number];
  carryOut: number;
  carryIn: number;
  /** Clock, enable and reset, which other cells of the tile share. */
  controls: number[];
  /** By physical pin. A side site has only one. */
  lutPins: number[];
  /** By logical pin, then physical pin: the switch that lets the one stand for the other. Absent if the netlist has only physical pins. */
  lutSwitches?: number[][];
}

/** Where the pins of one design meet the device's routing graph. */
export interface Wiring {
  readonly graph: RoutingGraph;
  /** The routing that the design came with. */
  readonly inputRoutes: Routes;

  /** The wire out of a node that never moves; undefined for one that is not routed, such as a port. */
  fixedOutputWire(node: NodeId): number | undefined;
  /** The wire into a fanin of a node that never moves; by default, into the first. */
  fixedInputWire(node: NodeId, pin?: number): number | undefined;
  wiresOf(site: Site): SiteWires;

  /** True for a switch between LUT pins that a cell may not use while its carry logic is on. */
  isBarredByCarry(via: number): boolean;
  /** The site of the cell that a switch passes through. */
  siteCrossedBy(via: number): Site;
}
