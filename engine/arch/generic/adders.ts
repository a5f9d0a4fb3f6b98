import { MAJORITY } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { isConstant } from '../../netlist/pins.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import { UnionFind } from '../../support/union-find.ts';

/** A cell of a dedicated carry chain, as opposed to a gate or LUT that happens to compute a majority. */
export function isCarry(netlist: Netlist, node: NodeId): boolean {
  if (!netlist.isGate(node) || netlist.functionOf(node) !== MAJORITY) return false;
  const { cell, type, dedicated } = netlist.annotation(node) ?? {};
  // nextpnr's logic cells are split into gates that have a cell and no type.
  return dedicated === 'carry' || (cell !== undefined && type === undefined);
}

/** Each carry chain with the gates of its sums. A register inside one would break the chain. */
export function findAdders(netlist: Netlist): NodeId[][] {
  const carries = netlist.nodesOfKind(Kind.Gate).filter((gate) => isCarry(netlist, gate));
  if (carries.length === 0) return [];
  const chains = new UnionFind(netlist.nodeCount);
  const members = new Set(carries);
  for (const carry of carries) {
    const readsCarry = netlist.fanouts(carry).map((edge) => netlist.sink(edge));
    for (const gate of [
      ...readsCarry.filter((reader) => netlist.isGate(reader)),
      ...sumsBeside(netlist, carry),
    ]) {
      members.add(gate);
      chains.join(carry, gate);
    }
  }
  const adders = new Map<number, NodeId[]>();
  for (const gate of members) appendTo(adders, chains.find(gate), gate);
  return [...adders.values()];
}

/** The LUTs that have the carry's operands on the pins that they would share with it in a logic cell. */
function sumsBeside(netlist: Netlist, carry: NodeId): NodeId[] {
  const [a, b] = netlist.fanins(carry);
  const operand = [a, b]
    .filter((signal) => !isConstant(netlist, signal))
    .sort((x, y) => netlist.fanoutCount(x) - netlist.fanoutCount(y))[0];
  if (operand === undefined) return [];
  const readers = netlist.fanouts(operand).map((edge) => netlist.sink(edge));
  return readers.filter(
    (lut) =>
      netlist.isGate(lut) &&
      netlist.faninCount(lut) === 4 &&
      netlist.fanin(lut, 1) === a &&
      netlist.fanin(lut, 2) === b,
  );
}
