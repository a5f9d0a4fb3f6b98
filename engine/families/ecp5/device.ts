import type {
  Device,
  FixedWireDelays,
  LogicCellDelays,
  LogicCellShape,
  TileKind,
  WideMultiplexer,
} from '../../arch/device.ts';
import { hasReset } from '../../netlist/control-sets.ts';
import type { ControlSet } from '../../netlist/types.ts';
import type { Part } from './parts.ts';
import { belName, SITES_PER_TILE } from './sites.ts';
import type { SpeedGrade } from './speed-grades.ts';

/** The outer ring of tiles holds the pads, and the next their routing. */
const MARGIN = 2;

/** By pin, in the slowest grade: how much longer its wire takes than that of the fastest. */
const LUT_ENTRY_PS = [420, 410, 205, 0];

/**
 * In the slowest grade, by `dx` and `dy`: the best route from a LUT to a fastest pin, as a mean over the slots
 * and directions. Further tiles add the delay of the long wires.
 */
const WIRE_PS = [
  [370, 555, 620, 760, 840, 900, 945, 910, 935, 1090, 1110, 1180],
  [515, 650, 700, 840, 935, 1005, 875, 1015, 1030, 1150, 1230, 1330],
  [595, 730, 840, 875, 1025, 1085, 880, 1070, 1095, 1175, 1345, 1375],
  [670, 840, 875, 1000, 1065, 1150, 1005, 1165, 1170, 1325, 1375, 1445],
  [785, 785, 805, 1055, 1070, 1110, 1060, 1120, 1135, 1380, 1395, 1440],
  [770, 1000, 1030, 1090, 1265, 1290, 1095, 1290, 1305, 1405, 1500, 1610],
  [775, 875, 895, 1035, 1065, 1185, 1100, 1185, 1210, 1360, 1380, 1460],
  [810, 780, 800, 1060, 1070, 1110, 1120, 1120, 1135, 1380, 1390, 1440],
  [765, 985, 1030, 1090, 1270, 1330, 1090, 1335, 1345, 1415, 1580, 1645],
  [770, 1035, 1045, 1100, 1315, 1355, 1105, 1360, 1365, 1425, 1640, 1680],
  [1000, 1065, 1085, 1325, 1355, 1390, 1330, 1395, 1405, 1640, 1665, 1715],
  [1025, 1175, 1195, 1360, 1465, 1505, 1360, 1510, 1525, 1680, 1750, 1830],
];
const LONG_WIRE = { tiles: 6, xPs: 280, yPs: 320 };

/** By side site: the two sites that its multiplexer joins. */
const JOINS = [
  { slot: 1, low: 0, high: 2, span: 4 },
  { slot: 5, low: 4, high: 6, span: 4 },
  { slot: 9, low: 8, high: 10, span: 4 },
  { slot: 13, low: 12, high: 14, span: 4 },
  { slot: 3, low: 5, high: 1, span: 8 },
  { slot: 11, low: 13, high: 9, span: 8 },
  { slot: 7, low: 11, high: 3, span: 16 },
];

export class Ecp5Device implements Device {
  readonly name: string;
  readonly width: number;
  readonly height: number;
  readonly slotsPerTile = SITES_PER_TILE;
  readonly chainAxis = 'x';
  /** Twice the sites in a tile and more switches on a wire make each step dearer. */
  readonly workMicroseconds = 3;
  readonly cell: LogicCellShape;
  readonly cellDelays: LogicCellDelays;
  readonly fixedWires: FixedWireDelays;

  constructor(
    readonly part: Part,
    readonly grade: SpeedGrade,
  ) {
    this.name = part.name;
    ({ width: this.width, height: this.height } = part.die);
    const { arcs } = grade;
    const multiplexers = JOINS.map((join): WideMultiplexer => ({
      ...join,
      dataPs: (join.low % 2 === 0 ? arcs.lutJoin : arcs.highJoin).maxPs,
      selectPs: arcs.select.maxPs,
    }));
    // Carry chains are fixed gates, so no cell has a carry of its own.
    this.cell = {
      lutPins: LUT_ENTRY_PS.length,
      carryOperandPins: [],
      carryReadingPin: 0,
      startsAtResetValue: true,
      invertsEnable: true,
      routesChoosePins: true,
      sideSites: { multiplexers, sitesPerEnable: 4, lutToRegisterPs: grade.lutToRegisterPs },
    };
    const lutEntryPs = LUT_ENTRY_PS.map((delayPs) => this.scaled(delayPs));
    const lutPs = lutEntryPs.map((entryPs) => entryPs + arcs.lut.maxPs);
    this.cellDelays = {
      lutPs,
      registeredLutPs: lutPs,
      lutEntryPs,
      carryPs: [],
      clockToOutputPs: arcs.clockToOutput.maxPs,
      controlSetupPs: 0,
      resetSetupPs: grade.resetSetupPs,
    };
    this.fixedWires = {
      carryToLutPs: 0,
      carryAcrossTilesPs: 0,
      intoLutPs: 0,
      intoEnablePs: 0,
      intoResetPs: 0,
      ontoLocalTrackPs: 0,
    };
  }

  tileKind(x: number, y: number): TileKind {
    const inset = Math.min(x, y, this.width - 1 - x, this.height - 1 - y);
    if (inset < MARGIN) return inset < 0 ? 'none' : 'io';
    const { ramRows, dspRows } = this.part.die;
    return ramRows.includes(y) ? 'ram' : dspRows.includes(y) ? 'dsp' : 'logic';
  }

  wireDelayPs(dx: number, dy: number): number {
    const [x, y] = [Math.abs(dx), Math.abs(dy)];
    const { tiles, xPs, yPs } = LONG_WIRE;
    const across = Math.max(0, Math.floor(x / tiles) - 1);
    const down = Math.max(0, Math.floor(y / tiles) - 1);
    return this.scaled(WIRE_PS[x - across * tiles][y - down * tiles] + across * xPs + down * yPs);
  }

  /** Every pin has a switch of its own from the general routing. */
  canFeed(): boolean {
    return true;
  }

  /** Enables belong to slices, not to tiles. */
  canShareTile(a: ControlSet, b: ControlSet): boolean {
    const resetsAlike = a.reset === b.reset && (!hasReset(a) || a.resetMode === b.resetMode);
    return a.clock === b.clock && a.fallingEdge === b.fallingEdge && resetsAlike;
  }

  siteName(x: number, y: number, site: number): string {
    return belName(x, y, site >> 1, site % 2 === 0 ? 'K' : 'FF');
  }

  private scaled(slowestPs: number): number {
    return Math.round(slowestPs * this.grade.wireScale);
  }
}
