import { NO_SITE } from '../../../arch/device.ts';
import type { Site } from '../../../arch/device.ts';
import { NO_SWITCH } from '../../../arch/routing-graph.ts';
import type { Routes } from '../../../arch/routing-graph.ts';
import type { SiteWires, Wiring } from '../../../arch/wiring.ts';
import { quoted } from '../../../formats/text/text.ts';
import type { YosysNet } from '../../../formats/yosys/document.ts';
import { Kind } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import { Role } from '../../../place/placement.ts';
import type { Placement } from '../../../place/placement.ts';
import { InputError, present } from '../../../support/errors.ts';
import { LUT_INPUTS } from '../cell-types.ts';
import type { Ecp5Design } from '../design.ts';
import { pinOf, wireFinder } from '../pins.ts';
import type { ChipDatabase } from './chip-database.ts';
import { Fabric } from './fabric.ts';
import { slotWire } from './pin-wires.ts';
import { BLOCK_ENTRY, BLOCK_EXIT, isGlobalNet, pipSource, readSteps } from './steps.ts';

const LUT_PIN_PIP = /\/0_0_([A-D][0-7])->0_0_[A-D][0-7]_SLICE$/;

/**
 * Where a design's pins meet the routing graph. Clock networks are no part of that graph: their wires are closed
 * to all routes, and the writer lays them.
 */
export class Ecp5Wiring implements Wiring {
  readonly graph: Fabric;
  readonly inputRoutes: Routes;
  /** By wire: the pip that the input names for it. */
  readonly givenPips = new Map<number, string>();
  private readonly siteWires: SiteWires[] = [];
  private readonly wireOf: ReturnType<typeof wireFinder>;
  private readonly clockNetworks = new Set<NodeId>();

  constructor(
    private readonly design: Ecp5Design,
    database: ChipDatabase,
  ) {
    this.graph = new Fabric(database, design.device.grade);
    this.wireOf = wireFinder(design, database);
    this.inputRoutes = new Int32Array(this.graph.wireCount).fill(NO_SWITCH);
    const nodesByNet = new Map([...design.netNumbers].map(([node, net]) => [net, node]));
    const closed: number[] = [];
    for (const [name, net] of Object.entries(design.module.netnames)) {
      const node = nodesByNet.get(Number(net.bits[0]));
      if (node === undefined) continue;
      if (isGlobalNet(net) || design.placement.role(node) === Role.Global) {
        this.clockNetworks.add(node);
        for (const wire of readSteps(net).keys()) closed.push(this.lookUp(name, wire));
      } else this.readRouting(name, net);
    }
    for (const wire of closed) this.graph.close(wire);
  }

  isClockNetwork(node: NodeId): boolean {
    return this.clockNetworks.has(node);
  }

  fixedOutputWire(node: NodeId): number | undefined {
    return this.clockNetworks.has(node) ? undefined : this.wireOf(pinOf(this.design, node, 'output'));
  }

  fixedInputWire(node: NodeId, pin = 0): number | undefined {
    return this.wireOf(pinOf(this.design, node, pin));
  }

  wiresOf(site: Site): SiteWires {
    return (this.siteWires[site] ??= this.wiresAt(site));
  }

  isBarredByCarry(): boolean {
    return false;
  }

  siteCrossedBy(): Site {
    return NO_SITE;
  }

  /** A block's site names one tile, but its pins meet the routing in several. This puts each where it does. */
  withPinsInTheirTiles(placement: Placement): Placement {
    const { netlist } = placement;
    const exact = placement.cloneFor(netlist);
    const { graph, inputRoutes } = this;
    const move = (node: NodeId | undefined, wire: number): void => {
      if (node !== undefined && placement.role(node) === Role.Fixed)
        exact.fix(node, Role.Fixed, graph.left[wire], graph.bottom[wire], placement.siteName(node) ?? '');
    };
    /** The nearest wire on the way to `wire` that `isWanted`, and the source of that way. */
    const trace = (
      wire: number,
      isWanted: (name: string) => boolean,
    ): [found: number | undefined, source: number] => {
      let found: number | undefined;
      for (; inputRoutes[wire] !== NO_SWITCH; wire = graph.switchSource[inputRoutes[wire]])
        if (isWanted(graph.database.baseName(wire))) found ??= wire;
      return [found, wire];
    };
    for (const pin of netlist.nodesOfKind(Kind.BoxInput)) {
      const wire = this.fixedInputWire(pin);
      const [entry] = wire === undefined ? [] : trace(wire, (name) => BLOCK_ENTRY.test(name));
      if (entry !== undefined) move(pin, entry);
    }
    const outputs = new Map(
      netlist.nodesOfKind(Kind.BoxOutput).map((pin) => [this.fixedOutputWire(pin), pin]),
    );
    for (const wire of this.givenPips.keys())
      if (BLOCK_EXIT.test(graph.database.baseName(wire)))
        move(outputs.get(trace(wire, () => false)[1]), wire);
    return exact;
  }

  private wiresAt(site: Site): SiteWires {
    const { placement } = this.design;
    const [slot, isSide] = [placement.slotOf(site) >> 1, site % 2 === 1];
    const wire = (pin: string): number =>
      present(
        this.graph.database.wireAt(placement.siteX(site), placement.siteY(site), slotWire(slot, pin)),
        `pin ${pin} of a slot`,
      );
    return {
      output: wire('Q'),
      lutOutput: wire(isSide ? 'OFX' : 'F'),
      data: wire('DI'),
      joined: isSide && slot % 2 === 1 ? [wire('FXA'), wire('FXB')] : undefined,
      carryOut: wire('FCO'),
      carryIn: wire('FCI'),
      controls: ['CLK', 'CE', 'LSR'].map(wire),
      lutPins: (isSide ? ['M'] : LUT_INPUTS).map(wire),
    };
  }

  private readRouting(name: string, net: YosysNet): void {
    for (const [wireName, { pip }] of readSteps(net)) {
      if (pip === '') continue;
      // The netlist has a LUT's physical pins, so its route ends at the one that it came in by.
      const physical = LUT_PIN_PIP.exec(pip)?.[1];
      const wire = this.lookUp(
        name,
        physical ? wireName.replace(/[A-D][0-7](?=_SLICE)/, physical) : wireName,
      );
      const via = this.graph.switchBetween(this.lookUp(name, pipSource(pip) ?? pip), wire);
      if (via === undefined) throw this.unknown(name, pip);
      this.inputRoutes[wire] = via;
      this.givenPips.set(wire, pip);
    }
  }

  private lookUp(net: string, wireName: string): number {
    const wire = this.graph.database.wireNamed(wireName);
    if (wire === undefined) throw this.unknown(net, wireName);
    return wire;
  }

  private unknown(net: string, name: string): InputError {
    const problem = `its routing names ${quoted(name)}, which the ${this.design.device.name} does not have`;
    return new InputError({ place: `net ${quoted(net)}` }, problem, 'Route the design again with nextpnr');
  }
}
