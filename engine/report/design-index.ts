import type { Periphery } from '../arch/periphery.ts';
import type { YosysModule } from '../formats/yosys/document.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { Kind } from '../netlist/types.ts';
import type { Box, NodeId } from '../netlist/types.ts';
import { Role } from '../place/placement.ts';
import type { Placement } from '../place/placement.ts';
import { isSideSite } from '../place/side-sites.ts';
import { appendTo } from '../support/arrays.ts';
import type { CellSite, Landmark, SourceLine, StepKind } from './model/timing.ts';
import { SignalLabels } from './signal-labels.ts';
import { userLines } from './source-lines.ts';
import { briefSource } from './wording.ts';

export interface MappedDesign {
  netlist: Netlist;
  placement: Placement;
  periphery: Periphery;
  module: YosysModule;
  netNumbers: ReadonlyMap<NodeId, number>;
}

/** Tells where a node of the netlist is, in the design as its author knows it. */
export class DesignIndex {
  private static readonly known = new WeakMap<MappedDesign, DesignIndex>();

  /** Every part of a report needs the index, and a design does not change once it is read. */
  static of(design: MappedDesign): DesignIndex {
    const index = DesignIndex.known.get(design) ?? new DesignIndex(design);
    DesignIndex.known.set(design, index);
    return index;
  }

  /** By cell name: its nodes, the one that stands for the cell first. */
  readonly cells = new Map<string, NodeId[]>();
  readonly labels: SignalLabels;
  private readonly netlist: Netlist;
  private readonly netSources = new Map<number | string, SourceLine[]>();
  private readonly parsed = new Map<unknown, SourceLine[]>();
  private readonly ports = new Map<Box, NodeId>();
  private readonly inherited: Map<NodeId, SourceLine[]>;

  constructor(private readonly design: MappedDesign) {
    const { netlist, module, periphery } = design;
    this.netlist = netlist;
    for (const { bits, attributes } of Object.values(module.netnames)) {
      const lines = this.linesOf(attributes.src);
      if (lines.length > 0) for (const bit of bits) this.netSources.set(bit, lines);
    }
    for (const [port, pins] of periphery.padPins)
      for (const pin of pins) this.ports.set(netlist.boxPin(pin).box, port);

    const gates = netlist
      .nodesOfKind(Kind.Gate)
      .sort((a, b) => design.placement.role(a) - design.placement.role(b));
    const others = [Kind.BoxOutput, Kind.BoxInput].flatMap((kind) => netlist.nodesOfKind(kind));
    for (const node of [...netlist.nodesOfKind(Kind.Register), ...gates, ...others]) {
      appendTo(this.cells, this.cellOf(node), node);
    }
    this.inherited = this.inheritSources();
    this.labels = new SignalLabels(netlist, periphery, (node) => this.signal(node));
  }

  cellOf(node: NodeId): string {
    return this.netlist.annotation(node)?.cell ?? this.netlist.nameOf(node);
  }

  landmark(node: NodeId): Landmark {
    return {
      cell: this.cellOf(node),
      signal: this.signal(node),
      label: this.labels.of(node),
      module: this.labels.moduleOf(node),
      site: this.site(node),
      sources: this.nearestSources(node),
    };
  }

  /** A landmark for the whole cell: a hard block goes by its own name, not by one of its pins. */
  cellLandmark(node: NodeId): Landmark {
    const landmark = this.landmark(node);
    return this.kind(node) === 'block'
      ? { ...landmark, signal: landmark.cell, label: this.labels.ofBlock(node) }
      : landmark;
  }

  kind(node: NodeId): StepKind {
    const role = this.design.placement.role(node);
    if (this.netlist.isRegister(node)) return 'register';
    if (role === Role.Global) return 'buffer';
    if (role === Role.Carry || this.netlist.annotation(node)?.dedicated === 'carry') return 'carry';
    if (this.netlist.isGate(node)) return 'lut';
    return this.portOf(node) === undefined ? 'block' : 'pad';
  }

  /** Of all that passes for a LUT, a wide multiplexer, a register's bypass and its enable's inverter are none. */
  isLut(node: NodeId): boolean {
    const { placement } = this.design;
    const isOther = placement.role(node) === Role.Inverter || isSideSite(placement, placement.siteOf(node));
    return this.kind(node) === 'lut' && !isOther;
  }

  site(node: NodeId): CellSite | null {
    const { placement } = this.design;
    const slot = placement.siteName(node)?.split('/').pop();
    return slot === undefined ? null : { x: placement.x(node), y: placement.y(node), slot };
  }

  /** The cell's own lines, else those of the net that it drives. */
  private sources(node: NodeId): SourceLine[] {
    const own = this.linesOf(this.netlist.annotation(node)?.attributes?.src);
    return own.length > 0 ? own : (this.netSources.get(this.design.netNumbers.get(node) ?? '') ?? []);
  }

  /** Synthesis leaves most LUTs no line. They get that of the nearest signal which they help to compute. */
  nearestSources(node: NodeId): SourceLine[] {
    return this.inherited.get(node) ?? this.cellSources(this.cellOf(node));
  }

  /** The lines to cite for a cell, by its name. */
  cellSources(cell: string): SourceLine[] {
    return (this.cells.get(cell) ?? []).map((node) => this.inherited.get(node)).find(Boolean) ?? [];
  }

  /** The bus, port or memory that a node belongs to, or helps to compute. */
  familyName(node: NodeId): string {
    // Yosys numbers the blocks of one memory, and the bits of a bus.
    return (this.kind(node) === 'pad' ? this.signal(node) : this.labels.stemOf(node)).replace(
      /(?<=.)((\.\d+)+$|\[\d+\](?=(_\w+)?$))/,
      '',
    );
  }

  /** For a sentence: `count (timer.v:12)`. */
  placeName(node: NodeId): string {
    const [name, line] = [this.familyName(node), briefSource(this.nearestSources(node))];
    return line ? `${name} (${line})` : name;
  }

  /** All the bits of a bus have one `src`. */
  private linesOf(src: string | number | undefined): SourceLine[] {
    const lines = this.parsed.get(src) ?? userLines(src);
    this.parsed.set(src, lines);
    return lines;
  }

  /** Breadth first, against the flow of the signals, from all that has a line. */
  private inheritSources(): Map<NodeId, SourceLine[]> {
    const { netlist } = this;
    const own = [...this.cells.values()].flat().map((node) => [node, this.sources(node)] as const);
    const inherited = new Map(own.filter(([, lines]) => lines.length > 0));
    for (const [node, lines] of inherited) {
      for (const fanin of netlist.fanins(node)) if (!inherited.has(fanin)) inherited.set(fanin, lines);
    }
    return inherited;
  }

  private signal(node: NodeId): string {
    const port = this.portOf(node);
    if (port !== undefined) return this.netlist.nameOf(port);
    const { periphery } = this.design;
    const name = periphery.plainName(this.netlist.nameOf(node));
    const isRenamedRegister = this.netlist.isRegister(node) && periphery.isGenerated(name);
    return (isRenamedRegister && periphery.registerStem(this.cellOf(node))) || name;
  }

  private portOf(node: NodeId): NodeId | undefined {
    const kind = this.netlist.kind(node);
    const isBoxPin = kind === Kind.BoxInput || kind === Kind.BoxOutput;
    return isBoxPin ? this.ports.get(this.netlist.boxPin(node).box) : undefined;
  }
}
