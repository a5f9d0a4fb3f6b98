import type { Bit } from './logic-function.ts';
import type { Netlist } from './netlist.ts';
import { FALSE, RegisterPin, TRUE } from './types.ts';
import type { EdgeId, NodeId } from './types.ts';

/** True for a constant, and for a gate that reads nothing else, which is how formats and devices make one. */
export function isConstant(netlist: Netlist, node: NodeId): boolean {
  if (!netlist.isGate(node)) return node === FALSE || node === TRUE;
  for (let pin = 0; pin < netlist.faninCount(node); pin++) {
    const source = netlist.fanin(node, pin);
    if (source !== FALSE && source !== TRUE) return false;
  }
  return true;
}

/** A live pin is neither constant nor ignored by its gate. Only live pins need a register. */
function isLivePin(netlist: Netlist, gate: NodeId, pin: number): boolean {
  return !isConstant(netlist, netlist.fanin(gate, pin)) && netlist.functionOf(gate).dependsOn(pin);
}

/** True for an edge into a pin that its gate ignores. */
export function isIgnored(netlist: Netlist, edge: EdgeId): boolean {
  const sink = netlist.sink(edge);
  return netlist.isGate(sink) && !netlist.functionOf(sink).dependsOn(netlist.pinOf(edge));
}

export function liveEdges(netlist: Netlist, gate: NodeId): EdgeId[] {
  const edges: EdgeId[] = [];
  for (let pin = 0; pin < netlist.faninCount(gate); pin++)
    if (isLivePin(netlist, gate, pin)) edges.push(netlist.faninEdge(gate, pin));
  return edges;
}

/** The value on a pin that is not live. One that is ignored reads as 0. */
export function idlePinValue(netlist: Netlist, gate: NodeId, pin: number): Bit {
  const source = netlist.fanin(gate, pin);
  if (!netlist.isGate(source) || !isConstant(netlist, source)) return source === TRUE ? 1 : 0;
  return netlist.functionOf(source).evaluate(netlist.fanins(source).map((fanin) => Number(fanin === TRUE)));
}

/** The gate's output when each live pin carries `valueOf` its source. */
export function evaluateGate(netlist: Netlist, gate: NodeId, valueOf: (source: NodeId) => number): Bit {
  const inputs = netlist
    .fanins(gate)
    .map((source, pin) =>
      isLivePin(netlist, gate, pin) ? valueOf(source) : idlePinValue(netlist, gate, pin),
    );
  return netlist.functionOf(gate).evaluate(inputs);
}

/** A signal followed back through buffers and inverters, such as LUTs with one live pin. */
export interface Wire {
  origin: NodeId;
  inverted: boolean;
  /** The buffers and inverters on the way, the last one first. */
  buffers: NodeId[];
}

export function traceWire(netlist: Netlist, signal: NodeId): Wire {
  const wire: Wire = { origin: signal, inverted: false, buffers: [] };
  while (netlist.isGate(wire.origin) && !netlist.annotation(wire.origin)?.isOnLoop) {
    const gate = wire.origin;
    const source = onlyLiveSource(netlist, gate);
    if (source === undefined) break;
    const atZero = evaluateGate(netlist, gate, () => 0);
    if (atZero === evaluateGate(netlist, gate, () => 1)) break;
    if (atZero === 1) wire.inverted = !wire.inverted;
    wire.buffers.push(gate);
    wire.origin = source;
  }
  return wire;
}

function onlyLiveSource(netlist: Netlist, gate: NodeId): NodeId | undefined {
  let only: NodeId | undefined;
  for (let pin = 0; pin < netlist.faninCount(gate); pin++) {
    if (!isLivePin(netlist, gate, pin)) continue;
    if (only !== undefined && only !== netlist.fanin(gate, pin)) return undefined;
    only = netlist.fanin(gate, pin);
  }
  return only;
}
/** True for an edge that ends a path: into an output, a box, or any pin of a register but its clock. */

export function endsPath(netlist: Netlist, edge: EdgeId): boolean {
  const sink = netlist.sink(edge);
  return netlist.isRegister(sink) ? netlist.pinOf(edge) !== RegisterPin.Clock : !netlist.isGate(sink);
}
