import type { Device, FixedWireDelays, LogicCellDelays, TileKind } from '../../arch/device.ts';
import { sameControlNets } from '../../netlist/control-sets.ts';
import type { ControlSet } from '../../netlist/types.ts';
import type { ChipDatabaseSource } from '../family.ts';
import type { Part } from './parts.ts';
import { ChipDatabase } from './routing/chip-database.ts';
import { Fabric } from './routing/fabric.ts';
import { measureWireDelays } from './routing/wire-delays.ts';

const LOCAL_TRACKS = 32;

export class Ice40Device implements Device {
  readonly width: number;
  readonly height: number;
  readonly slotsPerTile = 8;
  readonly chainAxis = 'y';
  readonly cell = { lutPins: 4, carryOperandPins: [1, 2], carryReadingPin: 3 };
  readonly cellDelays: LogicCellDelays;
  readonly fixedWires: FixedWireDelays;

  private loadedDatabase: ChipDatabase | undefined;
  private loadedFabric: Fabric | undefined;
  private wireDelays: Int32Array | undefined;

  constructor(
    readonly name: string,
    readonly part: Part,
    private readonly databases: ChipDatabaseSource,
  ) {
    ({ width: this.width, height: this.height } = part.die);
    ({ cellDelays: this.cellDelays, fixedWires: this.fixedWires } = part.grade);
  }

  get database(): ChipDatabase {
    return (this.loadedDatabase ??= new ChipDatabase(this.databases(this.part.die.name)));
  }

  get fabric(): Fabric {
    return (this.loadedFabric ??= new Fabric(this.database, this.part.grade.isFast));
  }

  tileKind(x: number, y: number): TileKind {
    if (x < 0 || y < 0 || x >= this.width || y >= this.height) return 'none';
    const isSide = x === 0 || x === this.width - 1;
    const isEnd = y === 0 || y === this.height - 1;
    if (isEnd) return isSide ? 'none' : 'io';
    if (isSide) return this.part.die.hasDspSides ? 'dsp' : 'io';
    return this.part.die.ramColumns.includes(x) ? 'ram' : 'logic';
  }

  wireDelayPs(dx: number, dy: number): number {
    this.wireDelays ??= measureWireDelays(this.fabric, this.fixedWires);
    return this.wireDelays[Math.abs(dx) * this.height + Math.abs(dy)];
  }

  canFeed(lutPins: number, localControls: number): boolean {
    return lutPins + localControls <= LOCAL_TRACKS;
  }

  canShareTile(a: ControlSet, b: ControlSet): boolean {
    return sameControlNets(a, b);
  }

  siteName(x: number, y: number, slot: number): string {
    return `X${x}/Y${y}/lc${slot}`;
  }
}
