// The cells of a changed layout. All that closure did not touch, and all that Reflop does not know, comes back as it was.
import type { Site } from '../../../arch/device.ts';
import { NO_SWITCH } from '../../../arch/routing-graph.ts';
import { UniqueNames } from '../../../formats/netlist/signal-names.ts';
import { nameTable } from '../../../formats/yosys/document.ts';
import type { YosysBit, YosysCell } from '../../../formats/yosys/document.ts';
import { permuted } from '../../../logic/resynthesis/term.ts';
import { hasReset } from '../../../netlist/control-sets.ts';
import { FALSE, Kind, NO_NODE, TRUE } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import { Role } from '../../../place/placement.ts';
import { holdsMultiplexer, isBypass } from '../../../place/side-sites.ts';
import { assert } from '../../../support/errors.ts';
import type { Changed } from '../../family.ts';
import { LUT_CELL, LUT_INPUTS, REGISTER_CELL, WEAK, wordOf } from '../cell-types.ts';
import type { Ecp5Design } from '../design.ts';
import type { PartKind } from '../import.ts';
import { pinOf } from '../pins.ts';
import type { Ecp5Wiring } from '../routing/wiring.ts';
import { belName } from '../sites.ts';

type Connections = YosysCell['connections'];

const OUTPUTS = new Set(['F', 'OFX', 'Q']);
const MULTIPLEXER_PINS = ['M', 'F1', 'FXA', 'FXB', 'OFX'];
const ordersOf = (pins: number[]): number[][] =>
  pins.length === 0
    ? [[]]
    : pins.flatMap((first) => ordersOf(pins.filter((pin) => pin !== first)).map((rest) => [first, ...rest]));
/** The first leaves each pin in its place. */
const PIN_ORDERS = ordersOf([...LUT_INPUTS.keys()]);

export class CellWriter {
  /** By node: the number of its net, new ones too. */
  readonly netNumbers: Map<NodeId, number>;
  /** By the wire of a physical LUT pin: the cell's pins that it stands for, where the input had swapped them. */
  readonly swappedPins = new Map<number, string[]>();

  private readonly netlist;
  private readonly placement;
  private readonly names: UniqueNames;
  private readonly written = new Map<string, YosysCell>();
  private nextNetNumber = 2;

  constructor(
    private readonly design: Ecp5Design,
    private readonly wiring: Ecp5Wiring,
    private readonly changed: Changed,
  ) {
    this.placement = changed.placement;
    this.netlist = changed.placement.netlist;
    this.netNumbers = new Map(design.netNumbers);
    this.names = new UniqueNames(Object.keys(design.module.cells));
    const { netnames, ports } = design.module;
    for (const { bits } of [...Object.values(netnames), ...Object.values(ports)])
      for (const bit of bits)
        if (typeof bit === 'number') this.nextNetNumber = Math.max(this.nextNetNumber, bit + 1);
  }

  cells(): Record<string, YosysCell> {
    const { design, placement, written } = this;
    for (const site of this.changed.cellNames.keys()) {
      const [lut, register] = [Role.Lut, Role.Register].map((role) => placement.occupant(site, role));
      if (site % 2 === 0) this.writeLut(lut, site);
      if (register !== NO_NODE) this.writeRegister(register, site);
    }
    const movable = new Set(
      [...design.parts.values()].flatMap(({ kind, cell }) =>
        kind === 'lut' || kind === 'register' ? cell : [],
      ),
    );
    const cells = nameTable<YosysCell>();
    for (const [name, cell] of Object.entries(design.module.cells)) {
      const own = movable.has(name) ? written.get(name) : { ...cell, connections: { ...cell.connections } };
      if (own) cells[name] = own;
    }
    for (const [name, cell] of written) cells[name] = cell;
    for (let node = 0 as NodeId; node < design.netlist.nodeCount; node++)
      if (placement.role(node) === Role.Fixed || placement.role(node) === Role.Global)
        this.rewireFixed(node, cells);
    return cells;
  }

  netOf(node: NodeId): YosysBit[] {
    if (node === FALSE || node === TRUE) return [];
    if (!this.netNumbers.has(node)) this.netNumbers.set(node, this.nextNetNumber++);
    return [this.netNumbers.get(node) ?? 0];
  }

  private outputNetOf(node: NodeId): YosysBit[] {
    return this.netlist.fanoutCount(node) > 0 || this.netNumbers.has(node) ? this.netOf(node) : [];
  }

  private rewireFixed(node: NodeId, cells: Record<string, YosysCell>): void {
    const { design, netlist } = this;
    const physicalPins = design.parts.get(node)?.physicalPins;
    netlist.fanins(node).forEach((driver, fanin) => {
      const pin = pinOf(design, node, fanin);
      if (!pin || netlist.kind(design.netlist.fanin(node, fanin)) === Kind.Constant) return;
      const { connections } = cells[pin.cell];
      const isLutPin = physicalPins && fanin < LUT_INPUTS.length;
      const names = isLutPin ? logicalPins(design.module.cells[pin.cell], physicalPins, fanin) : [pin.name];
      if (isLutPin) this.swappedPins.set(this.wiring.fixedInputWire(node, fanin) ?? -1, names);
      if (driver === design.netlist.fanin(node, fanin)) return;
      assert(netlist.kind(driver) !== Kind.Constant, 'a pin that never moves keeps a driver');
      for (const name of names) connections[name] = this.netOf(driver);
    });
  }

  private writeLut(lut: NodeId, site: Site): void {
    const { design, netlist, placement } = this;
    const { name, given } = this.identify(lut, 'lut', site);
    const fanins = netlist.fanins(lut);
    const parameters = { ...given?.parameters };
    const connections: Connections = { ...given?.connections, F: this.outputNetOf(lut) };
    const physicalPins = design.parts.get(lut)?.physicalPins;
    const givenPins = given && physicalPins && this.givenPinsOf(lut);
    if (!givenPins) {
      parameters.INITVAL = (netlist.functionOf(lut).table ?? 0).toString(2).padStart(2 ** fanins.length, '0');
      for (const pin of LUT_INPUTS) connections[pin] = [];
    }
    fanins.forEach((fanin, pin) => {
      if (fanin === FALSE) return;
      const names = givenPins ? logicalPins(given, physicalPins, givenPins[pin]) : [LUT_INPUTS[pin]];
      this.swappedPins.set(this.wiring.wiresOf(site).lutPins[pin], names);
      for (const own of names) connections[own] = this.netOf(fanin);
    });
    const side = (site + 1) as Site;
    if (placement.holderOf(side) === NO_NODE) {
      for (const pin of MULTIPLEXER_PINS) if (pin in connections) connections[pin] = [];
      if (holdsMultiplexer(placement, side)) Object.assign(connections, this.multiplexerPins(side));
    }
    this.write(name, given, lut, { type: LUT_CELL, parameters, connections }, this.belAt(site, 'K'));
  }

  /** By pin: the one in the input that it stands for, if the cell can keep its table. Pins stay with their drivers. */
  private givenPinsOf(lut: NodeId): readonly number[] | undefined {
    const [now, given] = [this.netlist, this.design.netlist];
    const [fanins, givenFanins] = [now.fanins(lut), given.fanins(lut)];
    const keptDrivers = (order: readonly number[]): number =>
      order.filter((givenPin, pin) => fanins[pin] === givenFanins[givenPin]).length;
    const keepsTable = (order: readonly number[]): boolean =>
      order.every((givenPin, pin) => (fanins[pin] === FALSE) === (givenFanins[givenPin] === FALSE)) &&
      permuted(given.functionOf(lut), order) === now.functionOf(lut);
    if (keptDrivers(PIN_ORDERS[0]) === fanins.length && keepsTable(PIN_ORDERS[0])) return PIN_ORDERS[0];
    return PIN_ORDERS.filter(keepsTable).sort((a, b) => keptDrivers(b) - keptDrivers(a))[0];
  }

  private multiplexerPins(side: Site): Connections {
    const { netlist, placement } = this;
    const multiplexer = placement.occupant(side, Role.Lut);
    const slot = placement.slotOf(side);
    const join = placement.device.cell.sideSites?.multiplexers.find((own) => own.slot === slot);
    assert(join, 'a multiplexer stands where the device has one');
    const [low, high] = [join.low, join.high].map((own) =>
      placement.occupant((side - slot + own) as Site, Role.Lut),
    );
    const select = netlist.fanins(multiplexer).find((fanin) => ![FALSE, low, high].includes(fanin)) ?? FALSE;
    const joined: Connections =
      join.low % 2 === 0 ? { F1: this.netOf(high) } : { FXA: this.netOf(low), FXB: this.netOf(high) };
    return { ...joined, M: this.netOf(select), OFX: this.netOf(multiplexer) };
  }

  private writeRegister(node: NodeId, site: Site): void {
    const { design, netlist, placement } = this;
    const { name, given } = this.identify(node, 'register', site);
    const register = netlist.register(node);
    const isInverted = (control: NodeId): boolean =>
      placement.role(control) === Role.Inverter || design.parts.get(control)?.kind === 'reset-inverter';
    const wireOf = (control: NodeId): YosysBit[] =>
      this.netOf(isInverted(control) ? netlist.fanin(control, 0) : control);
    const { data = 0 } = this.wiring.wiresOf(site);
    const bypassed = isBypass(placement, register.data)
      ? netlist.fanins(register.data).find((fanin) => fanin !== FALSE)
      : undefined;
    const usesLut = bypassed === undefined || this.changed.routes[data] !== NO_SWITCH;

    const parameters = { ...given?.parameters };
    const words = {
      SD: usesLut ? '1' : '0',
      CEMUX:
        register.enable === TRUE
          ? '1'
          : register.enable === FALSE
            ? '0'
            : isInverted(register.enable)
              ? 'INV'
              : 'CE',
      CLKMUX: register.fallingEdge ? 'INV' : 'CLK',
      LSRMUX: isInverted(register.reset) ? 'INV' : 'LSR',
      REGSET: (hasReset(register) ? register.resetValue : register.initial) === 1 ? 'SET' : 'RESET',
      SRMODE: !hasReset(register) ? undefined : register.resetMode === 'async' ? 'ASYNC' : 'LSR_OVER_CE',
      GSR: this.globalResetAt(node, site),
    };
    for (const [key, word] of Object.entries(words))
      if (word !== undefined && word !== wordOf(parameters, key, ''))
        parameters[key] = /^[01]$/.test(word) ? `${word} ` : word;

    const connections: Connections = { ...given?.connections };
    const pins = {
      [usesLut ? 'DI' : 'M']: this.netOf(bypassed ?? register.data),
      [usesLut ? 'M' : 'DI']: [],
      CLK: this.netOf(register.clock),
      CE: wireOf(register.enable),
      LSR: wireOf(register.reset),
      Q: this.outputNetOf(node),
    };
    for (const [pin, bits] of Object.entries(pins))
      if (bits.length > 0 || pin in connections) connections[pin] = bits;
    this.write(name, given, node, { type: REGISTER_CELL, parameters, connections }, this.belAt(site, 'FF'));
  }

  /** A slice has one such setting. Without a cell to drive that reset it does nothing, so a newcomer takes its neighbour's. */
  private globalResetAt(register: NodeId, site: Site): string | undefined {
    const { design, placement } = this;
    const isAtHome = (node: NodeId): boolean =>
      design.parts.get(node)?.kind === 'register' && design.placement.siteOf(node) >> 2 === site >> 2;
    if (isAtHome(register)) return undefined;
    if (design.hasGlobalReset) return 'ENABLED';
    const resident = [0, 1, 2, 3]
      .map((offset) => placement.occupant(((site & ~3) + offset) as Site, Role.Register))
      .find(isAtHome);
    const cell = resident === undefined ? undefined : design.parts.get(resident)?.cell;
    return cell === undefined ? 'DISABLED' : wordOf(design.module.cells[cell].parameters, 'GSR', 'ENABLED');
  }

  /** A LUT or register of the input keeps its cell. Any other is named after its site, which may hold two cells. */
  private identify(node: NodeId, kind: PartKind, site: Site): { name: string; given?: YosysCell } {
    const part = this.design.parts.get(node);
    if (part?.kind === kind) return { name: part.cell, given: this.design.module.cells[part.cell] };
    const wanted = this.changed.cellNames.get(site) ?? '';
    const isShared = kind === 'lut' && this.placement.occupant(site, Role.Register) !== NO_NODE;
    return { name: this.names.claim(isShared ? `${wanted}_LUT` : wanted) };
  }

  private belAt(site: Site, part: 'K' | 'FF'): string {
    const { placement } = this;
    return belName(placement.siteX(site), placement.siteY(site), placement.slotOf(site) >> 1, part);
  }

  private write(
    name: string,
    given: YosysCell | undefined,
    node: NodeId,
    own: Pick<YosysCell, 'type' | 'parameters' | 'connections'>,
    bel: string,
  ): void {
    const src = this.netlist.annotation(node)?.attributes?.src;
    const fresh = { BEL_STRENGTH: WEAK.toString(2).padStart(32, '0'), ...(src !== undefined && { src }) };
    const port_directions = { ...given?.port_directions };
    for (const pin in own.connections) port_directions[pin] ??= OUTPUTS.has(pin) ? 'output' : 'input';
    const attributes = { ...(given?.attributes ?? fresh), NEXTPNR_BEL: bel };
    this.written.set(name, {
      hide_name: Number(name.startsWith('$')),
      ...given,
      ...own,
      attributes,
      port_directions,
    });
  }
}

/** The connected pins of a LUT's cell that the router brought in by one physical pin. */
function logicalPins(
  { connections }: YosysCell,
  physicalPins: readonly number[],
  physical: number,
): string[] {
  return LUT_INPUTS.filter(
    (pin, logical) => physicalPins[logical] === physical && typeof connections[pin]?.[0] === 'number',
  );
}
