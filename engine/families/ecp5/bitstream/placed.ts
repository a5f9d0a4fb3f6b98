// What a placed design asks of the die, in the terms in which a bitstream is read. Its routing says only by which
// wires each pin of a hard block meets the general routing.
import { parameterBits } from '../../../formats/netlist/truth-table.ts';
import { numericParameter } from '../../../formats/yosys/document.ts';
import { Kind, TRUE } from '../../../netlist/types.ts';
import type { Box, EdgeId, NodeId, Properties } from '../../../netlist/types.ts';
import type { SitedDesign } from '../../../prove/align/sited.ts';
import {
  belOf,
  LUT_CELL,
  LUT_INPUTS,
  modeOf,
  obeysGlobalReset,
  REGISTER_CELL,
  wordOf,
} from '../cell-types.ts';
import type { Ecp5Design } from '../design.ts';
import { pinOf, wireFinder } from '../pins.ts';
import type { ChipDatabase } from '../routing/chip-database.ts';
import { baseName, BLOCK_ENTRY, BLOCK_EXIT, pipSource, readSteps, upstream } from '../routing/steps.ts';
import type { Steps } from '../routing/steps.ts';
import { Boundary } from './boundary.ts';
import { RAM_WORDS } from './configuration.ts';

export function sitePlaced(design: Ecp5Design, database: ChipDatabase): SitedDesign {
  return new PlacedReader(design, database).run();
}

class PlacedReader {
  private readonly netlist;
  private readonly boundary: Boundary;
  private readonly wireOf;
  private readonly nets;
  private readonly steps = new Map<NodeId, Steps>();

  constructor(
    private readonly design: Ecp5Design,
    private readonly database: ChipDatabase,
  ) {
    this.netlist = design.netlist.clone();
    this.boundary = new Boundary(design.device.name, this.netlist, false);
    this.wireOf = wireFinder(design, database);
    this.nets = new Map(Object.values(design.module.netnames).map((net) => [net.bits[0], net]));
  }

  run(): SitedDesign {
    const { design, netlist, boundary } = this;
    const inSlots = netlist.boxes.filter(isInSlot);
    const hardBlocks = netlist.boxes.filter((box) => !isInSlot(box));
    const buffers = [...design.parts].flatMap(([node, { kind }]) => (kind === 'clock-buffer' ? node : []));
    const ends = [...hardBlocks.flatMap(({ inputs }) => [...inputs.values()]), ...buffers];
    const starts = [...hardBlocks.flatMap(({ outputs }) => [...outputs.values()]), ...buffers];

    for (const start of starts) for (const edge of netlist.fanouts(start)) this.readFromExit(edge);
    for (const box of inSlots)
      for (const [pin, node] of box.outputs)
        netlist.redirect(node, boundary.output(this.slotBlock(box), pin));
    for (const end of ends) {
      const entry = this.wayTo(netlist.faninEdge(end, 0)).find((wire) => BLOCK_ENTRY.test(baseName(wire)));
      if (entry !== undefined) boundary.enter(entry, netlist.fanin(end, 0));
    }
    for (const box of inSlots) this.connectSlotBlock(box);
    for (const { type, parameters, attributes } of hardBlocks)
      if (type === 'DP16KD') boundary.addMemory(numericParameter(attributes, 'WID'), ramContents(parameters));
    for (const [node, { cell, output }] of design.parts)
      if (output) boundary.design.logic.set(`${belOf(design.module.cells[cell])}/${output}`, node);
    if (design.hasGlobalReset) {
      const obeys = (node: NodeId): boolean =>
        obeysGlobalReset(design.module.cells[design.parts.get(node)?.cell ?? '']);
      boundary.addGlobalReset(netlist.nodesOfKind(Kind.Register).filter(obeys));
    }

    const pins = netlist.boxes
      .splice(0)
      .flatMap(({ inputs, outputs }) => [...inputs.values(), ...outputs.values()]);
    for (const node of [...pins, ...buffers, ...netlist.inputs.splice(0), ...netlist.outputs.splice(0)])
      netlist.remove(node);
    return boundary.design;
  }

  /** A wire between two hard blocks passes no exit, and is left as it is. */
  private readFromExit(edge: EdgeId): void {
    const way = this.wayTo(edge);
    const [, network] = /^G_HPBX(\d\d)00$/.exec(baseName(way.at(-1) ?? '')) ?? [];
    const exit =
      network === undefined
        ? way.find((wire) => BLOCK_EXIT.test(baseName(wire)))
        : this.quadrantFeed(edge, way, Number(network));
    const sink = this.netlist.sink(edge);
    const isHard =
      this.design.parts.get(sink)?.kind === 'clock-buffer' ||
      this.netlist.kind(sink) === Kind.Output ||
      (this.netlist.kind(sink) === Kind.BoxInput && !isInSlot(this.netlist.boxPin(sink).box));
    if (exit !== undefined) this.netlist.rewire(edge, this.boundary.exit(exit));
    else if (!isHard)
      this.boundary.design.faults.push(
        `${this.netlist.nameOf(this.netlist.source(edge))} has no route to a reader`,
      );
  }

  private quadrantFeed(edge: EdgeId, way: readonly string[], network: number): string | undefined {
    const wire = this.database.wireNamed(way[way.length - 1]) ?? 0;
    const { quadrant } = this.database.globalFeed(this.database.wireXs[wire], this.database.wireYs[wire]);
    return pipSource(this.stepsInto(edge).get(`X0/Y0/G_${quadrant}PCLK${network}`)?.pip ?? '');
  }

  /** The wires from the pin of an edge back to its driver, or to a global network. */
  private wayTo(edge: EdgeId): string[] {
    const { netlist, database } = this;
    const pin = pinOf(this.design, netlist.sink(edge), netlist.pinOf(edge));
    const wire = this.wireOf(pin && { ...pin, physical: pin.name });
    return wire === undefined ? [] : [...upstream(this.stepsInto(edge), database.wireName(wire))];
  }

  private stepsInto(edge: EdgeId): Steps {
    const driver = this.design.netlist.source(edge);
    const steps =
      this.steps.get(driver) ??
      readSteps(this.nets.get(this.design.netNumbers.get(driver) ?? 0) ?? { attributes: {} });
    this.steps.set(driver, steps);
    return steps;
  }

  private slotBlock(box: Box) {
    return this.boundary.block(belOf(box), box.type);
  }

  private isOpenWrite(signal: NodeId): boolean {
    const part = this.design.parts.get(signal);
    if (part?.kind !== 'ram-write') return false;
    const { connections } = this.design.module.cells[part.cell];
    return !part.inputs.some((pin) => pin !== undefined && connections[pin]?.length);
  }

  private connectSlotBlock(box: Box): void {
    const block = this.slotBlock(box);
    const word = (name: string, absent: string): string => wordOf(box.parameters, name, absent);
    for (const [pin, node] of box.inputs) {
      const signal = this.netlist.fanin(node, 0);
      if (!this.isOpenWrite(signal)) this.boundary.connect(block, pin, signal);
    }
    if (box.type === REGISTER_CELL) {
      for (const [name, absent] of Object.entries(LOADING_REGISTER_SETTINGS))
        block.settings[name] = word(name, absent);
      return;
    }
    // An address pin that is open is tied high, and the table is written as if it were low.
    const open = LUT_INPUTS.filter((pin) => !box.inputs.has(pin));
    const mask = open.reduce((bits, pin) => bits | (1 << LUT_INPUTS.indexOf(pin)), 0);
    const rows = parameterBits(box.parameters, 'INITVAL', 16);
    for (const pin of open) this.boundary.connect(block, pin, TRUE);
    block.settings.contents = String(
      [...rows].reduce((table, _, row) => table | (Number(rows[row & ~mask]) << row), 0),
    );
    block.settings.WCKMUX = word('WCKMUX', 'CLK').replace('WCK', 'CLK');
    block.settings.WREMUX = word('WREMUX', 'WRE');
  }
}

/** What is compared of a register that loads asynchronously, with the values that nextpnr assumes. */
const LOADING_REGISTER_SETTINGS = {
  LSRMODE: 'LSR',
  SD: '0',
  REGSET: 'RESET',
  CEMUX: '1',
  GSR: 'ENABLED',
  CLKMUX: 'CLK',
  LSRMUX: 'LSR',
  SRMODE: 'LSR_OVER_CE',
};

const isInSlot = (box: Box): boolean =>
  box.type === REGISTER_CELL || (box.type === LUT_CELL && modeOf(box) === 'DPRAM');

/** Each of 64 parameters holds 16 pairs of words, each pair padded to 20 bits. */
function ramContents(parameters: Properties): number[] {
  const rows = Array.from({ length: RAM_WORDS / 32 }, (_, row) => {
    const name = `INITVAL_${row.toString(16).toUpperCase().padStart(2, '0')}`;
    const value = String(parameters[name] ?? '').trim();
    return BigInt(value.startsWith('0x') ? value : `0b0${value.replace(/[xz]/g, '0')}`);
  });
  return Array.from({ length: RAM_WORDS }, (_, word) =>
    Number((rows[word >> 5] >> BigInt(20 * ((word & 31) >> 1) + 9 * (word & 1))) & 0x1ffn),
  );
}
