import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { quoted } from '../text/text.ts';
import type { YosysVector } from '../yosys/document.ts';

/** Hands out each name once; a repeat gets `$2`, `$3` and so on. */
export class UniqueNames {
  private readonly uses = new Map<string, number>();

  constructor(taken: readonly string[] = []) {
    taken.forEach((name) => this.uses.set(name, 1));
  }

  has(name: string): boolean {
    return this.uses.has(name);
  }

  claim(wanted: string): string {
    let name = wanted;
    let uses = this.uses.get(wanted);
    if (uses !== undefined) {
      do name = `${wanted}$${++uses}`;
      while (this.uses.has(name));
      this.uses.set(wanted, uses);
    }
    this.uses.set(name, 1);
    return name;
  }
}

/** `data[3]` as `data` and 3. A name with no index comes back whole. */
export function splitBit(bitName: string): { name: string; index?: number } {
  const match = bitName.endsWith(']') ? /^(.+)\[(0|-?[1-9]\d{0,5})\]$/s.exec(bitName) : null;
  return match ? { name: match[1], index: Number(match[2]) } : { name: bitName };
}

/** Yosys puts a backslash before a name that starts with a digit. That also keeps JavaScript from sorting it. */
export const keyOfName = (name: string): string => (/^\d/.test(name) ? `\\${name}` : name);
export const nameOfKey = (key: string): string => (/^\\\d/.test(key) ? key.slice(1) : key);

/** The name of the bit at `position` of a port or wire, by its declared index. A lone bit 0 has none. */
export function bitName(key: string, { bits, offset = 0, upto }: YosysVector, position: number): string {
  const name = nameOfKey(key);
  if (bits.length === 1 && offset === 0) return name;
  return `${name}[${offset + (upto ? bits.length - 1 - position : position)}]`;
}

/** Which names a format can hold. */
export interface Spelling {
  format: string;
  /** Matches each character that may not stand where it does. It has the `g` flag. */
  forbidden: RegExp;
}

export const spelled = (name: string, { forbidden }: Spelling): string => name.replace(forbidden, '_');

/** For the names that two netlists are paired by, such as those of ports, which must never be respelled. */
export function exactName(name: string, noun: string, spelling: Spelling): string {
  if (name !== '' && spelled(name, spelling) === name) return name;
  throw new InputError(
    { place: `${noun} ${quoted(name)}` },
    `${spelling.format} cannot hold this name`,
    `Rename the ${noun}, or write Yosys JSON`,
  );
}

/**
 * A different name for every signal, by node, for formats in which a port is just a signal's name. Ports keep
 * theirs, and a signal takes the name of its output where it can, so that few outputs need a buffer.
 */
export function signalNames(netlist: Netlist, spelling: Spelling): string[] {
  const names = new Array<string>(netlist.nodeCount);
  const unique = new UniqueNames();
  for (const port of [...netlist.inputs, ...netlist.outputs]) {
    const name = (names[port] = exactName(netlist.nameOf(port), 'port', spelling));
    const isTaken = unique.has(name);
    if (!isTaken) unique.claim(name);
    if (netlist.kind(port) === Kind.Input) continue;
    const driver = netlist.fanin(port, 0);
    // Whatever else reads the name of an inout port gets the pin's value, not the driver's.
    if (isTaken && netlist.fanoutCount(driver) > 1) continue;
    if (netlist.kind(driver) !== Kind.Constant) names[driver] ??= name;
  }
  const isUnnamed = (node: NodeId): boolean =>
    names[node] === undefined && netlist.kind(node) !== Kind.Vacant && netlist.kind(node) !== Kind.BoxInput;
  // The user's names come first, so that a made-up one never takes the place of one.
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
    const name = netlist.nameOf(node);
    if (name !== '' && isUnnamed(node)) names[node] = unique.claim(spelled(name, spelling));
  }
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
    if (isUnnamed(node)) names[node] = unique.claim(`n${node}`);
  }
  return names;
}
