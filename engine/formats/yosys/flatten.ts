import { InputError } from '../../support/errors.ts';
import { TRISTATE_BUFFER } from '../cells/library.ts';
import { keepReason } from '../netlist/marks.ts';
import { UniqueNames } from '../netlist/signal-names.ts';
import { checkHierarchy } from '../text/limits.ts';
import { quoted } from '../text/text.ts';
import { isLibraryModule, nameTable } from './document.ts';
import type { YosysBit, YosysCell, YosysDocument, YosysModule, YosysVector } from './document.ts';

/**
 * The module `top` with the contents of every instance in place of it, named `instance.name` as Yosys's
 * "flatten" would. A module that is flat already comes back as it is.
 */
export function flatModule(document: YosysDocument, top: string): YosysModule {
  const childrenOf = (name: string): string[] =>
    Object.values(document.modules[name].cells)
      .filter((cell) => bodyOf(document, cell))
      .map(({ type }) => type);
  if (childrenOf(top).length === 0) return document.modules[top];
  checkHierarchy(top, (name) => {
    const { cells, netnames } = document.modules[name];
    return { size: Object.keys(cells).length + Object.keys(netnames).length, children: childrenOf(name) };
  });
  return new Flattener(document).flatten(document.modules[top]);
}

function bodyOf(document: YosysDocument, { type }: YosysCell): YosysModule | undefined {
  const module: YosysModule | undefined = document.modules[type];
  if (!module || isLibraryModule(module)) return undefined;
  // A module with only ports is a black box even if nobody marked it, unless it joins or ties some of them.
  const bits = Object.values(module.ports).flatMap((port) => port.bits);
  const isWiring =
    new Set(bits).size < bits.length || bits.some((bit) => typeof bit === 'string' && bit !== 'x');
  return isWiring || Object.keys(module.cells).length > 0 ? module : undefined;
}

class Flattener {
  private readonly cells = nameTable<YosysCell>();
  private readonly netnames: YosysModule['netnames'] = nameTable();
  private readonly cellNames = new UniqueNames();
  private readonly netNames = new UniqueNames();
  /** Union-find over the flat module's nets. Yosys starts them at 2, and a constant is always a root. */
  private readonly parents: YosysBit[] = [0, 1];

  constructor(private readonly document: YosysDocument) {}

  flatten(top: YosysModule): YosysModule {
    const renumber = this.copy(top, '', false);
    const rooted = <T extends YosysVector>(vector: T): T => ({
      ...vector,
      bits: vector.bits.map((bit) => this.root(bit)),
    });
    for (const { connections } of Object.values(this.cells)) {
      for (const pin in connections) connections[pin] = connections[pin].map((bit) => this.root(bit));
    }
    const ports = Object.entries(top.ports).map(
      ([name, port]) => [name, rooted({ ...port, bits: port.bits.map(renumber) })] as const,
    );
    const netnames = Object.entries(this.netnames).map(([name, net]) => [name, rooted(net)] as const);
    return { ...top, ports: nameTable(ports), cells: this.cells, netnames: nameTable(netnames) };
  }

  /** Copies one instance, and gives the flat module's bit for each of its own. */
  private copy(module: YosysModule, prefix: string, isKept: boolean): (bit: YosysBit) => YosysBit {
    const numbers = new Map<number, number>();
    const renumber = (bit: YosysBit): YosysBit => {
      if (typeof bit !== 'number') return bit;
      if (!numbers.has(bit)) numbers.set(bit, this.newNet());
      return numbers.get(bit) ?? bit;
    };
    for (const [name, net] of Object.entries(module.netnames)) {
      this.netnames[this.netNames.claim(prefix + name)] = { ...net, bits: net.bits.map(renumber) };
    }
    for (const [name, cell] of Object.entries(module.cells)) {
      const pins = Object.entries(cell.connections).map(([pin, bits]) => [pin, bits.map(renumber)] as const);
      const body = bodyOf(this.document, cell);
      if (!body) {
        const attributes = isKept ? { ...cell.attributes, keep: 1 } : cell.attributes;
        this.cells[this.cellNames.claim(prefix + name)] = {
          ...cell,
          attributes,
          connections: nameTable(pins),
        };
        continue;
      }
      const isMarked = isKept || Boolean(keepReason(cell.attributes) ?? keepReason(body.attributes));
      const inner = this.copy(body, `${prefix}${name}.`, isMarked);
      const fault = (problem: string, cure: string): InputError =>
        new InputError({ place: `cell ${quoted(prefix + name)}` }, problem, cure);
      if (Object.keys(cell.parameters).length > 0) {
        throw fault(
          'its parameters were never applied to its module',
          'Run "hierarchy" in Yosys before "write_json"',
        );
      }
      for (const [pin, bits] of pins) {
        const port = body.ports[pin];
        if (bits.length > 0 && port?.bits.length !== bits.length) {
          throw fault(
            `its pin ${quoted(pin)} matches no port of its module`,
            'Run "hierarchy -check" in Yosys',
          );
        }
        const isJoined = (bit: YosysBit, i: number): boolean =>
          this.join(
            bit,
            port.bits[i] === 'z' && port.direction !== 'input'
              ? this.floatingNet(`${prefix}${name}.${pin}`)
              : inner(port.bits[i]),
          );
        if (!bits.every(isJoined)) {
          throw fault(`its pin ${quoted(pin)} joins 0 to 1`, 'Give each signal one driver');
        }
      }
    }
    return renumber;
  }

  private newNet(): number {
    return this.parents.push(this.parents.length) - 1;
  }

  /** A constant z would swallow the net outside, though a pin may drive that and logic read it. */
  private floatingNet(port: string): number {
    const net = this.newNet();
    this.cells[this.cellNames.claim(`$tribuf$${port}`)] = {
      type: TRISTATE_BUFFER,
      parameters: {},
      attributes: {},
      connections: nameTable<YosysBit[]>([['A', ['0']], ['E', ['0']], ['Y', [net]]]), // prettier-ignore
    };
    return net;
  }

  /** False if it would join 0 to 1. An x or z joins nothing, so that the net keeps any driver that it has. */
  private join(one: YosysBit, other: YosysBit): boolean {
    const [a, b] = [this.root(one), this.root(other)];
    if (a === 'x' || a === 'z' || b === 'x' || b === 'z') return true;
    if (typeof b === 'number') this.parents[b] = a;
    else if (typeof a === 'number') this.parents[a] = b;
    else return a === b;
    return true;
  }

  private root(bit: YosysBit): YosysBit {
    let at = bit;
    while (typeof at === 'number' && this.parents[at] !== at) {
      const parent: YosysBit = this.parents[at];
      at = this.parents[at] = typeof parent === 'number' ? this.parents[parent] : parent;
    }
    return at;
  }
}
