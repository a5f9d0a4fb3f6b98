import { nodeOf, ONE, ZERO } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, IMPLICIT_CLOCK, Kind, TRUE } from '../../netlist/types.ts';
import type { NodeId, Register } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { listed } from './pairing.ts';
import type { Both } from './pairing.ts';

/** What clocks a register, seen through buffers and inverters. */
export interface ClockEdge {
  source: NodeId;
  falling: boolean;
}

export function clockEdgeOf(netlist: Netlist, { clock, fallingEdge }: Register): ClockEdge {
  const edge = { source: clock, falling: fallingEdge };
  while (netlist.isGate(edge.source)) {
    const fn = netlist.functionOf(edge.source);
    const fanins = netlist.fanins(edge.source);
    const pins = [...fanins.keys()].filter((pin) => fn.dependsOn(pin) && fanins[pin] > TRUE);
    if (pins.length !== 1) break;
    const valueAt = (bit: number): number => fn.evaluate(fanins.map((fanin) => (fanin > TRUE ? bit : fanin)));
    if (valueAt(0) === valueAt(1)) break;
    edge.source = fanins[pins[0]];
    edge.falling = edge.falling !== (valueAt(0) === 1);
  }
  return edge;
}

export function describeEdge(netlist: Netlist, { source, falling }: ClockEdge): string {
  return `${falling ? 'negedge' : 'posedge'} ${netlist.nameOf(source)}`;
}

/**
 * Where one netlist's format names no clock and the other's does: the clock that the other netlist has for it.
 * That must be its only one, on the rising edge and not made by logic, or nothing says which is meant.
 */
export function implicitClockPartner(netlists: Both<Netlist>, names: Both<string>): Both<NodeId | undefined> {
  const isImplicit = netlists.map((netlist) => netlist.fanoutCount(IMPLICIT_CLOCK) > 0);
  const partnerIn = (side: number): NodeId | undefined => {
    if (isImplicit[side] || !isImplicit[1 - side]) return undefined;
    const netlist = netlists[side];
    const edges = netlist
      .nodesOfKind(Kind.Register)
      .map((node) => clockEdgeOf(netlist, netlist.register(node)))
      .filter(({ source }) => source !== FALSE && source !== TRUE);
    const isPlain = ({ source, falling }: ClockEdge): boolean =>
      source === edges[0].source && !falling && netlist.faninCount(source) === 0;
    if (edges.every(isPlain)) return edges[0]?.source;
    const clocks = listed([...new Set(edges.map((edge) => describeEdge(netlist, edge)))]);
    throw new InputError(
      { file: names[1 - side] },
      `its registers name no clock, so they cannot be paired with those of ${names[side]} on ${clocks}`,
      'Write both netlists in a format that names clocks, such as BLIF or Yosys JSON',
    );
  };
  return [partnerIn(0), partnerIn(1)];
}

/** One edge of one clock, or of several clocks made by logic that must be proved equal. */
export interface ClockDomain {
  name: string;
  /** 1 in the cycles that end with the edge. */
  tick: Literal;
  /** Each rises where the domain ticks. */
  signals: Literal[];
  isDerived: boolean;
}

export interface Clocking {
  domains: ClockDomain[];
  /** The tick of each clock signal. */
  ticks: Map<Literal, Literal>;
  /** The signals that logic makes, and the group of each. Those of one group share a domain. */
  derivedSignals: Literal[];
  groups: number[];
}

/**
 * Gives each clock edge a free input as its tick, which covers every ratio and phase between clocks.
 * A constant never ticks. A lone domain ticks in every cycle, unless something can happen `betweenEdges`.
 * `signals` maps each literal whose rise clocks a register to its name. Any `groups` are sound.
 */
export function assignTicks(
  aig: Aig,
  signals: ReadonlyMap<Literal, string>,
  betweenEdges: boolean,
  groups?: readonly number[],
): Clocking {
  const live = [...signals].filter(([signal]) => nodeOf(signal) !== 0);
  const derived = live.filter(([signal]) => !aig.isInput(nodeOf(signal)));
  const derivedSignals = derived.map(([signal]) => signal);
  const grouping = groups ?? groupByName(derived.map(([, name]) => name));

  const byKey = new Map<string, ClockDomain>();
  for (const [signal, name] of live) {
    const index = derivedSignals.indexOf(signal);
    const key = index < 0 ? `signal ${signal}` : `group ${grouping[index]}`;
    const domain = byKey.get(key) ?? { name, tick: ONE, signals: [], isDerived: index >= 0 };
    domain.signals.push(signal);
    byKey.set(key, domain);
  }
  const domains = [...byKey.values()];
  const ticks = new Map<Literal, Literal>().set(ZERO, ZERO).set(ONE, ZERO);
  for (const domain of domains) {
    if (domains.length > 1 || betweenEdges) domain.tick = aig.addInput();
    for (const signal of domain.signals) ticks.set(signal, domain.tick);
  }
  return { domains, ticks, derivedSignals, groups: [...grouping] };
}

/** The first guess: clocks of one name belong together, and so do all whose name is found only once. */
function groupByName(names: readonly string[]): number[] {
  return names.map((name) => (names.indexOf(name) === names.lastIndexOf(name) ? 0 : 1 + names.indexOf(name)));
}
