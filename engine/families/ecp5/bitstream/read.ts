// Rebuilds the logic of a design from its bits alone. It shares no code with the router or the writer, nor with
// the reader of nextpnr's cells.
import { essenceOf } from '../../../netlist/essence.ts';
import { LogicFunction, MUX, NOT } from '../../../netlist/logic-function.ts';
import { Netlist } from '../../../netlist/netlist.ts';
import { FALSE, TRUE } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import type { SitedDesign } from '../../../prove/align/sited.ts';
import { LUT_CELL, LUT_INPUTS, RAM_WRITE_PINS, REGISTER_CELL } from '../cell-types.ts';
import { plainPart } from '../parts.ts';
import type { ChipDatabase } from '../routing/chip-database.ts';
import { BLOCK_ENTRY, BLOCK_EXIT } from '../routing/steps.ts';
import { belName, sliceOf, SLOTS } from '../sites.ts';
import type { Tile } from './bit-database.ts';
import { Boundary } from './boundary.ts';
import type { Configuration } from './configuration.ts';
import { SHORTED, Switches } from './switches.ts';

export function readDesign(configuration: Configuration, wires: ChipDatabase): SitedDesign {
  return new DesignReader(configuration, wires).run();
}

/** One LUT and one register of a logic tile. */
interface Slot {
  tile: Tile;
  index: number;
}

type Output = 'F' | 'OFX' | 'FCO' | 'Q';

/** The slot and the pin that drive a wire of a logic tile, if any do. */
function outputOn(wire: string): [slot: number, pin: Output] | undefined {
  if (/^[FQ]\d_SLICE$/.test(wire)) return [Number(wire[1]), wire[0] as Output];
  const [, pin, place = ''] = /^(F5|FX|FCO|FCI)([A-D]1?|)_SLICE$/.exec(wire) ?? [];
  const first = 2 * 'ABCD'.indexOf(place.at(0) ?? 'D');
  if (pin === 'F5' || pin === 'FX') return [first + Number(pin === 'FX'), 'OFX'];
  if (pin === 'FCO') return [first + 1, 'FCO'];
  return pin === 'FCI' && place.endsWith('1') ? [first, 'FCO'] : undefined;
}

class DesignReader {
  private readonly netlist = new Netlist();
  private readonly boundary: Boundary;
  private readonly switches: Switches;
  private readonly logicTiles: Map<string, Tile>;
  /** By wire: its signal, or undefined if it floats. */
  private readonly signals = new Map<number, NodeId | undefined>();
  /** Nodes are defined in the order in which they are first read, so that no walk is as deep as the logic. */
  private readonly pending: (() => void)[] = [];
  private readonly globallyReset: NodeId[] = [];

  constructor(
    private readonly configuration: Configuration,
    private readonly wires: ChipDatabase,
  ) {
    this.boundary = new Boundary(plainPart(configuration.chip.name), this.netlist, true);
    this.switches = new Switches(configuration, wires);
    this.logicTiles = new Map(
      configuration.tiles.flatMap((tile) => (tile.type === 'PLC2' ? [[`${tile.x} ${tile.y}`, tile]] : [])),
    );
  }

  run(): SitedDesign {
    const { configuration, boundary, wires } = this;
    const interconnects = new Map(
      configuration.tiles.flatMap((tile) =>
        /^V?CIB/.test(tile.type) ? [[`${tile.x} ${tile.y}`, tile]] : [],
      ),
    );
    for (const wire of this.switches.drivers.keys()) {
      const name = wires.baseName(wire);
      if (!BLOCK_ENTRY.test(name)) continue;
      const tile = interconnects.get(this.placeOf(wire));
      const tie = tile && configuration.enumOf(tile, `CIB.${name}MUX`);
      if (tie !== undefined && tie !== name)
        boundary.design.faults.push(`${wires.wireName(wire)} is both routed and tied off`);
      boundary.enter(wires.wireName(wire), this.driven(wire));
    }
    for (const tile of this.logicTiles.values()) {
      for (let index = 0; index < SLOTS; index++) {
        const slot = { tile, index };
        if (this.setting(slot, 'MODE') === 'DPRAM') this.addRam(slot);
        if (this.setting(slot, `REG${index % 2}.LSRMODE`) === 'PRLD') this.addLoadingRegister(slot);
      }
    }
    for (const define of this.pending) define();

    for (const [id, words] of configuration.memories) boundary.addMemory(id, words);
    boundary.block('the die', 'the settings of hard blocks', Object.fromEntries(this.switches.otherBits));
    const hasGlobalReset = configuration.tiles.some(
      (tile) => tile.type === 'EFB0_PICB0' && configuration.enumOf(tile, 'GSR.GSRMODE') !== 'NONE',
    );
    if (hasGlobalReset) boundary.addGlobalReset(this.globallyReset);
    return boundary.design;
  }

  private placeOf(wire: number): string {
    return `${this.wires.wireXs[wire]} ${this.wires.wireYs[wire]}`;
  }

  private driven(wire: number): NodeId {
    const signal = this.signalOn(wire);
    if (signal === undefined) this.boundary.design.faults.push(`nothing drives ${this.wires.wireName(wire)}`);
    return signal ?? FALSE;
  }

  private signalOn(end: number): NodeId | undefined {
    const way: number[] = [];
    let wire: number | undefined = end;
    let signal: NodeId | undefined;
    while (wire !== undefined && signal === undefined && !this.signals.has(wire)) {
      way.push(wire);
      this.signals.set(wire, undefined);
      signal = this.startAt(wire);
      if (signal === undefined) wire = this.driverOf(wire);
    }
    signal ??= this.signals.get(wire ?? SHORTED);
    for (const passed of way) this.signals.set(passed, signal);
    return signal;
  }

  private driverOf(wire: number): number | undefined {
    const { wires } = this;
    const [name, x, y] = [wires.baseName(wire), wires.wireXs[wire], wires.wireYs[wire]];
    const tile = this.logicTiles.get(this.placeOf(wire));
    const driver = this.switches.drivers.get(wire);
    if (driver === SHORTED) this.boundary.design.faults.push(`${wires.wireName(wire)} has two drivers`);
    // In a carry chain, the bit that would choose the multiplexer's output has another meaning.
    const isLutOutput =
      tile &&
      /^F\d$/.test(name) &&
      (driver === undefined || this.setting({ tile, index: Number(name[1]) }, 'MODE') === 'CCU2');
    if (isLutOutput) return wires.wireAt(x, y, `${name}_SLICE`);
    if (driver !== undefined) return driver === SHORTED ? undefined : driver;

    const written = RAM_WRITE_PINS[name.replace(/C_SLICE$/, '') as keyof typeof RAM_WRITE_PINS] as
      string | undefined;
    if (written) return wires.wireAt(x, y, `${written[0]}${4 + Number(written[1])}_SLICE`);
    const fixed = wires.pipsInto(wire).filter(({ isFixed, isPermutation }) => isFixed && !isPermutation);
    return fixed.length === 1 ? fixed[0].source : undefined;
  }

  /** The signal that starts on a wire, if one does. */
  private startAt(wire: number): NodeId | undefined {
    const name = this.wires.baseName(wire);
    if (BLOCK_EXIT.test(name)) return this.boundary.exit(this.wires.wireName(wire));
    if (name.startsWith('G_HPBX')) return this.globalNetwork(wire, name.slice('G_HPBX'.length));
    const tile = name.endsWith('_SLICE') ? this.logicTiles.get(this.placeOf(wire)) : undefined;
    const [index, pin] = (tile && outputOn(name)) ?? [];
    if (!tile || index === undefined || !pin) return undefined;

    const slot = { tile, index };
    const bel = belName(tile.x, tile.y, index, pin === 'Q' ? 'FF' : 'K');
    const isHard =
      pin === 'Q'
        ? this.setting(slot, `REG${index % 2}.LSRMODE`) === 'PRLD'
        : pin === 'F' && this.setting(slot, 'MODE') === 'DPRAM';
    if (isHard)
      return this.boundary.output(this.boundary.block(bel, pin === 'Q' ? REGISTER_CELL : LUT_CELL), pin);
    if (pin !== 'Q' && this.setting(slot, 'MODE') === 'RAMW') return undefined;
    if (pin === 'FCO' && this.setting(slot, 'MODE') !== 'CCU2') return undefined;
    const node = this.netlist.declare();
    this.boundary.design.logic.set(`${bel}/${pin}`, node);
    this.pending.push(() => {
      if (pin === 'Q') this.defineRegister(node, slot);
      else if (pin === 'OFX') this.defineMultiplexer(node, slot);
      else this.defineLut(node, slot, pin);
    });
    return node;
  }

  /** A tile's network comes from the tap in its row, that from a spine, and that from the middle of the die. */
  private globalNetwork(wire: number, number: string): NodeId | undefined {
    const { wires, switches } = this;
    const y = wires.wireYs[wire];
    const { tapX, tapSide, quadrant } = wires.globalFeed(wires.wireXs[wire], y);
    const { spineX, spineY } = wires.globalFeed(tapX, y);
    const drivers = [
      wires.wireAt(tapX, y, `${tapSide}_HPBX${number}`),
      wires.wireAt(spineX, spineY, `G_VPTX${number}`),
      wires.wireAt(0, 0, `G_${quadrant}PCLK${Number(number.slice(0, 2))}`),
    ].map((link) => switches.drivers.get(link ?? SHORTED) ?? SHORTED);
    return drivers.includes(SHORTED) ? undefined : this.boundary.exit(wires.wireName(drivers[2]));
  }

  private setting({ tile, index }: Slot, name: string): string | undefined {
    return this.configuration.enumOf(tile, `SLICE${sliceOf(index)}.${name}`);
  }

  private wire({ tile }: Slot, name: string): number {
    return this.wires.wireAt(tile.x, tile.y, name) ?? SHORTED;
  }

  /** Pins `A` to `D` and `M`, which a bit can tie high. */
  private tiedOr(slot: Slot, pin: string, read: (wire: number) => NodeId | undefined): NodeId | undefined {
    return this.setting(slot, `${pin}${slot.index % 2}MUX`) === '1'
      ? TRUE
      : read(this.wire(slot, `${pin}${slot.index}`));
  }

  private input(slot: Slot, pin: string): NodeId {
    return this.tiedOr(slot, pin, (wire) => this.driven(wire)) ?? FALSE;
  }

  private tableOf({ tile, index }: Slot): number {
    return this.configuration.wordOf(tile, `SLICE${sliceOf(index)}.K${index % 2}.INIT`);
  }

  private defineLut(node: NodeId, slot: Slot, output: 'F' | 'FCO'): void {
    const table = this.tableOf(slot);
    const signals = LUT_INPUTS.map((pin) => this.tiedOr(slot, pin, (wire) => this.signalOn(wire)));
    let fn = LogicFunction.fromTable(4, table);
    if (this.setting(slot, 'MODE') === 'CCU2') {
      const slice = sliceOf(slot.index);
      const carryPin =
        slot.index % 2 === 1 ? `FCI${slice}1_SLICE` : `FCI${slot.index === 0 ? '' : slice}_SLICE`;
      const isCut = this.setting(slot, `CCU2.INJECT1_${slot.index % 2}`) === 'YES';
      signals.push(this.signalOn(this.wire(slot, carryPin)));
      fn = LogicFunction.of(5, (a, b, c, d, carry) => {
        const propagates = (table >> (a + 2 * b + 4 * c + 8 * d)) & 1;
        if (output === 'F') return propagates ^ (isCut ? 0 : carry);
        return propagates ? carry : !isCut && (table >> (a + 2 * b)) & 1;
      });
    }
    // A pin may float as long as the output does not depend on it.
    const floating = signals.includes(undefined) ? this.netlist.declare() : FALSE;
    const { fn: live, fanins } = essenceOf(
      fn,
      signals.map((signal) => signal ?? floating),
    );
    if (floating !== FALSE && fanins.includes(floating))
      this.boundary.design.faults.push(
        `nothing drives an input of ${belName(slot.tile.x, slot.tile.y, slot.index, 'K')}`,
      );
    this.netlist.defineGate(node, live, fanins);
  }

  private defineMultiplexer(node: NodeId, slot: Slot): void {
    const { index } = slot;
    const joined =
      index % 2 === 0 ? [`F${index}`, `F${index + 1}`] : [`FXA${sliceOf(index)}`, `FXB${sliceOf(index)}`];
    const data = joined.map((name) => this.driven(this.wire(slot, `${name}_SLICE`)));
    this.netlist.defineGate(node, MUX, [this.input(slot, 'M'), ...data]);
  }

  /** The slice's clock or reset: which of the tile's two wires it takes, and the setting of that wire. */
  private control(
    slot: Slot,
    kind: 'CLK' | 'LSR',
  ): { signal: NodeId; setting(name: string): string | undefined } | undefined {
    const own = this.wire(slot, `MUX${kind}${slot.index >> 1}`);
    const wire = this.switches.drivers.get(own);
    if (wire === undefined) return undefined;
    const setting = (name: string) =>
      wire === SHORTED
        ? undefined
        : this.configuration.enumOf(slot.tile, `${this.wires.baseName(wire)}.${name}`);
    return { signal: this.driven(own), setting };
  }

  private defineRegister(node: NodeId, slot: Slot): void {
    const { netlist } = this;
    const { index } = slot;
    const own = (name: string): string | undefined => this.setting(slot, `REG${index % 2}.${name}`);
    const inverted = (signal: NodeId, mode?: string): NodeId =>
      mode === 'INV' ? netlist.addGate(NOT, [signal]) : signal;
    const [clock, reset] = [this.control(slot, 'CLK'), this.control(slot, 'LSR')];
    const enableMode = this.setting(slot, 'CEMUX');
    const value = own('REGSET') === 'SET' ? 1 : 0;
    netlist.defineRegister(node, {
      data: own('SD') === '1' ? this.driven(this.wire(slot, `DI${index}_SLICE`)) : this.input(slot, 'M'),
      clock: clock?.signal ?? FALSE,
      fallingEdge: clock?.setting('CLKMUX') === 'INV',
      enable:
        enableMode === '1'
          ? TRUE
          : enableMode === '0'
            ? FALSE
            : inverted(this.driven(this.wire(slot, `CE${index >> 1}`)), enableMode),
      reset: reset ? inverted(reset.signal, reset.setting('LSRMUX')) : FALSE,
      resetMode: reset?.setting('SRMODE') === 'ASYNC' ? 'async' : 'sync',
      resetValue: reset ? value : 0,
      initial: value,
    });
    if (this.setting(slot, 'GSR') === 'ENABLED') this.globallyReset.push(node);
  }

  private addRam(slot: Slot): void {
    const { tile, index } = slot;
    const block = this.boundary.block(belName(tile.x, tile.y, index, 'K'), LUT_CELL);
    const slice = sliceOf(index);
    const wires = {
      WD: `WD${index % 2}${slice}`,
      WRE: `WRE${index >> 1}`,
      WCK: `WCK${index >> 1}`,
      ...Object.fromEntries([0, 1, 2, 3].map((bit) => [`WAD${bit}`, `WAD${bit}${slice}`])),
    };
    for (const pin of LUT_INPUTS) this.boundary.connect(block, pin, this.input(slot, pin));
    for (const [pin, name] of Object.entries(wires)) {
      const wire = this.wire(slot, `${name}_SLICE`);
      // Of a word's four bits, those that the design does not use are written from an open pin.
      const signal = pin === 'WD' ? this.signalOn(wire) : this.driven(wire);
      if (signal !== undefined) this.boundary.connect(block, pin, signal);
    }
    block.settings.contents = String(this.tableOf(slot));
    block.settings.WCKMUX = this.configuration.enumOf(tile, 'CLK1.CLKMUX') ?? '';
    block.settings.WREMUX = this.configuration.enumOf(tile, 'SLICEA.WREMUX') ?? '';
  }

  private addLoadingRegister(slot: Slot): void {
    const { tile, index } = slot;
    const block = this.boundary.block(belName(tile.x, tile.y, index, 'FF'), REGISTER_CELL);
    const [clock, reset] = [this.control(slot, 'CLK'), this.control(slot, 'LSR')];
    const settings = {
      ...Object.fromEntries(
        ['LSRMODE', 'SD', 'REGSET'].map((name) => [name, this.setting(slot, `REG${index % 2}.${name}`)]),
      ),
      ...Object.fromEntries(['CEMUX', 'GSR'].map((name) => [name, this.setting(slot, name)])),
      CLKMUX: clock?.setting('CLKMUX'),
      LSRMUX: reset?.setting('LSRMUX'),
      SRMODE: reset?.setting('SRMODE'),
    } as Record<string, string | undefined>;
    const inputs = {
      DI: settings.SD === '1' ? this.driven(this.wire(slot, `DI${index}_SLICE`)) : undefined,
      M: this.input(slot, 'M'),
      CE: this.signalOn(this.wire(slot, `CE${index >> 1}`)),
      CLK: clock?.signal,
      LSR: reset?.signal,
    };
    for (const [name, value] of Object.entries(settings)) block.settings[name] = value ?? '';
    for (const [pin, signal] of Object.entries(inputs))
      if (signal !== undefined) this.boundary.connect(block, pin, signal);
  }
}
