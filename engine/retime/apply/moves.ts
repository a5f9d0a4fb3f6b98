// Single moves, made in place at a cost that does not grow with the netlist. `journal.attempt` undoes them.
import { controlKey, controlsOf, hasReset } from '../../netlist/control-sets.ts';
import type { Bit } from '../../netlist/logic-function.ts';
import { declareDerived, labelOf } from '../../netlist/naming.ts';
import { isDataEdge } from '../../netlist/netlist.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { evaluateGate, isIgnored, liveEdges } from '../../netlist/pins.ts';
import { FALSE, RegisterPin } from '../../netlist/types.ts';
import type { NodeId, Register } from '../../netlist/types.ts';
import type { Protections } from '../protected.ts';

export interface Move {
  moved: true;
  /** The gate that was crossed, or its new copy. */
  gate: NodeId;
  /** The new registers, and the copy of the gate if one was made. */
  added: NodeId[];
  removed: NodeId[];
}

/** A refused move has changed nothing. */
export interface Refusal {
  moved: false;
  cause: 'protected' | 'structure' | 'controls' | 'values';
  reason: string;
}

/** Justifying by enumeration tries every pair of an initial and a reset row. */
const MAX_ENUMERATED_INPUTS = 6;

const refuse = (cause: Refusal['cause'], reason: string): Refusal => ({ moved: false, cause, reason });
const startsAt = (register: Register): Bit => (register.initial === 1 ? 1 : 0);

/** Moves the registers on all live pins of `gate` to its output. One that has other readers stays for them. */
export function moveForward(netlist: Netlist, gate: NodeId, protections?: Protections): Move | Refusal {
  const edges = liveEdges(netlist, gate);
  const sources = liveSources(netlist, gate);
  if (sources.length === 0 || !sources.every((source) => netlist.isRegister(source)))
    return refuse('structure', `not every input of ${labelOf(netlist, gate)} comes from a register`);
  const refusal = refuseProtected(netlist, [gate, ...sources], protections);
  if (refusal) return refusal;
  for (const edge of edges) {
    const pinned = protections?.edges.get(edge);
    if (pinned) return refuse('protected', `${labelOf(netlist, netlist.source(edge))} ${pinned.reason}`);
  }
  if (new Set(sources.map((source) => controlKey(netlist, netlist.register(source)))).size > 1)
    return refuse('controls', `the registers before ${labelOf(netlist, gate)} have unlike controls`);

  const initial = evaluateGate(netlist, gate, (source) => startsAt(netlist.register(source)));
  const resetValue = evaluateGate(netlist, gate, (source) => netlist.register(source).resetValue);
  const register = declareDerived(netlist, gate, 'rt');
  tieIgnoredPins(netlist, gate);
  // The readers go first, since the old registers may be among them, by their data or their controls.
  netlist.redirect(gate, register);
  const controls = controlsOf(netlist.register(sources[0]));
  netlist.defineRegister(register, {
    ...controls,
    data: gate,
    initial,
    resetValue: hasReset(controls) ? resetValue : 0,
  });
  for (const edge of edges) netlist.rewire(edge, netlist.fanin(netlist.source(edge), RegisterPin.Data));

  const removed = sources.filter((source) => netlist.fanoutCount(source) === 0);
  for (const source of removed) netlist.remove(source);
  return { moved: true, gate, added: [register], removed };
}

/**
 * Moves `register` to the live pins of the gate that drives it. The gate is copied if anything else
 * reads it. The register itself stays for the connections that are protected.
 */
export function moveBackward(netlist: Netlist, register: NodeId, protections?: Protections): Move | Refusal {
  const old = netlist.register(register);
  const driver = old.data;
  if (!netlist.isGate(driver)) return refuse('structure', `no gate drives ${labelOf(netlist, register)}`);
  const refusal = refuseProtected(netlist, [register, driver], protections);
  if (refusal) return refusal;
  const pinned = netlist.fanouts(register).flatMap((edge) => protections?.edges.get(edge) ?? []);
  if (pinned.length > 0 && pinned.length === netlist.fanoutCount(register))
    return refuse('protected', `${labelOf(netlist, register)} ${pinned[0].reason}`);
  const sources = liveSources(netlist, driver);
  if (sources.length > MAX_ENUMERATED_INPUTS)
    return refuse('structure', `${labelOf(netlist, driver)} has too many inputs`);
  const inputs = justify(netlist, old, sources, protections);
  if (!inputs)
    return refuse(
      'values',
      `${labelOf(netlist, driver)} cannot give the values of ${labelOf(netlist, register)}`,
    );

  const added: NodeId[] = [];
  let gate = driver;
  if (pinned.length > 0 || netlist.fanoutCount(driver) > 1) {
    gate = declareDerived(netlist, driver, 'copy');
    added.push(netlist.defineGate(gate, netlist.functionOf(driver), netlist.fanins(driver)));
  }
  const registers = inputs.map(({ existing, ...values }, i) => {
    if (existing !== undefined) return existing;
    const node = declareDerived(netlist, sources[i], 'rt', register);
    added.push(node);
    return netlist.defineRegister(node, { ...controlsOf(old), ...values, data: sources[i] });
  });
  tieIgnoredPins(netlist, gate);
  for (const edge of liveEdges(netlist, gate))
    netlist.rewire(edge, registers[sources.indexOf(netlist.source(edge))]);
  for (const edge of netlist.fanouts(register)) if (!protections?.edges.has(edge)) netlist.rewire(edge, gate);

  if (pinned.length > 0) return { moved: true, gate, added, removed: [] };
  netlist.remove(register);
  return { moved: true, gate, added, removed: [register] };
}

interface InputRegister {
  initial: Bit;
  resetValue: Bit;
  existing: NodeId | undefined;
}

/** Values for registers on `sources` that reproduce those of `old`: the fewest new registers, then the fewest ones. */
function justify(
  netlist: Netlist,
  old: Register,
  sources: NodeId[],
  protections?: Protections,
): InputRegister[] | undefined {
  const bit = (row: number, i: number): Bit => ((row >> i) & 1) as Bit;
  const rows = Array.from({ length: 1 << sources.length }, (_, row) => row);
  const table = rows.map((row) =>
    evaluateGate(netlist, old.data, (source) => bit(row, sources.indexOf(source))),
  );
  const initialRows = rows.filter((row) => table[row] === startsAt(old));
  const resetRows = hasReset(old) ? rows.filter((row) => table[row] === old.resetValue) : [0];
  const shareable = sources.map((source) => registersByValues(netlist, source, old, protections));

  let best: InputRegister[] | undefined;
  let leastCost = Infinity;
  for (const initialRow of initialRows) {
    for (const resetRow of resetRows) {
      const inputs = shareable.map((byValues, i) => {
        const [initial, resetValue] = [bit(initialRow, i), bit(resetRow, i)];
        return { initial, resetValue, existing: byValues[2 * initial + resetValue] };
      });
      const cost = inputs.reduce((sum, input) => sum + costOf(input), 0);
      if (cost < leastCost) [best, leastCost] = [inputs, cost];
    }
  }
  return best;
}

/** A register that starts at 1 may cost an inverter on a device that powers up at 0. */
const costOf = ({ existing, initial, resetValue }: InputRegister): number =>
  existing === undefined ? 100 + 10 * initial + resetValue : 0;

/** The registers on `source` with the controls of `like`, indexed by twice the initial plus the reset value. */
function registersByValues(
  netlist: Netlist,
  source: NodeId,
  like: Register,
  protections?: Protections,
): (NodeId | undefined)[] {
  const byValues: (NodeId | undefined)[] = [];
  const key = controlKey(netlist, like);
  for (const edge of netlist.fanouts(source)) {
    const node = netlist.sink(edge);
    if (!isDataEdge(netlist, edge) || protections?.nodes.has(node)) continue;
    const register = netlist.register(node);
    if (controlKey(netlist, register) !== key) continue;
    const index = 2 * startsAt(register) + (hasReset(register) ? register.resetValue : 0);
    // The oldest, since the order of fanouts changes with every undone trial.
    byValues[index] = Math.min(node, byValues[index] ?? node) as NodeId;
  }
  return byValues;
}

function liveSources(netlist: Netlist, gate: NodeId): NodeId[] {
  return [...new Set(liveEdges(netlist, gate).map((edge) => netlist.source(edge)))];
}

/** An ignored pin gets no register, and left where it is it could close a loop that other tools refuse. */
function tieIgnoredPins(netlist: Netlist, gate: NodeId): void {
  for (let pin = 0; pin < netlist.faninCount(gate); pin++) {
    const edge = netlist.faninEdge(gate, pin);
    if (isIgnored(netlist, edge)) netlist.rewire(edge, FALSE);
  }
}

function refuseProtected(netlist: Netlist, nodes: NodeId[], protections?: Protections): Refusal | undefined {
  for (const node of nodes) {
    const keep = netlist.annotation(node)?.keep;
    const reason = protections?.nodes.get(node)?.reason ?? (keep && `is ${keep}`);
    if (reason) return refuse('protected', `${labelOf(netlist, node)} ${reason}`);
  }
  return undefined;
}
