// A move edits the netlist as if there were no device. This brings the result back to what logic cells can
// hold: registers that start as the device can, each behind a LUT of its own, and no LUT that a reader could absorb.
import { NO_SITE } from '../../arch/device.ts';
import { ascending, complement, gateTerm, invertInput } from '../../logic/resynthesis/term.ts';
import { hasReset } from '../../netlist/control-sets.ts';
import { BUFFER, LogicFunction, NOT } from '../../netlist/logic-function.ts';
import { declareDerived } from '../../netlist/naming.ts';
import { isDataEdge } from '../../netlist/netlist.ts';
import type { Edits, Netlist } from '../../netlist/netlist.ts';
import { isIgnored } from '../../netlist/pins.ts';
import { FALSE, Kind, NO_EDGE, NO_NODE, RegisterPin, TRUE } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { feedsRegister } from '../../place/delay-model.ts';
import { canPowerUp } from '../../place/legality.ts';
import { Role } from '../../place/placement.ts';
import { isFixedCarry, refitToChain } from '../../place/rigid-groups.ts';
import { holdsMultiplexer } from '../../place/side-sites.ts';
import type { DesignState } from '../state/design-state.ts';
import { twinsOf } from '../state/twins.ts';

export interface Normalising {
  edits: Edits;
  /** Nodes from this id on are the move's own. */
  firstNew: NodeId;
  /** New nodes stay even where the netlist has their like, because the move copied on purpose. */
  keepsCopies: boolean;
}

/** Returns false if the edited netlist cannot be brought into form without breaking a rule. */
export function normalise(state: DesignState, { edits, firstNew, keepsCopies }: Normalising): boolean {
  const normaliser = new Normaliser(state, edits);
  const added = (): NodeId[] => normaliser.edited().filter((node) => node >= firstNew);
  const { startsAtResetValue, invertsEnable } = state.placement.device.cell;
  normaliser.releaseOperandPins();
  normaliser.sweep();
  if (!startsAtResetValue) for (const node of added()) normaliser.startAtZero(node);
  if (invertsEnable) normaliser.releaseInverters();
  normaliser.absorbWires();
  normaliser.sweep();
  normaliser.giveRegistersLuts();
  if (!keepsCopies) for (const node of added()) normaliser.mergeIntoTwin(node);
  if (invertsEnable) normaliser.giveRegistersInverters();
  normaliser.sweep();
  return normaliser.refitFixedChains() && normaliser.isSound();
}

class Normaliser {
  private readonly netlist: Netlist;
  private hasLostAnchor = false;

  constructor(
    private readonly state: DesignState,
    private readonly edits: Edits,
  ) {
    this.netlist = state.netlist;
  }

  edited(): NodeId[] {
    return [...this.edits.redefined].sort(ascending);
  }

  /** A LUT that only lends its pins to a changed carry must not keep that carry's old operands alive. */
  releaseOperandPins(): void {
    const { netlist, state } = this;
    for (const carry of this.edited().filter((node) => state.isCarry(node))) {
      const lut = state.placement.mateOf(carry, Role.Lut);
      if (lut === NO_NODE || netlist.faninCount(lut) !== state.placement.device.cell.lutPins) continue;
      const edges = state.placement.device.cell.carryOperandPins.map((pin) => netlist.faninEdge(lut, pin));
      for (const edge of edges) if (isIgnored(netlist, edge)) netlist.rewire(edge, FALSE);
    }
  }

  /** Removes what nothing reads any more, and frees the sites of all that is gone. */
  sweep(): void {
    const { netlist, state, edits } = this;
    const { placement } = state;
    placement.cover();
    const pending = [...edits.redefined, ...edits.reread];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      const isLogic = netlist.isGate(node) || netlist.isRegister(node);
      if (
        isLogic &&
        netlist.fanoutCount(node) === 0 &&
        !state.isProtected(node) &&
        placement.role(node) !== Role.Fixed
      ) {
        this.hasLostAnchor ||= netlist.isGate(node) && state.lineage.of(node).isAnchor;
        pending.push(...netlist.fanins(node));
        netlist.remove(node);
      }
      if (netlist.kind(node) !== Kind.Vacant || placement.role(node) === Role.Unplaced) continue;
      const site = placement.siteOf(node);
      placement.unplace(node);
      for (const mate of site === NO_SITE ? [] : placement.cellAt(site)) {
        edits.redefined.add(mate);
        pending.push(mate);
      }
    }
  }

  /** Stores a register that must start at 1 inverted, between two inverters. */
  startAtZero(node: NodeId): void {
    const { netlist, state } = this;
    if (!netlist.isRegister(node) || netlist.register(node).initial !== 1) return;
    const output = declareDerived(netlist, node, 'inv');
    netlist.redirect(node, output);
    netlist.defineGate(output, NOT, [node]);
    netlist.rename(output, netlist.nameOf(node));
    netlist.rename(node, `${netlist.nameOf(node)}_n`);
    state.lineage.inherit(output, node);

    const register = netlist.register(node);
    let { data } = register;
    if (state.isLut(data) && netlist.fanoutCount(data) === 1 && !state.isProtected(data)) {
      netlist.defineGate(data, complement(netlist.functionOf(data)), netlist.fanins(data));
      state.lineage.update(data, { isIntact: false });
    } else data = netlist.defineGate(declareDerived(netlist, node, 'next'), NOT, [data]);
    const resetValue = hasReset(register) && register.resetValue === 0 ? 1 : 0;
    netlist.defineRegister(node, { ...register, data, initial: 0, resetValue });
  }

  /** Lets the readers of a buffer or inverter read its input, wherever the move has been. */
  absorbWires(): void {
    const { netlist, state } = this;
    for (const node of this.edits.redefined) {
      if (!state.isLut(node) || state.isProtected(node)) continue;
      for (let pin = 0; pin < netlist.faninCount(node); pin++) this.bypass(netlist.faninEdge(node, pin));
      if (gateTerm(netlist, node).inputs.length === 1)
        for (const edge of netlist.fanouts(node)) this.bypass(edge);
    }
  }

  /** A cell's inverter serves only its own register. Whatever else has come to read it reads a LUT instead. */
  releaseInverters(): void {
    const { netlist, state } = this;
    for (const inverter of [...this.edits.reread].filter(
      (node) => state.placement.role(node) === Role.Inverter,
    )) {
      const register = state.placement.mateOf(inverter, Role.Register);
      const ownEdge = register === NO_NODE ? undefined : netlist.faninEdge(register, RegisterPin.Enable);
      const others = netlist.fanouts(inverter).filter((edge) => edge !== ownEdge);
      if (others.length === 0) continue;
      const lut = netlist.defineGate(declareDerived(netlist, inverter, 'inv'), NOT, netlist.fanins(inverter));
      state.lineage.inherit(lut, inverter);
      for (const edge of others) netlist.rewire(edge, lut);
    }
  }

  giveRegistersInverters(): void {
    const { netlist, state } = this;
    for (const register of this.edited().filter(
      (node) => netlist.isRegister(node) && !state.isProtected(node),
    )) {
      const edge = netlist.faninEdge(register, RegisterPin.Enable);
      const enable = netlist.source(edge);
      const term = state.isLut(enable) && !state.isProtected(enable) ? gateTerm(netlist, enable) : undefined;
      if (term?.fn !== NOT || state.placement.role(term.inputs[0]) === Role.Global) continue;
      const inverter = netlist.defineGate(declareDerived(netlist, register, 'en'), NOT, term.inputs);
      const guide = state.placement.role(register) === Role.Unplaced ? term.inputs[0] : register;
      state.placement.assignTile(inverter, Role.Inverter, state.placement.x(guide), state.placement.y(guide));
      state.lineage.inherit(inverter, enable);
      netlist.rewire(edge, inverter);
    }
  }

  giveRegistersLuts(): void {
    const { netlist, edits } = this;
    const registers = this.edited().filter((node) => netlist.isRegister(node));
    for (const node of edits.reread) {
      if (!this.state.isLut(node)) continue;
      for (let edge = netlist.firstFanout(node); edge !== NO_EDGE; edge = netlist.nextFanout(edge))
        if (isDataEdge(netlist, edge)) registers.push(netlist.sink(edge));
    }
    // The newest go first, so that a register of the input keeps the LUT that it came with.
    for (const register of [...new Set(registers)].sort(ascending).reverse()) this.giveLut(register);
  }

  mergeIntoTwin(node: NodeId): void {
    const { netlist, state } = this;
    const isShareable = netlist.isRegister(node) || (state.isLut(node) && !feedsRegister(netlist, node));
    const twin = isShareable ? twinsOf(state, node).find((other) => other < node) : undefined;
    if (twin === undefined) return;
    netlist.redirect(node, twin);
    state.lineage.succeed(twin, node);
  }

  refitFixedChains(): boolean {
    const { placement, input } = this.state;
    if (!placement.device.cell.sideSites) return true;
    return this.edited().every(
      (node) => !isFixedCarry(placement, node) || refitToChain(placement, input.netlist, node),
    );
  }

  isSound(): boolean {
    const { netlist, state } = this;
    const fits = (node: NodeId): boolean =>
      netlist.isRegister(node)
        ? canPowerUp(state.placement.device, netlist.register(node))
        : !state.isLut(node) || gateTerm(netlist, node).inputs.length <= state.placement.device.cell.lutPins;
    return !this.hasLostAnchor && this.edited().every(fits);
  }

  private bypass(edge: EdgeId): void {
    const { netlist, state } = this;
    const [wire, reader] = [netlist.source(edge), netlist.sink(edge)];
    if (
      !state.isLut(wire) ||
      state.isProtected(wire) ||
      isDataEdge(netlist, edge) ||
      isIgnored(netlist, edge)
    )
      return;
    const { inputs, fn } = gateTerm(netlist, wire);
    if (inputs.length !== 1 || state.isCarry(inputs[0]) || state.placement.role(inputs[0]) === Role.Global)
      return;
    if (this.isUnderMultiplexer(wire, reader)) return;
    if (this.isOperandOfOwnCarry(reader, wire) && (fn === NOT || !this.edits.redefined.has(wire))) return;
    if (fn === NOT) {
      if (!state.isLut(reader) || state.isProtected(reader)) return;
      netlist.defineGate(
        reader,
        invertInput(netlist.functionOf(reader), netlist.pinOf(edge)),
        netlist.fanins(reader),
      );
    }
    netlist.rewire(edge, inputs[0]);
    if (netlist.fanoutCount(wire) === 0) state.lineage.succeed(inputs[0], wire);
  }

  /** A wide multiplexer reads only the LUTs below it, so even a buffer there has its use. */
  private isUnderMultiplexer(lut: NodeId, reader: NodeId): boolean {
    const { placement } = this.state;
    const [site, side] = [placement.siteOf(lut), placement.siteOf(reader)];
    return site !== NO_SITE && Math.abs(site - side) === 1 && holdsMultiplexer(placement, side);
  }

  private isOperandOfOwnCarry(lut: NodeId, signal: NodeId): boolean {
    const carry = this.state.isLut(lut) ? this.state.placement.mateOf(lut, Role.Carry) : NO_NODE;
    return carry !== NO_NODE && this.netlist.fanins(carry).includes(signal);
  }

  /** A copy of the LUT that drives the register costs the same cell as a buffer does, and saves a level. */
  private giveLut(register: NodeId): void {
    const { netlist, state } = this;
    const edge = netlist.faninEdge(register, RegisterPin.Data);
    const data = netlist.source(edge);
    const isLut = state.isLut(data);
    const isTogether = isLut && state.placement.siteOf(data) === state.placement.siteOf(register);
    if (isLut && (state.isProtected(data) ? isTogether : netlist.fanoutCount(data) === 1)) return;

    const lut = declareDerived(netlist, register, 'next');
    const term = isLut && !state.isProtected(data) ? gateTerm(netlist, data) : undefined;
    if (term && !term.inputs.some((input) => state.isCarry(input)))
      netlist.defineGate(lut, term.fn, term.inputs);
    else if (data === FALSE || data === TRUE)
      netlist.defineGate(lut, LogicFunction.fromTable(0, data === TRUE ? 1 : 0), []);
    else netlist.defineGate(lut, BUFFER, [data]);
    state.placement.cover();
    state.lineage.inherit(lut, data);
    netlist.rewire(edge, lut);
    this.edits.redefined.add(data);
  }
}
