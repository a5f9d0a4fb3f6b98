import type { Netlist } from '../netlist/netlist.ts';
import { gateOrder } from '../netlist/order.ts';
import { liveEdges, traceWire } from '../netlist/pins.ts';
import { Kind, RegisterPin } from '../netlist/types.ts';
import type { EdgeId, NodeId } from '../netlist/types.ts';

/** Everything on a path from one clock to another. */
export interface ClockCrossings {
  /** The connections by which registers send into such a path. */
  sending: EdgeId[];
  gates: NodeId[];
  /** The registers at which such a path ends. */
  receivers: NodeId[];
}

// A set of clocks is kept as one number, since only "none, this one or several" matters.
const NONE = -1;
const SEVERAL = -2;
const union = (a: number, b: number): number => (a === NONE || a === b ? b : b === NONE ? a : SEVERAL);
const differ = (a: number, b: number): boolean => a !== NONE && b !== NONE && (a !== b || a === SEVERAL);

/** Both edges of a clock, and its buffered copies, count as one clock. */
export function findClockCrossings(netlist: Netlist, boxClocks: ReadonlyMap<NodeId, NodeId>): ClockCrossings {
  const crossings: ClockCrossings = { sending: [], gates: [], receivers: [] };
  const clocks = new Map<NodeId, NodeId>();
  const launching = new Int32Array(netlist.nodeCount).fill(NONE);
  const assignClock = (node: NodeId, signal: NodeId): void => {
    if (!clocks.has(signal)) clocks.set(signal, traceWire(netlist, signal).origin);
    launching[node] = clocks.get(signal) ?? signal;
  };
  const registers = netlist.nodesOfKind(Kind.Register);
  for (const register of registers) assignClock(register, netlist.fanin(register, RegisterPin.Clock));
  for (const [pin, clockPin] of boxClocks) assignClock(pin, netlist.fanin(clockPin, 0));
  if (new Set(clocks.values()).size < 2) return crossings;

  const gates = gateOrder(netlist);
  for (const gate of gates)
    for (const edge of liveEdges(netlist, gate))
      launching[gate] = union(launching[gate], launching[netlist.source(edge)]);

  const capturing = new Int32Array(netlist.nodeCount).fill(NONE);
  const capture = (edge: EdgeId, clock: number): boolean => {
    const source = netlist.source(edge);
    const crosses = differ(launching[source], clock);
    capturing[source] = union(capturing[source], clock);
    if (crosses && netlist.isRegister(source)) crossings.sending.push(edge);
    return crosses;
  };
  for (const register of registers) {
    const crossed = sampledEdges(netlist, register).filter((edge) => capture(edge, launching[register]));
    if (crossed.length > 0) crossings.receivers.push(register);
  }
  for (const pin of boxClocks.keys())
    if (netlist.kind(pin) === Kind.BoxInput) capture(netlist.faninEdge(pin, 0), launching[pin]);
  for (const gate of gates.reverse()) {
    if (differ(launching[gate], capturing[gate])) crossings.gates.push(gate);
    for (const edge of liveEdges(netlist, gate)) capture(edge, capturing[gate]);
  }
  return crossings;
}

function sampledEdges(netlist: Netlist, register: NodeId): EdgeId[] {
  const pins: number[] = [RegisterPin.Data, RegisterPin.Enable];
  if (netlist.register(register).resetMode !== 'async') pins.push(RegisterPin.Reset);
  return pins.map((pin) => netlist.faninEdge(register, pin));
}
