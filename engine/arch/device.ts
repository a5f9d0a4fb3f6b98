import type { ControlSet } from '../netlist/types.ts';

export type TileKind = 'logic' | 'ram' | 'dsp' | 'io' | 'none';

/** The delays inside a logic cell: a LUT, with an optional register after it and a carry gate beside it. */
export interface LogicCellDelays {
  /** By pin: to the LUT's output. */
  lutPs: readonly number[];
  /** By pin: the setup time through the LUT, when the cell's register is in use. */
  registeredLutPs: readonly number[];
  /** By fanin of the carry gate: the two operands, then the carry in. */
  carryPs: readonly number[];
  clockToOutputPs: number;
  controlSetupPs: number;
  /** The reset's own, where it differs from the enable's. */
  resetSetupPs?: number;
  /** By pin, where LUT pins differ in their wires and not in the LUT: the part of `lutPs` that is spent on the wire. */
  lutEntryPs?: readonly number[];
}

/** The wires that do not depend on distance, and what a control pin costs beyond a LUT pin. */
export interface FixedWireDelays {
  carryToLutPs: number;
  /** Added where a carry chain crosses into the next tile. */
  carryAcrossTilesPs: number;
  /** The switch from a global network, or from a tile's local track, into each kind of pin. */
  intoLutPs: number;
  intoEnablePs: number;
  intoResetPs: number;
  /** The switch onto a tile's local track, which a global network needs only to reach a LUT. */
  ontoLocalTrackPs: number;
}

/** A multiplexer that joins the outputs of two sites over wires of its own, which makes a wider LUT of them. */
export interface WideMultiplexer {
  /** Its side site, and the sites that it passes on while its select is low and high. All count from the tile's first. */
  slot: number;
  low: number;
  high: number;
  /** The aligned sites that it ties together, with all that it reads. */
  span: number;
  dataPs: number;
  selectPs: number;
}

/**
 * Where a register need not follow a LUT, each slot is two sites. The odd one holds a register that takes its data
 * past the LUT, or a wide multiplexer. Only one of the two can hold a register.
 */
export interface SideSites {
  /** Each after those that it reads. */
  multiplexers: readonly WideMultiplexer[];
  /** So many aligned sites share an enable. */
  sitesPerEnable: number;
  /** The wire from a slot's LUT to its own register. */
  lutToRegisterPs: number;
}

/** A LUT, an optional register after it, and an optional carry gate beside it. */
export interface LogicCellShape {
  lutPins: number;
  /** The LUT pins that the carry gate's operands share. */
  carryOperandPins: readonly number[];
  /** The LUT pin that the carry of the cell before can reach. */
  carryReadingPin: number;
  /** A register starts at the value that its reset loads. Otherwise all start at 0. */
  startsAtResetValue?: boolean;
  /** A cell can invert its register's enable. */
  invertsEnable?: boolean;
  /** The netlist has a LUT's physical pins, among which its routes choose. Another order is no change to the cell. */
  routesChoosePins?: boolean;
  sideSites?: SideSites;
}

/** What timing, placement and closure need to know of an FPGA. */
export interface Device {
  /** As nextpnr spells it. */
  readonly name: string;
  readonly width: number;
  readonly height: number;
  /** Sites in a logic tile. */
  readonly slotsPerTile: number;
  /** Carry chains run through a tile's slots, and on into the next tile along this axis. */
  readonly chainAxis: 'x' | 'y';
  readonly cell: LogicCellShape;
  readonly cellDelays: LogicCellDelays;
  readonly fixedWires: FixedWireDelays;
  /** The processor time of a unit of closure's work, in microseconds, if it is not 1. */
  readonly workMicroseconds?: number;

  tileKind(x: number, y: number): TileKind;

  /** The delay of the best free route from a cell's output to a LUT pin that lies `dx`, `dy` tiles away. */
  wireDelayPs(dx: number, dy: number): number;

  /** Whether a logic tile can feed `lutPins` connected LUT pins and `localControls` controls off the fabric. */
  canFeed(lutPins: number, localControls: number): boolean;

  /** Whether registers with these controls may share a tile. */
  canShareTile(a: ControlSet, b: ControlSet): boolean;

  /** The name that the device's own tools give to a logic cell's site. */
  siteName(x: number, y: number, slot: number): string;
}

/** The fanin of a carry gate that is its carry in. */
export const CARRY_IN = 2;

/** The place of one logic cell. Sites are numbered along the chain axis, so a carry goes from `site` to `site + 1`. */
export type Site = number & { readonly __id: 'site' };
export const NO_SITE = -1 as Site;
