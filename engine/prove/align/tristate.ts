import { TRISTATE_BUFFER } from '../../formats/cells/library.ts';
import { isUndriven } from '../../formats/netlist/builder.ts';
import { AND, BUFFER } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, Kind, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { enableNameOf } from '../model/pairing.ts';
import type { Side } from './side.ts';

/** What a port would drive while it does not is of no account, so it is compared as 0. */
export function drivenValue({ netlist }: Side, data: NodeId, enable: NodeId): NodeId {
  return enable === TRUE ? data : enable === FALSE ? FALSE : netlist.addGate(AND, [data, enable]);
}

/** Notes which ports a tri-state buffer drives, and dissolves those that drive nothing else. */
export function dissolveTristateBuffers(side: Side): void {
  const { netlist } = side;
  for (const buffer of side.ofType(TRISTATE_BUFFER)) {
    const driver = buffer.outputs.get('Y');
    const readers = driver === undefined ? [] : readersThroughBuffers(netlist, driver);
    const ports = readers.filter((reader) => netlist.kind(reader) === Kind.Output);
    const [data, enable] = ['A', 'E'].map((pin) => side.signalAt(buffer, pin) ?? FALSE);
    for (const port of ports) side.enables.set(netlist.nameOf(port), enable);
    if (ports.length < readers.length) continue;
    side.bypass(buffer, 'Y', drivenValue(side, data, enable));
    side.remove(buffer);
  }
}

/** BLIF has no other way than a buffer to give a signal a second name. */
function readersThroughBuffers(netlist: Netlist, signal: NodeId): NodeId[] {
  const isBuffer = (node: NodeId): boolean => netlist.isGate(node) && netlist.functionOf(node) === BUFFER;
  const readersOf = (node: NodeId): NodeId[] => netlist.fanouts(node).map((edge) => netlist.sink(edge));
  const readers = readersOf(signal);
  for (const reader of readers) if (isBuffer(reader)) readers.push(...readersOf(reader));
  return readers.filter((reader) => !isBuffer(reader));
}

/** Gives both netlists an output `<port>$enable` for every port that either of them can let go of. */

export function addEnableOutputs(sides: readonly [Side, Side]): void {
  const names = new Set(sides.flatMap(({ enables }) => [...enables.keys()]));
  for (const { netlist, enables } of sides) {
    for (const port of netlist.outputs.filter((output) => names.has(netlist.nameOf(output)))) {
      const name = netlist.nameOf(port);
      const driver = netlist.fanin(port, 0);
      const isOwnInput = netlist.kind(driver) === Kind.Input && netlist.nameOf(driver) === name;
      const enable = enables.get(name) ?? (isOwnInput || isUndriven(netlist, port) ? FALSE : TRUE);
      if (enable === FALSE) netlist.rewire(netlist.faninEdge(port, 0), FALSE);
      netlist.addOutput(enableNameOf(name), enable);
    }
  }
}
