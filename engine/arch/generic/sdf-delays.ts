import type { CellLibrary } from '../../formats/cells/library.ts';
import type { Sdf, SdfInstance } from '../../formats/sdf/reader.ts';
import { quoted } from '../../formats/text/text.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { isConstant } from '../../netlist/pins.ts';
import { Kind } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import { InputError } from '../../support/errors.ts';
import { NO_ARC } from '../delays.ts';
import type { Delays } from '../delays.ts';
import { cellNameOf } from './cell-names.ts';
import { uniformDelays } from './unit-delays.ts';

interface WireEnd {
  /** Undefined for a delay into the pin from whatever drives it. */
  driver: string | undefined;
  pin: string;
  delayPs: number;
}

const longestPs = (delaysPs: (number | undefined)[]): number => Math.max(0, ...delaysPs.map((ps) => ps ?? 0));

/** The slowest corner of an SDF file. Returns also the gates and registers that it says nothing of, which take no time. */
export function sdfDelays(
  netlist: Netlist,
  sdf: Sdf,
  library: CellLibrary,
): { delays: Delays; untimed: NodeId[] } {
  const nodes = Array.from({ length: netlist.nodeCount }, (_, node) => node as NodeId);
  checkNames(sdf, new Set(nodes.map((node) => cellNameOf(netlist, node))));
  const wires = new Map<string, WireEnd[]>();
  // A port is a pin of the nameless top cell.
  for (const { from, to, maxPs } of sdf.interconnects)
    appendTo(wires, to.cell || `/${to.pin}`, { driver: from.cell || from.pin, pin: to.pin, delayPs: maxPs });
  for (const { to, maxPs } of sdf.portDelays)
    appendTo(wires, to.cell || `/${to.pin}`, { driver: undefined, pin: to.pin, delayPs: maxPs });

  const delays = uniformDelays(netlist, { gatePs: 0, launchPs: 0, setupPs: 0 });
  const untimed: NodeId[] = [];
  for (const node of nodes) {
    const isPort = netlist.kind(node) === Kind.Output || netlist.kind(node) === Kind.Input;
    const name = cellNameOf(netlist, node);
    const instance = isPort
      ? undefined
      : (sdf.instances.get(name) ?? sdf.wildcards.get(typeOf(netlist, node)));
    const isLogic = netlist.isRegister(node) || (netlist.isGate(node) && !isConstant(netlist, node));
    if (isLogic && !instance) untimed.push(node);
    if (instance && !netlist.isGate(node)) delays.launchPs[node] = launchPs(netlist, node, instance);
    const pins = pinNames(netlist, node, library);
    netlist.fanins(node).forEach((source, index) => {
      const edge = netlist.faninEdge(node, index);
      if (delays.cellPs[edge] === NO_ARC) return;
      const ends = wires.get(isPort ? `/${name}` : name) ?? [];
      const named = ends.filter(({ pin }) => isPort || pin === pins[index]);
      const matching =
        named.length > 0 ? named : ends.filter(({ driver }) => driver === cellNameOf(netlist, source));
      delays.wirePs[edge] = longestPs(matching.map(({ delayPs }) => delayPs));
      if (instance) delays.cellPs[edge] = pinPs(netlist, edge, instance, matching[0]?.pin ?? pins[index]);
    });
  }
  return { delays, untimed };
}

function checkNames(sdf: Sdf, names: Set<string>): void {
  const cure = 'Give the SDF that was written for this netlist';
  for (const [name, { paths, checks }] of sdf.instances) {
    if (names.has(name) || paths.length + checks.length === 0) continue;
    throw new InputError(
      { place: `cell ${quoted(name)}` },
      'the netlist has no such cell, so this SDF belongs to another design',
      cure,
    );
  }
  if (sdf.instances.size + sdf.wildcards.size === 0)
    throw new InputError({}, 'the SDF gives no cell a delay', cure);
}

function typeOf(netlist: Netlist, node: NodeId): string {
  const isBoxPin = netlist.kind(node) === Kind.BoxInput || netlist.kind(node) === Kind.BoxOutput;
  return isBoxPin ? netlist.boxPin(node).box.type : (netlist.annotation(node)?.type ?? '');
}

/** By fanin, as far as the netlist knows them. */
function pinNames(netlist: Netlist, node: NodeId, library: CellLibrary): readonly (string | undefined)[] {
  if (netlist.kind(node) === Kind.BoxInput) return [netlist.boxPin(node).pin];
  const { type = '', parameters = {} } = netlist.annotation(node) ?? {};
  if (!netlist.isRegister(node)) return library.gate(type, parameters)?.inputs ?? [];
  const cell = library.register(type, parameters);
  return ['D', cell?.clock?.pin, cell?.enable?.pin, cell?.reset?.pin];
}

function launchPs(netlist: Netlist, node: NodeId, { paths, checks }: SdfInstance): number {
  const own =
    netlist.kind(node) === Kind.BoxOutput ? paths.filter(({ to }) => to === netlist.boxPin(node).pin) : paths;
  const clocked = own.filter(({ from }) => checks.some(({ clockPin }) => clockPin === from));
  return longestPs((clocked.length > 0 ? clocked : own).map(({ maxPs }) => maxPs));
}

/** The arc or the setup time of a pin. One that cannot be told from the cell's other pins gets the slowest of theirs. */
function pinPs(
  netlist: Netlist,
  edge: EdgeId,
  { paths, checks }: SdfInstance,
  pin: string | undefined,
): number {
  const sink = netlist.sink(edge);
  const times = netlist.isGate(sink)
    ? paths.map(({ from, maxPs }) => ({ pin: from, ps: maxPs }))
    : checks.map(({ pin, setupPs }) => ({ pin, ps: setupPs }));
  const own = times.filter((time) => time.pin === pin);
  return longestPs(
    (own.length > 0 || netlist.kind(sink) === Kind.BoxInput ? own : times).map(({ ps }) => ps),
  );
}
