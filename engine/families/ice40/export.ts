// Writes a changed layout into a copy of the design's own JSON, so that all that closure did not touch, and all
// that Reflop does not know, comes back as it was.
import { CARRY_IN } from '../../arch/device.ts';
import type { Site } from '../../arch/device.ts';
import { NO_SWITCH, traceRoute } from '../../arch/routing-graph.ts';
import { UniqueNames } from '../../formats/netlist/signal-names.ts';
import { nameTable, numericParameter } from '../../formats/yosys/document.ts';
import type { YosysBit, YosysCell, YosysDocument, YosysNet } from '../../formats/yosys/document.ts';
import { FALSE, Kind, NO_NODE, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { outputWire } from '../../place/output-wire.ts';
import { Role } from '../../place/placement.ts';
import { appendTo } from '../../support/arrays.ts';
import type { Changed } from '../family.ts';
import { GLOBAL_BUFFER, LOGIC_CELL, LUT_INPUTS } from './cell-types.ts';
import type { Ice40Design } from './design.ts';
import type { Ice40Wiring } from './routing/wiring.ts';

/** nextpnr's own placement and routing have this strength, which lets later tools move them. */
const WEAK = 1;
const LOGIC_CELL_PORTS: YosysCell['port_directions'] = {
  ...Object.fromEntries([...LUT_INPUTS, 'CIN', 'CLK', 'CEN', 'SR'].map((pin) => [pin, 'input'] as const)),
  LO: 'output',
  O: 'output',
  COUT: 'output',
};

export function exportDesign(design: Ice40Design, wiring: Ice40Wiring, changed: Changed): YosysDocument {
  const exporter = new Exporter(design, wiring, changed);
  const cells = exporter.cells();
  const module = { ...design.module, cells, netnames: exporter.nets() };
  const modules = Object.entries(design.document.modules).map(
    ([name, own]) => [name, own === design.module ? module : own] as const,
  );
  return { ...design.document, modules: nameTable(modules) };
}

class Exporter {
  private readonly netlist;
  private readonly placement;
  private readonly netNumbers: Map<NodeId, number>;
  private nextNetNumber: number;

  constructor(
    private readonly design: Ice40Design,
    private readonly wiring: Ice40Wiring,
    private readonly changed: Changed,
  ) {
    this.placement = changed.placement;
    this.netlist = changed.placement.netlist;
    this.netNumbers = new Map(design.netNumbers);
    const used = Object.values(design.module.netnames).flatMap(({ bits }) =>
      bits.filter((bit) => typeof bit === 'number'),
    );
    this.nextNetNumber = 1 + [...used, ...design.netNumbers.values()].reduce((a, b) => Math.max(a, b), 1);
  }

  cells(): Record<string, YosysCell> {
    const { design, netlist } = this;
    const logicCells = new Map(
      [...this.changed.cellNames].map(([site, name]) => [name, this.logicCell(site, name)]),
    );
    const cells = nameTable<YosysCell>();
    for (const [name, cell] of Object.entries(design.module.cells)) {
      const written =
        cell.type === LOGIC_CELL
          ? logicCells.get(name)
          : { ...cell, connections: structuredClone(cell.connections) };
      if (written) cells[name] = written;
    }
    for (const [name, cell] of logicCells) cells[name] = cell;

    const rewire = (node: NodeId, bits: YosysBit[], index: number): void => {
      const driver = netlist.fanin(node, 0);
      if (driver !== design.netlist.fanin(node, 0)) bits[index] = this.netOf(driver)[0];
    };
    for (const [name, buffer] of design.globalBuffers)
      rewire(buffer, cells[name].connections[GLOBAL_BUFFER.input], 0);
    for (const box of netlist.boxes) {
      for (const [pin, node] of box.inputs) {
        const [, port, index = 0] = /^(.*?)(?:\[(\d+)\])?$/.exec(pin) ?? [];
        const { connections } = cells[box.name];
        rewire(node, connections[pin] ?? connections[port], pin in connections ? 0 : Number(index));
      }
    }
    return cells;
  }

  /** Call it after `cells`, which numbers the new nets. A name goes with its signal, to whichever node has it now. */
  nets(): Record<string, YosysNet> {
    const { design, netlist } = this;
    const givenNodes = new Map([...design.netNumbers].map(([node, net]) => [net as YosysBit, node]));
    const routings = this.routingsBySource();
    const routed = (node: NodeId, net: YosysNet): YosysNet => {
      const source = outputWire(this.wiring, this.placement, node);
      // A carry's own wire is the carry in of the next cell.
      const isInPlace = this.placement.role(node) === Role.Carry && netlist.fanoutCount(node) > 0;
      const routing =
        source === undefined ? undefined : this.routingOf(source, routings.get(source), net, isInPlace);
      return {
        ...net,
        bits: this.netOf(node),
        attributes: { ...net.attributes, ...(routing && { ROUTING: routing }) },
      };
    };
    const nets = nameTable<YosysNet>();
    const written = new Set<NodeId>();
    for (const [name, net] of Object.entries(design.module.netnames)) {
      const node = net.bits.length === 1 ? givenNodes.get(net.bits[0]) : undefined;
      if (node === undefined) nets[name] = net;
      else if (this.hasNet(node) && netlist.nameOf(node) === design.netlist.nameOf(node)) {
        nets[name] = routed(node, net);
        written.add(node);
      }
    }
    const names = new UniqueNames();
    for (const name in nets) names.claim(name);
    for (const node of this.netNumbers.keys()) {
      if (written.has(node) || !this.hasNet(node) || this.placement.role(node) > Role.Carry) continue;
      const name = names.claim(netlist.nameOf(node));
      const src = netlist.annotation(node)?.attributes?.src;
      const fresh = {
        hide_name: Number(name.startsWith('$')),
        bits: [],
        attributes: src === undefined ? {} : { src },
      };
      nets[name] = routed(node, design.module.netnames[name] ?? (fresh as YosysNet));
    }
    return nets;
  }

  /** A LUT that feeds the register of its cell has no net. */
  private hasNet(node: NodeId): boolean {
    const { netlist, placement } = this;
    const isHidden = placement.role(node) === Role.Lut && placement.mateOf(node, Role.Register) !== NO_NODE;
    return netlist.kind(node) !== Kind.Vacant && !isHidden;
  }

  private netOf(node: NodeId): YosysBit[] {
    if (node === FALSE || node === TRUE || node === NO_NODE) return [];
    if (!this.netNumbers.has(node)) this.netNumbers.set(node, this.nextNetNumber++);
    return [this.netNumbers.get(node) ?? 0];
  }

  private outputNetOf(node: NodeId): YosysBit[] {
    return node !== NO_NODE && (this.netlist.fanoutCount(node) > 0 || this.netNumbers.has(node))
      ? this.netOf(node)
      : [];
  }

  private logicCell(site: Site, name: string): YosysCell {
    const { netlist, placement } = this;
    const [lut, register, carry] = [Role.Lut, Role.Register, Role.Carry].map((role) =>
      placement.occupant(site, role),
    );
    const given: YosysCell | undefined = this.design.module.cells[name];
    const controls = register === NO_NODE ? undefined : netlist.register(register);
    const carryIn = carry === NO_NODE ? NO_NODE : netlist.fanin(carry, CARRY_IN);
    const hasReset = controls !== undefined && controls.reset !== FALSE;
    const givenNodes = this.design.logicCells.get(name);
    // A flag that makes no difference is left as it came.
    const flags = {
      DFF_ENABLE: controls !== undefined,
      CARRY_ENABLE: carry !== NO_NODE || givenNodes?.carry ? carry !== NO_NODE : undefined,
      NEG_CLK: controls?.fallingEdge,
      ASYNC_SR: hasReset ? controls.resetMode === 'async' : undefined,
      SET_NORESET: hasReset ? controls.resetValue === 1 : undefined,
      CIN_CONST: carryIn === FALSE || carryIn === TRUE,
      CIN_SET: carryIn === FALSE || carryIn === TRUE ? carryIn === TRUE : undefined,
    };
    const parameters = { ...given?.parameters };
    const setParameter = (key: string, value: number | undefined, width: number): void => {
      const isKept =
        given !== undefined && (value === undefined || value === numericParameter(given.parameters, key));
      if (!isKept) parameters[key] = (value ?? 0).toString(2).padStart(width, '0');
    };
    setParameter('LUT_INIT', netlist.functionOf(lut).table, 16);
    for (const [key, flag] of Object.entries(flags))
      setParameter(key, flag === undefined ? flag : Number(flag), 1);

    const connections: YosysCell['connections'] = {
      ...given?.connections,
      ...Object.fromEntries(LUT_INPUTS.map((pin, index) => [pin, this.netOf(netlist.fanin(lut, index))])),
      CIN: givenNodes?.hasImplicitCarryIn ? [] : this.netOf(carryIn),
      CLK: this.netOf(controls?.clock ?? NO_NODE),
      CEN: this.netOf(controls?.enable ?? NO_NODE),
      SR: this.netOf(controls?.reset ?? NO_NODE),
      O: this.outputNetOf(controls ? register : lut),
      COUT: this.outputNetOf(carry),
    };
    const src = [register, lut, carry]
      .map((node) => netlist.annotation(node)?.attributes?.src)
      .find((own) => own !== undefined);
    const attributes = {
      ...(given?.attributes ?? {
        BEL_STRENGTH: WEAK.toString(2).padStart(32, '0'),
        ...(src !== undefined && { src }),
      }),
      NEXTPNR_BEL: placement.siteName(lut) ?? '',
    };
    const port_directions = { ...given?.port_directions, ...LOGIC_CELL_PORTS };
    return {
      hide_name: Number(name.startsWith('$')),
      ...given,
      type: LOGIC_CELL,
      parameters,
      attributes,
      port_directions,
      connections,
    };
  }

  private routingsBySource(): Map<number, number[]> {
    const { routes } = this.changed;
    const bySource = new Map<number, number[]>();
    routes.forEach(
      (via, wire) =>
        via !== NO_SWITCH && appendTo(bySource, traceRoute(this.wiring.graph, routes, wire).source, via),
    );
    return bySource;
  }

  /** The net's own text is kept if it still says the same. A net that lost all its readers has no routing. */
  private routingOf(source: number, switches: number[] = [], net: YosysNet, isInPlace: boolean): string {
    const { database, pips, switchTarget } = this.wiring.graph;
    const steps = [
      `${database.wireName(source)};`,
      ...switches.map((via) => `${database.wireName(switchTarget[via])};${database.pipName(pips[via])}`),
    ];
    const given = String(net.attributes.ROUTING ?? '');
    const givenSteps = new Set(Array.from(given.matchAll(/([^;]+;[^;]*);\d+/g), ([, step]) => step));
    if (givenSteps.size === steps.length && steps.every((step) => givenSteps.has(step))) return given;
    return switches.length === 0 && !isInPlace ? ' ' : steps.map((step) => `${step};${WEAK}`).join(';');
  }
}
