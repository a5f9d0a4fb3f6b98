import { NO_ARC } from '../arch/delays.ts';
import type { Delays } from '../arch/delays.ts';
import { NO_SITE } from '../arch/device.ts';
import type { Device, Site, WideMultiplexer } from '../arch/device.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { Kind, NO_EDGE, NO_NODE, RegisterPin } from '../netlist/types.ts';
import type { EdgeId, NodeId } from '../netlist/types.ts';
import { withRoom } from '../support/arrays.ts';
import { Role } from './placement.ts';
import type { Placement } from './placement.ts';
import { isFixedCarry } from './rigid-groups.ts';
import { feedsRegister, holdsMultiplexer, isBeside, isBypass } from './side-sites.ts';

export { feedsRegister };

/** The spot of a cell with no site. Nothing is ever known of it. */
const NO_SPOT = NO_SITE - 1;

const RECORD = { source: 0, sink: 1, delayPs: 2, length: 3 };
const KNOWN_STRIDE = 2 * RECORD.length;

/**
 * Routes lose unlike amounts against the best one: between neighbouring tiles, over spans, at the pin of a pad
 * or hard block, at a control pin, and at a wide multiplexer's select. The last three have few ways in.
 */
const WIRE_KINDS = ['near', 'far', 'block', 'control', 'select'] as const;
type WireKind = (typeof WIRE_KINDS)[number];
type Losses = Record<WireKind, number>;
const NO_LOSSES: Losses = { near: 0, far: 0, block: 0, control: 0, select: 0 };

/** How a wire's delay follows from where its ends are. A bypass needs no route if it stands beside its driver. */
const Reach = { Fixed: 0, Routed: 1, RoutedUnlessBeside: 2 } as const;

/** A routed connection and how much it matters, for fitting the model. */
export interface WireSample {
  edge: EdgeId;
  weight: number;
}

/**
 * Predicts the delays of a placement that is being edited. A connection whose ends have not moved keeps the
 * delay that it was routed with. Any other takes the device's best route, plus what routes of its kind
 * have lost on average in this design.
 */
export class DelayModel {
  private readonly netlist: Netlist;
  private readonly device: Device;
  /** By `dx * height + dy`. */
  private readonly distancePs: Int32Array;
  private lossesPs = NO_LOSSES;
  /** By edge: the part of a wire's delay that does not depend on distance, and how the rest does. */
  private fixedPs = new Int32Array(0);
  private reaches = new Uint8Array(0);
  /** By edge, two records: the spots of its ends and its delay, as last routed and as routed in the input. */
  private known = new Int32Array(0);

  constructor(
    private readonly placement: Placement,
    private readonly delays: Delays,
  ) {
    ({ netlist: this.netlist, device: this.device } = placement);
    this.distancePs = new Int32Array(this.device.width * this.device.height);
    this.cover();
    this.setLosses(NO_LOSSES);
  }

  /** The delay of a hop to a neighbouring tile and through a middling LUT pin: the price of one level of logic. */
  get levelPs(): number {
    return this.distancePs[0] + this.device.cellDelays.lutPs[2];
  }

  private get lutToRegisterPs(): number {
    return this.device.cell.sideSites?.lutToRegisterPs ?? 0;
  }

  betweenPs(a: NodeId, b: NodeId): number {
    const { placement } = this;
    const dx = Math.abs(placement.x(a) - placement.x(b));
    const dy = Math.abs(placement.y(a) - placement.y(b));
    return this.distancePs[dx * this.device.height + dy];
  }

  /** Fits the losses to routed connections, whose delays stand in `delays`: for each kind, the weighted mean. */
  fit(samples: readonly WireSample[]): void {
    this.setLosses(NO_LOSSES);
    const losses = { ...NO_LOSSES };
    const weights = { ...NO_LOSSES };
    for (const { edge, weight } of samples.filter((sample) => this.reaches[sample.edge] === Reach.Routed)) {
      const bestPs = this.estimatePs(edge);
      const kind = this.specialKind(edge) ?? (bestPs > this.distancePs[0] ? 'far' : 'near');
      losses[kind] += weight * (this.delays.wirePs[edge] - bestPs);
      weights[kind] += weight;
    }
    for (const kind of WIRE_KINDS)
      losses[kind] = weights[kind] > 0 ? Math.max(0, losses[kind] / weights[kind]) : 0;
    this.setLosses(losses);
  }

  /**
   * Takes the routed delays in `delays` as known, and those of the input too, for cells that go back. Where
   * `mayImprove` says that the router has not tried hard, a detour is left out: it goes once the connection matters.
   */
  learn(input: { placement: Placement; delays: Delays }, mayImprove: (edge: EdgeId) => boolean): void {
    const remember = (record: number, placement: Placement, edge: EdgeId, delayPs: number): void => {
      this.known[record + RECORD.source] = spotOf(placement, placement.netlist.source(edge));
      this.known[record + RECORD.sink] = spotOf(placement, placement.netlist.sink(edge));
      this.known[record + RECORD.delayPs] = delayPs;
    };
    for (let edge = 0 as EdgeId; edge < this.netlist.edgeCount; edge++) {
      if (edge < input.placement.netlist.edgeCount) {
        remember(edge * KNOWN_STRIDE + RECORD.length, input.placement, edge, input.delays.wirePs[edge]);
      }
      if (this.netlist.source(edge) === NO_NODE) continue;
      const routedPs = this.delays.wirePs[edge];
      const delayPs = mayImprove(edge) ? Math.min(routedPs, this.estimatePs(edge)) : routedPs;
      remember(edge * KNOWN_STRIDE, this.placement, edge, delayPs);
    }
  }

  /** Writes all delays into and out of a node that is new or was redefined. */
  describe(node: NodeId): void {
    const { netlist } = this;
    this.cover();
    this.classifyWires(node);
    const role = this.placement.role(node);
    // A register whose clock is on fabric wires never moves, and its times hold that clock's skew.
    const isSkewed =
      role === Role.Register && this.placement.role(netlist.fanin(node, RegisterPin.Clock)) !== Role.Global;
    if (role === Role.Register && !isSkewed)
      this.delays.launchPs[node] = this.device.cellDelays.clockToOutputPs;
    for (let pin = 0; role <= Role.Carry && !isSkewed && pin < netlist.faninCount(node); pin++) {
      this.describeEdge(netlist.faninEdge(node, pin));
    }
    this.follow(node);
  }

  /** Writes the delays of an edge into a logic cell. */
  describeEdge(edge: EdgeId): void {
    this.delays.cellPs[edge] = this.pinPs(edge);
    this.predict(edge);
  }

  /** Writes the wire delays into and out of a node that has moved. Returns their sum. */
  follow(node: NodeId): number {
    const { netlist } = this;
    let sumPs = this.followFanins(node);
    for (let edge = netlist.firstFanout(node); edge !== NO_EDGE; edge = netlist.nextFanout(edge)) {
      sumPs += this.predict(edge);
    }
    return sumPs;
  }

  followFanins(node: NodeId): number {
    const first = this.netlist.faninEdge(node, 0);
    const end = first + this.netlist.faninCount(node);
    let sumPs = 0;
    for (let edge = first; edge < end; edge++) sumPs += this.predict(edge);
    return sumPs;
  }

  cover(): void {
    const { edgeCount } = this.netlist;
    this.delays.cover(this.netlist);
    if (edgeCount <= this.fixedPs.length) return;
    this.fixedPs = withRoom(this.fixedPs, edgeCount);
    this.reaches = withRoom(this.reaches, edgeCount);
    this.known = withRoom(this.known, this.fixedPs.length * KNOWN_STRIDE, NO_SITE);
  }

  private pinPs(edge: EdgeId): number {
    const { netlist } = this;
    const { lutPs, registeredLutPs, carryPs, controlSetupPs, resetSetupPs } = this.device.cellDelays;
    const [sink, pin] = [netlist.sink(edge), netlist.pinOf(edge)];
    if (netlist.kind(netlist.source(edge)) === Kind.Constant) return NO_ARC;
    if (netlist.isRegister(sink)) {
      if (pin === RegisterPin.Clock) return NO_ARC;
      if (pin === RegisterPin.Reset) return resetSetupPs ?? controlSetupPs;
      return pin === RegisterPin.Data ? 0 : controlSetupPs;
    }
    if (this.placement.role(sink) === Role.Inverter || isBypass(this.placement, sink)) return 0;
    const multiplexer = this.multiplexerOf(sink);
    if (multiplexer)
      return this.isMultiplexerData(edge, multiplexer) ? multiplexer.dataPs : multiplexer.selectPs;
    if (this.placement.role(sink) === Role.Carry) return carryPs[pin];
    // As nextpnr has it, a registered LUT has a setup time even on a pin that it ignores.
    if (feedsRegister(netlist, sink)) return registeredLutPs[pin];
    return netlist.functionOf(sink).dependsOn(pin) ? lutPs[pin] : NO_ARC;
  }

  private multiplexerOf(node: NodeId): WideMultiplexer | undefined {
    const { placement } = this;
    const site = placement.siteOf(node);
    if (placement.role(node) !== Role.Lut || !holdsMultiplexer(placement, site)) return undefined;
    return this.device.cell.sideSites?.multiplexers.find(({ slot }) => slot === placement.slotOf(site));
  }

  private isMultiplexerData(edge: EdgeId, { slot, low, high }: WideMultiplexer): boolean {
    const { netlist, placement } = this;
    const source = netlist.source(edge);
    const offset = placement.siteOf(source) - placement.siteOf(netlist.sink(edge)) + slot;
    return (
      placement.role(source) === Role.Lut &&
      placement.siteOf(source) !== NO_SITE &&
      (offset === low || offset === high)
    );
  }

  private predict(edge: EdgeId): number {
    if (!this.reaches[edge]) return (this.delays.wirePs[edge] = this.fixedPs[edge]);
    const { known, placement, netlist } = this;
    const source = spotOf(placement, netlist.source(edge));
    const sink = spotOf(placement, netlist.sink(edge));
    if (this.reaches[edge] === Reach.RoutedUnlessBeside && sink >= 0) {
      if (isBeside(placement, netlist.source(edge), sink as Site))
        return (this.delays.wirePs[edge] = this.lutToRegisterPs);
    }
    for (let record = edge * KNOWN_STRIDE; record < (edge + 1) * KNOWN_STRIDE; record += RECORD.length) {
      if (known[record + RECORD.source] === source && known[record + RECORD.sink] === sink) {
        return (this.delays.wirePs[edge] = known[record + RECORD.delayPs]);
      }
    }
    return (this.delays.wirePs[edge] = this.estimatePs(edge));
  }

  private estimatePs(edge: EdgeId): number {
    return this.fixedPs[edge] + this.betweenPs(this.netlist.source(edge), this.netlist.sink(edge));
  }

  private classifyWires(node: NodeId): void {
    const { netlist, placement } = this;
    const wires = this.device.fixedWires;
    const sinkRole = placement.role(node);
    const multiplexer = this.multiplexerOf(node);
    const isInChain = isFixedCarry(placement, node);
    const routed =
      sinkRole === Role.Lut && isBypass(placement, node) ? Reach.RoutedUnlessBeside : Reach.Routed;
    for (let pin = 0; pin < netlist.faninCount(node); pin++) {
      const edge = netlist.faninEdge(node, pin);
      const source = netlist.source(edge);
      const sourceRole = placement.role(source);
      const isData = sinkRole === Role.Register && pin === RegisterPin.Data;
      const isControl = (sinkRole === Role.Register && !isData) || sinkRole === Role.Inverter;
      const entryPs = isInChain ? this.device.cellDelays.lutEntryPs?.[pin] : 0;
      // The pin after a fixed carry's LUT pins is its carry in.
      const isInternal =
        entryPs === undefined ||
        sourceRole === Role.Inverter ||
        (multiplexer && this.isMultiplexerData(edge, multiplexer));
      const intoPinPs = !isControl
        ? wires.intoLutPs
        : pin === RegisterPin.Enable || sinkRole === Role.Inverter
          ? wires.intoEnablePs
          : wires.intoResetPs;
      this.reaches[edge] = Reach.Fixed;
      if (isData)
        this.fixedPs[edge] =
          sourceRole === Role.Lut && isBypass(placement, source) ? 0 : this.lutToRegisterPs;
      else if (isInternal || sourceRole === Role.Unplaced || sinkRole === Role.Unplaced)
        this.fixedPs[edge] = 0;
      else if (sourceRole === Role.Global)
        this.fixedPs[edge] = intoPinPs + (isControl ? 0 : wires.ontoLocalTrackPs);
      else if (sourceRole === Role.Carry) {
        const crossingPs =
          placement.x(source) === placement.x(node) && placement.y(source) === placement.y(node)
            ? 0
            : wires.carryAcrossTilesPs;
        this.fixedPs[edge] = crossingPs + (sinkRole === Role.Carry ? 0 : wires.carryToLutPs);
      } else {
        const kind = this.specialKind(edge);
        const extraLossPs = kind ? Math.max(0, this.lossesPs[kind] - this.lossesPs.far) : 0;
        this.fixedPs[edge] = intoPinPs - wires.intoLutPs + entryPs + extraLossPs;
        this.reaches[edge] = routed;
      }
    }
  }

  private specialKind(edge: EdgeId): WireKind | undefined {
    const { netlist, placement } = this;
    const isBlock = (node: NodeId): boolean =>
      placement.role(node) > Role.Carry && !isFixedCarry(placement, node);
    if (isBlock(netlist.source(edge)) || isBlock(netlist.sink(edge))) return 'block';
    const sink = netlist.sink(edge);
    if (netlist.isRegister(sink) || placement.role(sink) === Role.Inverter) return 'control';
    return this.multiplexerOf(sink) ? 'select' : undefined;
  }

  private setLosses(lossesPs: Losses): void {
    const { width, height } = this.device;
    this.lossesPs = lossesPs;
    for (let dx = 0; dx < width; dx++) {
      for (let dy = 0; dy < height; dy++) {
        const lossPs = dx <= 1 && dy <= 1 ? lossesPs.near : lossesPs.far;
        this.distancePs[dx * height + dy] = this.device.wireDelayPs(dx, dy) + lossPs;
      }
    }
    for (let node = 0 as NodeId; node < this.netlist.nodeCount; node++) this.classifyWires(node);
  }
}

/** A node's site, or for one that never has a site, a number that only it has. */
function spotOf(placement: Placement, node: NodeId): number {
  const site = placement.siteOf(node);
  if (site !== NO_SITE) return site;
  return placement.role(node) > Role.Carry ? NO_SPOT - 1 - node : NO_SPOT;
}
