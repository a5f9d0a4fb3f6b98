import type { Delays } from '../../../arch/delays.ts';
import { NO_SITE } from '../../../arch/device.ts';
import type { Site } from '../../../arch/device.ts';
import { NO_SWITCH, pathDelayPs, traceRoute } from '../../../arch/routing-graph.ts';
import type { Routes } from '../../../arch/routing-graph.ts';
import type { SiteWires, Wiring } from '../../../arch/wiring.ts';
import type { NodeId } from '../../../netlist/types.ts';
import { Role } from '../../../place/placement.ts';
import type { Placement } from '../../../place/placement.ts';
import { appendTo } from '../../../support/arrays.ts';
import { present } from '../../../support/errors.ts';
import { LUT_INPUTS } from '../cell-types.ts';
import type { Ice40Design } from '../design.ts';
import type { Fabric } from './fabric.ts';
import { RoutedNets } from './routed-nets.ts';

/**
 * The wires of logic cells follow from their sites. Those of every other cell are learnt from the routing
 * that the design came with, which serves for hard blocks of any kind, since they never move.
 */
export class Ice40Wiring implements Wiring {
  readonly graph: Fabric;
  readonly inputRoutes: Routes;
  private readonly siteWires: SiteWires[] = [];
  private readonly fixedOutputs = new Map<NodeId, number>();
  private readonly fixedInputs = new Map<NodeId, number>();

  constructor(
    private readonly design: Ice40Design,
    delays: Delays,
  ) {
    this.graph = design.device.fabric;
    this.inputRoutes = new Int32Array(this.graph.wireCount).fill(NO_SWITCH);
    const nets = new RoutedNets(this.graph.database, design.module);
    for (const pip of nets.pips)
      this.inputRoutes[this.graph.database.pipTarget(pip)] = this.graph.switchOf(pip);
    for (const [node, net] of design.netNumbers) {
      const source = nets.sources.get(net);
      if (source !== undefined) this.fixedOutputs.set(node, source);
    }
    this.learnFixedInputs(delays);
  }

  fixedOutputWire(node: NodeId): number | undefined {
    return this.fixedOutputs.get(node);
  }

  fixedInputWire(node: NodeId): number | undefined {
    return this.fixedInputs.get(node);
  }

  wiresOf(site: Site): SiteWires {
    return (this.siteWires[site] ??= this.lookUp(site));
  }

  isBarredByCarry(via: number): boolean {
    return this.graph.database.isBarredByCarry(this.graph.pips[via]);
  }

  siteCrossedBy(via: number): Site {
    const name = this.graph.database.wireName(this.graph.switchSource[via]);
    const [x, y, slot] = Array.from(name.matchAll(/\d+/g), Number);
    return this.design.placement.siteAt(x, y, slot);
  }

  /** A block's site names one tile, but its pins are spread over several. This puts each where its wire is. */
  withPinsInTheirTiles(placement: Placement): Placement {
    const exact = placement.cloneFor(placement.netlist);
    const { left, bottom, top } = this.graph;
    const move = (node: NodeId, x: number, y: number): void => {
      if (placement.role(node) === Role.Fixed)
        exact.fix(node, Role.Fixed, x, y, placement.siteName(node) ?? '');
    };
    for (const [node, wire] of this.fixedInputs) move(node, left[wire], bottom[wire]);
    // The wire of an output reaches the rows above and below its own.
    for (const [node, wire] of this.fixedOutputs) {
      if (top[wire] - bottom[wire] === 2) move(node, placement.x(node), bottom[wire] + 1);
    }
    return exact;
  }

  private lookUp(site: Site): SiteWires {
    const { graph } = this;
    const { placement } = this.design;
    const slot = placement.slotOf(site);
    const wire = (name: string): number => graph.tileWire(placement.siteX(site), placement.siteY(site), name);
    const lutPins = LUT_INPUTS.map((_, pin) => wire(`lutff_${slot}:in_${pin}`));
    const lutSwitches = LUT_INPUTS.map((_, logical) =>
      lutPins.map((physical) =>
        present(
          graph.switchBetween(physical, wire(`lutff_${slot}:in_${logical}_lut`)),
          'a switch between LUT pins',
        ),
      ),
    );
    return {
      output: wire(`lutff_${slot}:out`),
      carryOut: wire(`lutff_${slot}:cout`),
      carryIn: wire(slot === 0 ? 'carry_in_mux' : `lutff_${slot - 1}:cout`),
      controls: ['clk', 'cen', 's_r'].map((control) => wire(`lutff_global:${control}`)),
      lutPins,
      lutSwitches,
    };
  }

  /**
   * Where a net reaches several pins of one block, the routing does not say which wire is which pin's. They
   * are paired by delay; any pairing is right as long as such pins are rewired only together.
   */
  private learnFixedInputs(delays: Delays): void {
    const { netlist, placement } = this.design;
    const pinsByBlock = new Map<string, NodeId[]>();
    for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
      const bel = placement.siteOf(node) === NO_SITE ? placement.siteName(node) : undefined;
      if (bel !== undefined && netlist.faninCount(node) === 1) appendTo(pinsByBlock, bel, node);
    }
    for (const [bel, pins] of pinsByBlock) {
      const unpaired = [...new Set(this.graph.database.pinWires(bel, 'input'))].map((wire) => {
        const { source, path } = traceRoute(this.graph, this.inputRoutes, wire);
        return { wire, source, delayPs: pathDelayPs(this.graph, path) };
      });
      for (const pin of pins) {
        const driver = netlist.fanin(pin, 0);
        const source = this.fixedOutputs.get(driver);
        const missPs = (delayPs: number): number =>
          Math.abs(delayPs - delays.wirePs[netlist.faninEdge(pin, 0)]);
        const [nearest] = unpaired
          .filter((end) => end.source === source)
          .sort((a, b) => missPs(a.delayPs) - missPs(b.delayPs));
        if (!nearest) continue;
        this.fixedInputs.set(pin, nearest.wire);
        unpaired.splice(unpaired.indexOf(nearest), 1);
      }
    }
  }
}
