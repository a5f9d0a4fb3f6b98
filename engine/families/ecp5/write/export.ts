// Writes a changed layout into a copy of the design's own JSON.
import { NO_SWITCH, traceRoute } from '../../../arch/routing-graph.ts';
import { UniqueNames } from '../../../formats/netlist/signal-names.ts';
import { nameTable } from '../../../formats/yosys/document.ts';
import type { YosysBit, YosysDocument, YosysNet } from '../../../formats/yosys/document.ts';
import { Kind } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import { outputWire } from '../../../place/output-wire.ts';
import { Role } from '../../../place/placement.ts';
import { isBypass } from '../../../place/side-sites.ts';
import { appendTo } from '../../../support/arrays.ts';
import { present } from '../../../support/errors.ts';
import type { Changed } from '../../family.ts';
import { WEAK } from '../cell-types.ts';
import type { Ecp5Design } from '../design.ts';
import { baseName, localPip, readSteps, tileOfName, writeSteps } from '../routing/steps.ts';
import type { Steps } from '../routing/steps.ts';
import type { Ecp5Wiring } from '../routing/wiring.ts';
import { CellWriter } from './cells.ts';
import { relayClock } from './clock-networks.ts';

export function exportDesign(design: Ecp5Design, wiring: Ecp5Wiring, changed: Changed): YosysDocument {
  const writer = new CellWriter(design, wiring, changed);
  const cells = writer.cells();
  const module = { ...design.module, cells, netnames: new NetWriter(design, wiring, changed, writer).nets() };
  const modules = Object.entries(design.document.modules).map(
    ([name, own]) => [name, own === design.module ? module : own] as const,
  );
  return { ...design.document, modules: nameTable(modules) };
}

class NetWriter {
  /** By the wire of a net's driver: the other wires of its routing. */
  private readonly trees = new Map<number, number[]>();

  constructor(
    private readonly design: Ecp5Design,
    private readonly wiring: Ecp5Wiring,
    private readonly changed: Changed,
    private readonly cells: CellWriter,
  ) {
    const { routes } = changed;
    for (let wire = 0; wire < routes.length; wire++)
      if (routes[wire] !== NO_SWITCH)
        appendTo(this.trees, traceRoute(wiring.graph, routes, wire).source, wire);
  }

  /** A name goes with its signal, to whichever node has it now. */
  nets(): Record<string, YosysNet> {
    const { design } = this;
    const { netlist } = this.changed.placement;
    const givenNodes = new Map([...design.netNumbers].map(([node, net]) => [net as YosysBit, node]));
    const nets = nameTable<YosysNet>();
    const written = new Set<NodeId>();
    for (const [name, net] of Object.entries(design.module.netnames)) {
      const node = net.bits.length === 1 ? givenNodes.get(net.bits[0]) : undefined;
      if (node === undefined) nets[name] = net;
      else if (this.hasNet(node) && netlist.nameOf(node) === design.netlist.nameOf(node)) {
        nets[name] = this.routed(node, net);
        written.add(node);
      }
    }
    const names = new UniqueNames(Object.keys(nets));
    for (const node of this.cells.netNumbers.keys()) {
      if (written.has(node) || !this.hasNet(node) || netlist.kind(node) === Kind.Input) continue;
      const name = names.claim(netlist.nameOf(node));
      const src = netlist.annotation(node)?.attributes?.src;
      const fresh: YosysNet = {
        hide_name: Number(name.startsWith('$')),
        bits: [],
        attributes: src === undefined ? {} : { src },
      };
      nets[name] = this.routed(node, design.module.netnames[name] ?? fresh);
    }
    return nets;
  }

  private hasNet(node: NodeId): boolean {
    const { placement } = this.changed;
    if (placement.netlist.kind(node) === Kind.Vacant) return false;
    return placement.role(node) !== Role.Lut || !isBypass(placement, node);
  }

  /** The net's own text is kept if it still says the same. */
  private routed(node: NodeId, net: YosysNet): YosysNet {
    const given = readSteps(net);
    const steps = this.stepsOf(node, given);
    const isSame =
      steps.size === given.size && [...steps].every(([wire, { pip }]) => given.get(wire)?.pip === pip);
    const attributes = isSame ? net.attributes : { ...net.attributes, ROUTING: writeSteps(steps) };
    return { ...net, bits: this.cells.netOf(node), attributes };
  }

  private stepsOf(node: NodeId, given: Steps): Steps {
    const { design, wiring } = this;
    const { placement, routes } = this.changed;
    const { database, switchSource } = wiring.graph;
    if (wiring.isClockNetwork(node)) {
      const steps = new Map(given);
      relayClock(design, placement, database, node, steps);
      return steps;
    }
    const source = outputWire(wiring, placement, node);
    if (source === undefined) return given;
    const steps: Steps = new Map();
    const add = (wire: string, pip: string): void =>
      void steps.set(wire, { pip, strength: given.get(wire)?.strength ?? String(WEAK) });
    // A LUT under its own multiplexer has a net, but no pin reads it.
    const readsInside = placement.netlist.fanouts(node).every((edge) => {
      const site = placement.siteOf(placement.netlist.sink(edge));
      return !this.trees.has(source) && site % 4 === 1 && site === placement.siteOf(node) + 1;
    });
    if (!readsInside || given.has(database.wireName(source))) add(database.wireName(source), '');
    for (const wire of this.trees.get(source) ?? []) {
      const name = database.wireName(wire);
      const swapped = this.cells.swappedPins.get(wire);
      const [tile, physical] = [tileOfName(name), baseName(name)];
      const findPip = () =>
        present(database.pipsInto(wire, switchSource[routes[wire]]).at(0), 'the pip of a switch');
      for (const logical of swapped?.map((pin) => pin + physical.slice(1)) ?? [])
        add(`${tile}/${logical}`, localPip(tile, physical.slice(0, 2), logical));
      if (swapped) continue;
      const kept = routes[wire] === wiring.inputRoutes[wire] ? wiring.givenPips.get(wire) : undefined;
      add(name, kept?.endsWith(`_${physical}`) ? kept : database.pipName(findPip()));
    }
    return steps;
  }
}
