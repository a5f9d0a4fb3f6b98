import { Delays, NO_ARC } from '../../../arch/delays.ts';
import type { Sdf, SdfInstance, SdfInterconnect } from '../../../formats/sdf/reader.ts';
import { quoted } from '../../../formats/text/text.ts';
import type { YosysCell } from '../../../formats/yosys/document.ts';
import { Kind, RegisterPin } from '../../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../../netlist/types.ts';
import { appendTo } from '../../../support/arrays.ts';
import { InputError } from '../../../support/errors.ts';
import type { Annotated } from '../../../timing/analysis/annotated.ts';
import { PathGroups } from '../../../timing/analysis/path-groups.ts';
import { timeBlocks } from '../../../timing/blocks/time-blocks.ts';
import type { TimedFabric } from '../../../timing/blocks/time-blocks.ts';
import { belOf } from '../cell-types.ts';
import type { Ecp5Design } from '../design.ts';
import type { CellPart } from '../import.ts';
import { pinOf, wireNameOf } from '../pins.ts';
import { baseName, readSteps, tileOfName, upstream } from '../routing/steps.ts';
import type { Steps } from '../routing/steps.ts';
import { blockAsNextpnr, blockOnChip } from './blocks.ts';
import { unbilledPs } from './fifth-output.ts';

/** Lays an SDF file's delays on the design that it was written for. Throws if it belongs to another. */
export function annotate(design: Ecp5Design, sdf: Sdf): Annotated {
  const annotator = new Annotator(design, sdf);
  const fabric = annotator.run();
  const asGiven = fabric.delays.cloneFor(design.netlist);
  addUnbilledDelays(design, fabric.delays);
  return {
    ...timeBlocks(fabric, (box) => blockOnChip(box, annotator.instance(box.name), design.device.grade)),
    asNextpnr: () =>
      timeBlocks(
        {
          ...fabric,
          delays: asGiven.cloneFor(design.netlist),
          groups: new PathGroups(design.netlist),
          holdsPs: new Map(),
        },
        (box) => blockAsNextpnr(box, annotator.instance(box.name)),
      ),
  };
}

class Annotator {
  private readonly delays: Delays;
  private readonly holdsPs = new Map<EdgeId, number>();
  /** By the cell at which they end. */
  private readonly wires = new Map<string, SdfInterconnect[]>();

  constructor(
    private readonly design: Ecp5Design,
    private readonly sdf: Sdf,
  ) {
    this.delays = new Delays(design.netlist);
    this.delays.cellPs.fill(NO_ARC);
  }

  run(): TimedFabric {
    const { design, sdf } = this;
    const { netlist } = design;
    for (const name of sdf.instances.keys())
      if (!(name in design.module.cells)) throw mismatch(name, 'the design has no such cell');
    for (const wire of sdf.interconnects) appendTo(this.wires, wire.to.cell, wire);
    for (let edge = 0 as EdgeId; edge < netlist.edgeCount; edge++) this.annotateWire(edge);
    for (const [node, part] of design.parts) this.annotatePart(node, part);
    return { netlist, delays: this.delays, groups: new PathGroups(netlist), holdsPs: this.holdsPs };
  }

  instance(name: string): SdfInstance {
    const instance = this.sdf.instances.get(name);
    if (!instance) throw mismatch(name, 'this cell of the design is missing');
    return instance;
  }

  private annotateWire(edge: EdgeId): void {
    const { netlist } = this.design;
    const pin = pinOf(this.design, netlist.sink(edge), netlist.pinOf(edge));
    const driver = netlist.annotation(netlist.source(edge))?.cell;
    if (!pin || driver === undefined) return;
    const wire = this.wires.get(pin.cell)?.findLast(({ to }) => to.pin === pin.name);
    if (wire?.from.cell !== driver)
      throw mismatch(pin.cell, `the wire from ${quoted(driver)} to pin ${pin.name} is missing`);
    this.delays.wirePs[edge] = wire.maxPs;
  }

  private annotatePart(node: NodeId, part: CellPart): void {
    const { netlist, device } = this.design;
    const instance = this.instance(part.cell);
    const pathPs = (from?: string, to = part.output): number | undefined =>
      instance.paths.find((path) => path.from === from && path.to === to)?.maxPs;
    const arcPs = (pin: number): number | undefined => {
      if (part.output === undefined) return 0;
      // The SDF joins a LUT with its multiplexer, which takes as long from either of its two LUTs.
      if (part.kind === 'multiplexer') return pathPs(part.inputs[pin] ?? 'F1');
      return pathPs(part.inputs[pin]) ?? (part.kind === 'lut' ? device.grade.arcs.lut.maxPs : undefined);
    };
    for (let pin = 0; pin < netlist.faninCount(node); pin++) {
      const edge = netlist.faninEdge(node, pin);
      if (netlist.kind(netlist.source(edge)) === Kind.Constant) continue;
      if (part.kind !== 'register') this.delays.cellPs[edge] = arcPs(pin) ?? NO_ARC;
      else if (pin !== RegisterPin.Clock) {
        const check = instance.checks.find((own) => CHECKED_PINS[pin].includes(own.pin));
        this.delays.cellPs[edge] = check?.setupPs ?? 0;
        this.holdsPs.set(edge, check?.holdPs ?? 0);
      }
    }
    if (part.kind === 'register')
      this.delays.launchPs[node] = pathPs('CLK') ?? device.grade.arcs.clockToOutput.maxPs;
  }
}

/** By fanin of a register. */
const CHECKED_PINS = [['DI', 'M'], [], ['CE'], ['LSR']];

function addUnbilledDelays(design: Ecp5Design, delays: Delays): void {
  const { netlist, module, device } = design;
  const nodesByNet = new Map([...design.netNumbers].map(([node, net]) => [net, node]));
  for (const net of Object.values(module.netnames)) {
    const node = nodesByNet.get(Number(net.bits[0]));
    if (node === undefined || !/\/J?F5(_SLICE)?;/.test(String(net.attributes.ROUTING))) continue;
    const steps = readSteps(net);
    const unbilledTo = (end: string): number => {
      const way = Array.from(upstream(steps, end), baseName);
      return way
        .slice(1)
        .reduce((sum, source, index) => sum + unbilledPs(source, way[index], device.grade), 0);
    };
    for (const edge of netlist.fanouts(node)) {
      const pin = pinOf(design, netlist.sink(edge), netlist.pinOf(edge));
      const wire = pin && wireNameOf(design, { ...pin, physical: pin.name });
      const ends = !pin
        ? []
        : typeof wire === 'string'
          ? [wire]
          : wiresLike(wire, steps, module.cells[pin.cell]);
      delays.wirePs[edge] += Math.max(0, ...ends.map(unbilledTo));
    }
  }
}

/** A block's wires lie in its own tile. Should none, the slowest way to that pin of any block stands for it. */
function wiresLike(pattern: RegExp | undefined, steps: Steps, block: YosysCell): string[] {
  const all = [...steps.keys()].filter((name) => pattern?.test(baseName(name)));
  const own = all.filter((name) => tileOfName(name) === tileOfName(belOf(block)));
  return own.length > 0 ? own : all;
}

function mismatch(cell: string, problem: string): InputError {
  return new InputError(
    { place: `cell ${quoted(cell)}` },
    `${problem}, so this SDF belongs to another design`,
    'Give the SDF from the nextpnr run that wrote the design, or give none',
  );
}
