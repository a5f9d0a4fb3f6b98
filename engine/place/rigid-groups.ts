// Gates that are joined by wires of their own, on which no register can stand.
import { NO_SITE } from '../arch/device.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { FALSE } from '../netlist/types.ts';
import type { EdgeId, NodeId } from '../netlist/types.ts';
import { Role } from './placement.ts';
import type { Placement } from './placement.ts';
import { holdsMultiplexer, treeSpanAt } from './side-sites.ts';

/** True for the sum or the carry of a chain that never moves. Its last fanin is its carry in. */
export function isFixedCarry(placement: Placement, node: NodeId): boolean {
  return placement.role(node) === Role.Fixed && placement.netlist.annotation(node)?.dedicated === 'carry';
}

/** Pairs of gates that registers must cross both or neither: neighbours in a fixed chain, or in a wide LUT. */
export function rigidPairs(
  placement: Placement,
  gates: readonly NodeId[],
  keepsWideLuts: boolean,
): NodeId[][] {
  const { netlist } = placement;
  const firstOfCell = new Map<string | undefined, NodeId>();
  return gates.flatMap((gate) => {
    if (isFixedCarry(placement, gate)) {
      const mate = firstOfCell.get(placement.siteName(gate)) ?? gate;
      firstOfCell.set(placement.siteName(gate), mate);
      const partners = [mate, netlist.source(carryInOf(netlist, gate))];
      return partners.filter((own) => own !== gate && isFixedCarry(placement, own)).map((own) => [gate, own]);
    }
    const site = placement.siteOf(gate);
    if (!keepsWideLuts || placement.role(gate) !== Role.Lut || !holdsMultiplexer(placement, site)) return [];
    const span = treeSpanAt(placement, site);
    const isJoined = (own: NodeId): boolean =>
      placement.role(own) === Role.Lut &&
      placement.siteOf(own) !== NO_SITE &&
      Math.floor(placement.siteOf(own) / span) === Math.floor(site / span);
    return netlist
      .fanins(gate)
      .filter(isJoined)
      .map((own) => [gate, own]);
  });
}

/**
 * Brings an edited gate of a fixed chain back to what its cell is: one wire to each pin, for the sum and the carry
 * alike, and the carry in that it came with. Retiming drops the pins that do not matter. False if no cell is like that.
 */
export function refitToChain(placement: Placement, input: Netlist, gate: NodeId): boolean {
  const { netlist } = placement;
  if (!netlist.isGate(gate) || netlist.functionOf(gate) !== input.functionOf(gate)) return false;
  const carryIn = carryInOf(input, gate);
  const mate = input
    .fanouts(input.source(carryIn))
    .map((edge) => input.sink(edge))
    .find(
      (own) =>
        own !== gate && isFixedCarry(placement, own) && placement.siteName(own) === placement.siteName(gate),
    );
  return input.fanins(gate).every((given, pin) => {
    const edge = netlist.faninEdge(gate, pin);
    const shared = mate !== undefined && input.fanin(mate, pin) === given ? netlist.fanin(mate, pin) : FALSE;
    const wanted = edge === carryIn ? given : shared;
    if (netlist.source(edge) === FALSE) netlist.rewire(edge, wanted);
    if (netlist.source(edge) === FALSE) return given === FALSE;
    return wanted === FALSE || netlist.source(edge) === wanted;
  });
}

const carryInOf = (netlist: Netlist, gate: NodeId): EdgeId =>
  netlist.faninEdge(gate, netlist.faninCount(gate) - 1);
