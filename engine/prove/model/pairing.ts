import type { Netlist } from '../../netlist/netlist.ts';
import type { Box, NodeId } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { appendTo } from '../../support/arrays.ts';

/** One thing for each of the two netlists. */
export type Both<T> = [T, T];

export interface Matching<T> {
  pairs: Both<T>[];
  unpaired: Both<T[]>;
}

/** Pairs the items that have the same key. Those that share a key within one side pair in their order. */
function match<T>([first, second]: Both<readonly T[]>, key: (item: T, side: number) => string): Matching<T> {
  const waiting = new Map<string, T[]>();
  for (const item of second.toReversed()) appendTo(waiting, key(item, 1), item);
  const pairs: Both<T>[] = [];
  const unpaired: T[] = [];
  for (const item of first) {
    const partner = waiting.get(key(item, 0))?.pop();
    if (partner === undefined) unpaired.push(item);
    else pairs.push([item, partner]);
  }
  const left = new Set([...waiting.values()].flat());
  return { pairs, unpaired: [unpaired, second.filter((item) => left.has(item))] };
}

export interface PortRules {
  portsByOrder: boolean;
  bitsByPosition?: boolean;
  /** What to call the netlists in messages. */
  names: Both<string>;
}

/** The name of the extra output that says when a tri-state port is driven. */
export const enableNameOf = (port: string): string => `${port}$enable`;

/** By name of a port: the indices of its bits, in the file's order. Yosys lists the least significant first. */
export function busIndices(netlist: Netlist): Map<string, number[]> {
  const buses = new Map<string, number[]>();
  for (const name of new Set([...netlist.inputs, ...netlist.outputs].map((port) => netlist.nameOf(port)))) {
    const [, bus, index] = /^(.+)\[(-?\d+)\]$/s.exec(name) ?? [];
    if (bus !== undefined) appendTo(buses, bus, Number(index));
  }
  return buses;
}

/** By the name of each bit of a bus, and of its enable: what it would be if the bus ran from 0 upward. */
function positionalNames(netlist: Netlist): Map<string, string> {
  const names = new Map<string, string>();
  for (const [bus, indices] of busIndices(netlist)) {
    for (const [position, index] of indices.entries()) {
      const [own, plain] = [`${bus}[${index}]`, indices.length > 1 ? `${bus}[${position}]` : bus];
      names.set(own, plain).set(enableNameOf(own), enableNameOf(plain));
    }
  }
  return names;
}

/**
 * Pairs inputs and outputs, or throws an `InputError` that lists the ports with no partner.
 * `spareClock` is a clock port that needs none, since the other netlist's format names no clock.
 */
export function pairPorts(
  netlists: Both<Netlist>,
  { portsByOrder, bitsByPosition, names }: PortRules,
  spareClock: Both<NodeId | undefined>,
): { inputs: Both<NodeId>[]; outputs: Both<NodeId>[] } {
  // By order, an enable goes with the place of its port, not with its own.
  const enableKeys = netlists.map(
    (netlist) =>
      new Map(netlist.outputs.map((port, place) => [enableNameOf(netlist.nameOf(port)), `${place}`])),
  );
  const positional = netlists.map((netlist) => (bitsByPosition ? positionalNames(netlist) : undefined));
  const key = (port: NodeId, side: number): string => {
    const name = netlists[side].nameOf(port);
    return portsByOrder ? (enableKeys[side].get(name) ?? '') : (positional[side]?.get(name) ?? name);
  };
  const inputsOf = (side: number): NodeId[] => {
    const [own, other] = [netlists[side], netlists[1 - side]];
    const isPartnered = (port: NodeId): boolean =>
      portsByOrder
        ? own.inputs.length <= other.inputs.length
        : other.inputs.some((partner) => key(partner, 1 - side) === key(port, side));
    return own.inputs.filter((port) => port !== spareClock[side] || isPartnered(port));
  };
  const inputs = match([inputsOf(0), inputsOf(1)], key);
  const outputs = match([netlists[0].outputs, netlists[1].outputs], key);

  const complaints = Object.entries({ inputs, outputs }).flatMap(([direction, { unpaired }]) =>
    unpaired.flatMap((ports, side) => {
      const list = listed(ports.map((port) => netlists[side].nameOf(port)));
      return ports.length > 0 ? [`${direction} only in ${names[side]}: ${list}`] : [];
    }),
  );
  if (complaints.length === 0) return { inputs: inputs.pairs, outputs: outputs.pairs };
  throw new InputError(
    { file: names[1] },
    `the ports do not match those of ${names[0]}; ${complaints.join('; ')}`,
    portsByOrder
      ? 'Give both netlists the same number of inputs and of outputs, with tri-state outputs in the same places'
      : 'Give the ports the same names, or pair them with --ports-by-order, or the bits of each bus with --bits-by-position',
  );
}

/**
 * Pairs boxes of the same type, parameters and connected input pins: first by name, and the rest in their
 * order. Any such pairing is sound, since like boxes that get like inputs give like outputs.
 */
export function pairBoxes(netlists: Both<Netlist>): Matching<Box> {
  const named = match([netlists[0].boxes, netlists[1].boxes], (box) => `${behaviourOf(box)}${box.name}`);
  // In a design that lists no ports, the names of its pads are all that tells them apart.
  if (netlists[0].outputs.length === 0) return named;
  const rest = match(named.unpaired, behaviourOf);
  return { pairs: [...named.pairs, ...rest.pairs], unpaired: rest.unpaired };
}

function behaviourOf({ type, parameters, inputs }: Box): string {
  // Yosys writes one and the same integer as a number or as 32 bits.
  const bits = (value: string | number): string | number =>
    typeof value === 'number' && value === (value | 0) ? (value >>> 0).toString(2).padStart(32, '0') : value;
  const settings = Object.keys(parameters)
    .sort()
    .map((name) => [name, bits(parameters[name])]);
  return JSON.stringify([type, settings, [...inputs.keys()].sort()]);
}

const LISTED_NAMES = 12;

/** Names for a message, cut short if they are many. */
export function listed(names: readonly string[]): string {
  const rest = names.length > LISTED_NAMES ? ` and ${names.length - LISTED_NAMES} more` : '';
  return `${names.slice(0, LISTED_NAMES).join(', ')}${rest}`;
}
