import { NO_SITE } from '../../arch/device.ts';
import type { Site } from '../../arch/device.ts';
import { quoted } from '../../formats/text/text.ts';
import { topModule } from '../../formats/yosys/document.ts';
import type { YosysCell, YosysDocument, YosysModule } from '../../formats/yosys/document.ts';
import { FALSE, Kind, NO_NODE, RegisterPin } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Placement, Role } from '../../place/placement.ts';
import type { CellRole } from '../../place/placement.ts';
import { multiplexerSiteFor } from '../../place/side-sites.ts';
import { firstSiteOfTile } from '../../place/tiles.ts';
import { InputError } from '../../support/errors.ts';
import {
  belOf,
  GLOBAL_DRIVERS,
  GLOBAL_RESET,
  LUT_CELL,
  modeOf,
  obeysGlobalReset,
  REGISTER_CELL,
  wordOf,
} from './cell-types.ts';
import { Ecp5Device } from './device.ts';
import { importPacked } from './import.ts';
import type { CellPart, ImportedDesign } from './import.ts';
import { partNamed } from './parts.ts';
import { isGlobalNet } from './routing/steps.ts';
import { parseBel } from './sites.ts';
import type { Bel } from './sites.ts';
import { gradeOf } from './speed-grades.ts';

/** A placed design: the file as it came, and what it means. */
export interface Ecp5Design extends ImportedDesign {
  document: YosysDocument;
  module: YosysModule;
  device: Ecp5Device;
  packageName: string;
  placement: Placement;
  /** Whether a cell can reset the registers through no visible connection. */
  hasGlobalReset: boolean;
}

export const settingOf = (module: YosysModule, key: string): string =>
  String(module.settings?.[key] ?? '').trim();

export function readEcp5Design(document: YosysDocument): Ecp5Design {
  const { name, module } = topModule(document);
  const device = deviceOf(module);
  const imported = importPacked(module, name);
  const design = {
    ...imported,
    document,
    module,
    device,
    packageName: settingOf(module, 'arch.package'),
    placement: new Placement(imported.netlist, device),
    hasGlobalReset: imported.netlist.boxes.some(({ type }) => type === GLOBAL_RESET),
  };
  new Placer(design).run();
  return design;
}

export function deviceOf(module: YosysModule): Ecp5Device {
  const refusal = (key: string, problem: string): InputError =>
    new InputError({ place: `setting ${quoted(key)}` }, problem, "Give the file from nextpnr-ecp5's --write");
  const [type, speed] = ['arch.type', 'arch.speed'].map((key) => settingOf(module, key));
  const part = partNamed(type);
  if (!part)
    throw refusal('arch.type', type ? `${quoted(type)} is not an ECP5 device` : 'no device is named');
  const grade = gradeOf(part, speed);
  if (!grade) throw refusal('arch.speed', `${quoted(speed)} is no speed grade`);
  if (Object.values(module.cells).some((cell) => cell.type === 'TRELLIS_SLICE')) {
    const cure = 'Place the design again with nextpnr 0.4 or newer';
    throw new InputError({}, 'an old nextpnr packed this design into whole slices', cure);
  }
  return new Ecp5Device(part, grade);
}

/** Gives every node its site or its tile, and keeps what closure must not touch because it does not model it. */
class Placer {
  private readonly netlist;
  private readonly placement;
  /** By the first site of a tile that takes no further register: why its own stay. */
  private readonly closedTiles = new Map<Site, string>();

  constructor(private readonly design: Ecp5Design) {
    ({ netlist: this.netlist, placement: this.placement } = design);
  }

  run(): void {
    const { design, netlist } = this;
    for (const [node, part] of design.parts) if (part.kind !== 'multiplexer') this.placePart(node, part);
    this.placeMultiplexers();
    for (const [node, part] of design.parts) if (part.kind === 'register') this.placeRegister(node, part);
    for (const box of netlist.boxes) {
      for (const pin of box.inputs.values()) this.fix(pin, box.name);
      for (const pin of box.outputs.values()) this.fix(pin, box.name, GLOBAL_DRIVERS.has(box.type));
    }
    this.holdHardSlots();
    this.keepGlobalReaders();
    this.closeTiles();
  }

  private placePart(node: NodeId, { kind, cell }: CellPart): void {
    if (kind === 'lut') this.put(node, Role.Lut, cell, this.lutSite(cell));
    else if (kind === 'bypass') this.put(node, Role.Lut, cell, (this.lutSite(cell) + 1) as Site);
    else if (kind !== 'register' && kind !== 'enable-inverter') this.fix(node, cell, kind === 'clock-buffer');
    if (kind === 'reset-inverter') this.close(cell, 'in a tile with an inverted reset');
  }

  /** Those that are wired unlike a tree stay as they are, with all that they join. */
  private placeMultiplexers(): void {
    const { design, netlist, placement } = this;
    const multiplexers = [...design.parts].filter(([, { kind }]) => kind === 'multiplexer');
    const sideOf = (cell: string): Site => (this.lutSite(cell) + 1) as Site;
    for (const [node, { cell }] of multiplexers) this.put(node, Role.Lut, cell, sideOf(cell));
    const odd = multiplexers.filter(
      ([node, { cell }]) => multiplexerSiteFor(placement, node) !== sideOf(cell),
    );
    const frozen = new Set(odd.map(([node]) => node));
    const isMultiplexer = (node: NodeId): boolean => design.parts.get(node)?.kind === 'multiplexer';
    for (const node of frozen) {
      const readers = netlist
        .fanouts(node)
        .filter((edge) => netlist.pinOf(edge) < 2)
        .map((edge) => netlist.sink(edge));
      for (const reader of readers) if (isMultiplexer(reader)) frozen.add(reader);
      const site = placement.siteOf(node);
      if (isMultiplexer(node)) {
        for (const joined of [
          ...netlist.fanins(node).slice(0, 2),
          placement.occupant((site - 1) as Site, Role.Lut),
        ])
          if (design.parts.has(joined)) frozen.add(joined);
        placement.hold(site, node);
        this.fix(node, design.parts.get(node)?.cell ?? '');
      }
      this.keep(node, 'part of an irregular wide multiplexer');
    }
  }

  private placeRegister(register: NodeId, { cell }: CellPart): void {
    const { design, netlist, placement } = this;
    const [data, enable] = [RegisterPin.Data, RegisterPin.Enable].map((pin) => netlist.fanin(register, pin));
    const site = placement.siteOf(data);
    if (site >> 1 !== this.lutSite(cell) >> 1)
      throw badSite(cell, 'it takes its data from the LUT of another slot');
    this.put(register, Role.Register, cell, site);
    if (design.parts.get(enable)?.kind === 'enable-inverter') this.put(enable, Role.Inverter, cell, site);
    if (enable === FALSE) this.close(cell, 'in a tile with a register that is never enabled');
    if (design.hasGlobalReset && !obeysGlobalReset(design.module.cells[cell]))
      this.close(cell, 'in a tile with a register that the global reset spares');
  }

  /** Carry chains, LUT RAM and registers that load asynchronously have no site, but take one's hardware. */
  private holdHardSlots(): void {
    const { design, netlist, placement } = this;
    const outputs = new Map<string, NodeId>();
    for (const [node, { kind, cell }] of design.parts) if (kind === 'sum') outputs.set(cell, node);
    for (const { name, outputs: pins } of netlist.boxes)
      for (const pin of pins.values()) outputs.set(name, pin);
    const hasFallingEdges = netlist
      .nodesOfKind(Kind.Register)
      .some((node) => netlist.register(node).fallingEdge);

    for (const [name, cell] of Object.entries(design.module.cells)) {
      if (cell.type !== LUT_CELL || modeOf(cell) === 'LOGIC') continue;
      const site = this.lutSite(name);
      if (!placement.isFree(site)) throw badSite(name, `another cell stands on ${belOf(cell)} too`);
      placement.hold(site, outputs.get(name) ?? FALSE);
      // The write clock and enable run over the wires that set the polarity of the tile's clock and reset.
      const isInverted =
        wordOf(cell.parameters, 'WCKMUX', 'WCK') !== 'WCK' ||
        wordOf(cell.parameters, 'WREMUX', 'WRE') !== 'WRE';
      if (modeOf(cell) === 'DPRAM' && (isInverted || hasFallingEdges))
        this.close(name, 'in a tile with LUT RAM');
    }
    for (const box of netlist.boxes.filter(({ type }) => type === REGISTER_CELL)) {
      const reason = 'in a tile with a register that loads asynchronously';
      const side = (this.lutSite(box.name) + 1) as Site;
      const [data, lut] = [box.inputs.get('DI'), placement.occupant((side - 1) as Site, Role.Lut)];
      if (data !== undefined && netlist.fanin(data, 0) === lut) this.keep(lut, reason);
      if (placement.isFree(side)) placement.hold(side, FALSE);
      this.close(box.name, reason);
    }
  }

  /** Closure lays a global network only to the clock pins of registers. */
  private keepGlobalReaders(): void {
    const { design, netlist, placement } = this;
    const globalNets = new Set(
      Object.values(design.module.netnames).flatMap((net) => (isGlobalNet(net) ? net.bits : [])),
    );
    for (const [node, net] of design.netNumbers) {
      if (!globalNets.has(net) && placement.role(node) !== Role.Global) continue;
      for (const edge of netlist.fanouts(node)) {
        const site = placement.siteOf(netlist.sink(edge));
        const isClock = netlist.isRegister(netlist.sink(edge)) && netlist.pinOf(edge) === RegisterPin.Clock;
        if (site === NO_SITE || (isClock && placement.role(node) === Role.Global)) continue;
        for (const mate of placement.cellAt(site)) this.keep(mate, 'wired to a clock network');
        if (placement.role(netlist.sink(edge)) !== Role.Lut)
          this.closedTiles.set(
            firstSiteOfTile(placement, site),
            'in a tile with controls on a clock network',
          );
      }
    }
  }

  private closeTiles(): void {
    const { placement } = this;
    for (const [first, reason] of this.closedTiles) {
      placement.close(first);
      for (let site = first; site < first + placement.device.slotsPerTile; site++)
        if (placement.occupant(site, Role.Register) !== NO_NODE)
          for (const node of placement.cellAt(site)) this.keep(node, reason);
    }
  }

  private close(cell: string, reason: string): void {
    this.closedTiles.set(firstSiteOfTile(this.placement, this.lutSite(cell)), reason);
  }

  private keep(node: NodeId, reason: string): void {
    this.netlist.annotate(node, { keep: reason, ...this.netlist.annotation(node) });
  }

  private put(node: NodeId, role: CellRole, cell: string, site: Site): void {
    if (this.placement.occupant(site, role) !== NO_NODE)
      throw badSite(cell, `another cell stands on ${belOf(this.design.module.cells[cell])} too`);
    this.placement.put(node, role, site);
  }

  private fix(node: NodeId, cell: string, isGlobal = false): void {
    const { x, y } = this.belOf(cell);
    this.placement.fix(
      node,
      isGlobal ? Role.Global : Role.Fixed,
      x,
      y,
      belOf(this.design.module.cells[cell]),
    );
  }

  /** The first site of the cell's slot. */
  private lutSite(cell: string): Site {
    const { x, y, slot = 0 } = this.belOf(cell);
    return this.placement.siteAt(x, y, 2 * slot);
  }

  private belOf(name: string): Bel {
    const { device, module } = this.design;
    const cell: YosysCell = module.cells[name];
    if (belOf(cell) === '') throw badSite(name, 'the cell has no site');
    const bel = parseBel(belOf(cell));
    const part = { [LUT_CELL]: /\.K/, [REGISTER_CELL]: /\.FF/ }[cell.type];
    const tile = bel ? device.tileKind(bel.x, bel.y) : 'none';
    if (
      !bel ||
      tile === 'none' ||
      (part && (tile !== 'logic' || bel.slot === undefined || !part.test(bel.name)))
    )
      throw badSite(name, `the ${device.name} has no site ${quoted(belOf(cell))} for this cell`);
    return bel;
  }
}

function badSite(cell: string, problem: string): InputError {
  return new InputError({ place: `cell ${quoted(cell)}` }, problem, 'Place the design again with nextpnr');
}
