// The netlist has single bits; Verilog and Yosys JSON have vectors.
import type { Netlist } from '../../netlist/netlist.ts';
import type { NodeId } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import type { YosysDirection } from '../yosys/document.ts';
import { splitBit } from './signal-names.ts';

/** Bits with names such as `data[2]` to `data[9]`, as one vector. */
export interface Bus<T> {
  name: string;
  offset: number;
  /** Declared as `[2:9]`, so that the highest index is the least significant. */
  upto: boolean;
  /** The least significant first. */
  bits: T[];
}

/** Joins the bits whose indices make a whole range. Others stay single, index and all, so that no name changes. */
function busesOf<T>(bits: ReadonlyMap<string, T>, areAlike: (a: T, b: T) => boolean): Bus<T>[] {
  const groups = new Map<string, { whole: string; index: number; bit: T }[]>();
  for (const [whole, bit] of bits) {
    const { name, index = NaN } = splitBit(whole);
    appendTo(groups, name, { whole, index, bit });
  }
  return [...groups].flatMap(([name, members]): Bus<T>[] => {
    const sorted = members.toSorted((a, b) => a.index - b.index);
    const offset = sorted[0].index;
    const isRange = sorted.every(({ index, bit }, i) => index === offset + i && areAlike(bit, sorted[0].bit));
    if (!isRange || (members.length === 1 && offset === 0)) {
      return members.map(({ whole, bit }) => ({ name: whole, offset: 0, upto: false, bits: [bit] }));
    }
    const upto = members.length > 1 && members.every(({ index }, i) => index === members[0].index - i);
    return [{ name, offset, upto, bits: (upto ? members : sorted).map(({ bit }) => bit) }];
  });
}

/** One bit of a port. It has both nodes if it goes both ways. */
export interface PortBit {
  input?: NodeId;
  output?: NodeId;
}

export const directionOf = ({ input, output }: PortBit): YosysDirection =>
  output === undefined ? 'input' : input === undefined ? 'output' : 'inout';

export function portBuses(netlist: Netlist): Bus<PortBit>[] {
  const bits = new Map<string, PortBit>(netlist.inputs.map((input) => [netlist.nameOf(input), { input }]));
  for (const output of netlist.outputs) {
    bits.set(netlist.nameOf(output), { ...bits.get(netlist.nameOf(output)), output });
  }
  return busesOf(bits, (a, b) => directionOf(a) === directionOf(b));
}

/** A cell's pins as vectors from bit 0, with gaps where bits are unconnected. */
export function pinBuses(pins: ReadonlyMap<string, NodeId>): Map<string, (NodeId | undefined)[]> {
  const buses = new Map<string, (NodeId | undefined)[]>();
  for (const [pin, signal] of pins) {
    const { name, index = -1 } = splitBit(pin);
    const isBit = index >= 0 && !pins.has(name);
    // Two bits at least, or the index would be lost.
    const bus = isBit ? (buses.get(name) ?? [undefined, undefined]) : [];
    while (bus.length < index && isBit) bus.push(undefined);
    bus[isBit ? index : 0] = signal;
    buses.set(isBit ? name : pin, bus);
  }
  return buses;
}
