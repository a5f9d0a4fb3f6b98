// A netlist as Yosys JSON. Given the module that it was read from, all that is untouched stays as it came.
import { BUFFER } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, Kind, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { CellLibrary } from '../cells/library.ts';
import { cellStyle, CellWriter, fittedTo } from '../cells/writer.ts';
import type { WrittenCell } from '../cells/writer.ts';
import { isUndriven } from '../netlist/builder.ts';
import { directionOf, pinBuses, portBuses } from '../netlist/buses.ts';
import type { Bus, PortBit } from '../netlist/buses.ts';
import { bitName, keyOfName, splitBit, UniqueNames } from '../netlist/signal-names.ts';
import { reversed } from '../netlist/truth-table.ts';
import { isLibraryModule, nameTable, writeYosysDocument } from './document.ts';
import type { YosysBit, YosysCell, YosysDocument, YosysModule, YosysNet, YosysPort } from './document.ts';
import { initialBits } from './reader.ts';

/** What a netlist was read from: the document, and its top module made flat. */
export interface YosysOrigin {
  document: YosysDocument;
  module: YosysModule;
}

export function writeYosysJson(netlist: Netlist, cells: CellLibrary, origin?: YosysOrigin): Uint8Array {
  const blank = {
    attributes: { top: '1'.padStart(32, '0') },
    ports: nameTable(),
    cells: nameTable(),
    netnames: nameTable(),
  };
  const module = new ModuleWriter(netlist, cells, origin?.module ?? (blank as YosysModule)).write();
  const instantiated = new Set(netlist.boxes.map(({ type }) => type));
  const library = Object.entries(origin?.document.modules ?? {}).filter(
    ([name, other]) => isLibraryModule(other) || instantiated.has(name),
  );
  const modules = nameTable([...library, [netlist.name, module]]);
  return writeYosysDocument({ creator: 'Reflop', ...origin?.document, modules });
}

const hidden = (name: string): number => Number(name.startsWith('$'));

class ModuleWriter {
  private readonly netlist: Netlist;
  private readonly writer: CellWriter;
  /** By node. */
  private readonly bits: YosysBit[] = [];
  private readonly cells = nameTable<YosysCell>();
  private readonly initials = new Map<YosysBit, string>();
  /** Between an inout port and a driver that has other readers. */
  private readonly portBuffers: WrittenCell[] = [];
  private readonly cellNames: UniqueNames;
  private nextNumber = 2;

  constructor(
    original: Netlist,
    private readonly library: CellLibrary,
    private readonly old: YosysModule,
  ) {
    const style = cellStyle(original, library);
    this.netlist = fittedTo(style, original);
    this.writer = new CellWriter(this.netlist, style, library);
    // Cells and wires share one name space in Yosys.
    this.cellNames = new UniqueNames(
      [old.cells, old.netnames, old.ports].flatMap((table) => Object.keys(table)),
    );
  }

  write(): YosysModule {
    const { netlist, writer, old } = this;
    this.numberNets();
    const ports = this.writePorts();
    for (const name in ports) this.cellNames.claim(name);
    this.bits.forEach((_, node) => this.cellNames.claim(netlist.nameOf(node as NodeId)));
    for (const box of netlist.boxes) this.addCell(writer.boxCell(box));
    for (let node = 0 as NodeId; node < netlist.nodeCount; node++) this.addCell(writer.cellOf(node));
    for (const buffer of this.portBuffers) this.addCell(buffer);
    const remarks = Object.entries(old.cells).filter(([, { type }]) => type === '$scopeinfo');
    const cells = inOrderOf(old.cells, [...remarks, ...Object.entries(this.cells)]);
    const netnames = this.nameNets(ports);
    this.writeInitialValues(netnames);
    return { ...old, ports, cells, netnames };
  }

  /** A signal that still has its name keeps its number. */
  private numberNets(): void {
    const { netlist, old, bits } = this;
    const numbers = new Map<string, number>();
    for (const [name, vector] of [...Object.entries(old.netnames), ...Object.entries(old.ports)]) {
      vector.bits.forEach((bit, i) => {
        if (typeof bit !== 'number') return;
        numbers.set(bitName(name, vector, i), bit);
        this.nextNumber = Math.max(this.nextNumber, bit + 1);
      });
    }
    [bits[FALSE], bits[TRUE]] = ['0', '1'];
    const taken = new Set<number>();
    const kinds = [Kind.Input, Kind.BoxOutput, Kind.Register, Kind.Gate];
    for (const node of kinds.flatMap((kind) => netlist.nodesOfKind(kind))) {
      const number = numbers.get(netlist.nameOf(node));
      taken.add((bits[node] = number === undefined || taken.has(number) ? this.nextNumber++ : number));
    }
  }

  private writePorts(): Record<string, YosysPort> {
    const buses = portBuses(this.netlist).map((bus): [string, YosysPort] => {
      const name = Object.hasOwn(this.old.ports, bus.name) ? bus.name : keyOfName(bus.name);
      const bits = bus.bits.map((bit) => this.portBit(bit));
      return [
        name,
        { ...this.old.ports[name], direction: directionOf(bus.bits[0]), ...rangeFields(bus), bits },
      ];
    });
    return inOrderOf(this.old.ports, buses);
  }

  /** Both ways of an inout port are one net. */
  private portBit({ input, output }: PortBit): YosysBit {
    const { netlist, bits } = this;
    if (output !== undefined && input === undefined && isUndriven(netlist, output)) return 'x';
    const driver = output === undefined ? input : netlist.fanin(output, 0);
    if (input === undefined || driver === undefined || driver === input) return bits[driver ?? FALSE];
    const isOwnDriver =
      netlist.fanoutCount(driver) === 1 && driver > TRUE && netlist.kind(driver) !== Kind.Input;
    if (isOwnDriver) bits[driver] = bits[input];
    else this.portBuffers.push({ name: '', attributes: {}, ...this.writer.gate(input, BUFFER, [driver]) });
    return bits[input];
  }

  private addCell(cell: WrittenCell | undefined): void {
    if (!cell) return;
    const { type, parameters, attributes, pins, outputs, initial } = cell;
    const isOld = Object.hasOwn(this.old.cells, cell.name) && !Object.hasOwn(this.cells, cell.name);
    const name = isOld ? cell.name : this.cellNames.claim(keyOfName(cell.name) || '$reflop');
    const old = isOld && this.old.cells[name].type === type ? this.old.cells[name] : undefined;
    const connections = nameTable(
      Object.entries(old?.connections ?? {}).map(([pin, was]) => [pin, was.map((): YosysBit => 'x')]),
    );
    const directions = nameTable(Object.entries(old?.port_directions ?? {}));
    const outputBuses = new Set(outputs.flatMap((pin) => [pin, splitBit(pin).name]));
    for (const [pin, signals] of pinBuses(pins)) {
      const bits = (connections[pin] ??= []);
      signals.forEach((signal, i) => (bits[i] = signal === undefined ? 'x' : this.bits[signal]));
      const isInout = this.library.direction(type, pin) === 'inout';
      directions[pin] ??= isInout ? 'inout' : outputBuses.has(pin) ? 'output' : 'input';
    }
    this.cells[name] = {
      hide_name: hidden(name),
      ...old,
      type,
      parameters,
      attributes,
      port_directions: directions,
      connections,
    };
    if (initial !== undefined) this.initials.set(connections.Q[0], String(initial));
  }

  /** Old wires stay as far as their nets do, and every net that is left without a name gets one. */
  private nameNets(ports: Record<string, YosysPort>): Record<string, YosysNet> {
    const { netlist, old } = this;
    const used = new Set([
      ...Object.values(ports).flatMap(({ bits }) => bits),
      ...Object.values(this.cells).flatMap(({ connections }) => Object.values(connections).flat()),
    ]);
    const netnames = nameTable<YosysNet>();
    for (const [name, wire] of Object.entries(old.netnames)) {
      const isGone = (bit: YosysBit): boolean => typeof bit === 'number' && !used.has(bit);
      if (!wire.bits.every(isGone))
        netnames[name] = { ...wire, bits: wire.bits.map((bit) => (isGone(bit) ? 'x' : bit)) };
    }
    for (const [name, { direction: _, ...vector }] of Object.entries(ports)) {
      netnames[name] = {
        hide_name: hidden(name),
        attributes: {},
        ...(old.netnames[name] as Partial<YosysNet>),
        ...vector,
      };
    }
    for (const { bits } of Object.values(netnames)) for (const bit of bits) used.delete(bit);
    const unique = new UniqueNames([...Object.keys(netnames), ...Object.keys(this.cells)]);
    this.bits.forEach((bit, node) => {
      if (typeof bit !== 'number' || !used.delete(bit)) return;
      const name = unique.claim(keyOfName(netlist.nameOf(node as NodeId)) || `$reflop$n${bit}`);
      netnames[name] = { hide_name: hidden(name), bits: [bit], attributes: {} };
    });
    return netnames;
  }

  /** An `init` that is still true keeps its spelling. */
  private writeInitialValues(netnames: Record<string, YosysNet>): void {
    const unwritten = new Set(this.initials.keys());
    const rewrite = (wire: YosysNet): void => {
      const init = reversed(wire.bits.map((bit) => this.initials.get(bit) ?? 'x').join(''));
      const { init: _stale, ...others } = wire.attributes;
      wire.attributes = /[01]/.test(init) ? { ...wire.attributes, init } : others;
      for (const bit of wire.bits) unwritten.delete(bit);
    };
    for (const wire of Object.values(netnames)) {
      const stated = [...initialBits(wire)].slice(0, wire.bits.length);
      const claims = wire.bits.filter((_, i) => stated[i] === '0' || stated[i] === '1');
      const isTrue = wire.bits.every(
        (bit, i) => !/[01]/.test(stated[i] ?? '') || this.initials.get(bit) === stated[i],
      );
      if (isTrue) for (const bit of claims) unwritten.delete(bit);
      else rewrite(wire);
    }
    for (const wire of Object.values(netnames))
      if (wire.bits.some((bit) => unwritten.has(bit))) rewrite(wire);
  }
}

function rangeFields({ offset, upto }: Bus<unknown>): { offset?: number; upto?: number } {
  return { ...(offset !== 0 && { offset }), ...(upto && { upto: 1 }) };
}

/** The entries whose names the old table has come first, in its order. */
function inOrderOf<T>(old: Record<string, unknown>, entries: [string, T][]): Record<string, T> {
  const ranks = new Map(Object.keys(old).map((name, rank) => [name, rank]));
  return nameTable(entries.sort(([a], [b]) => (ranks.get(a) ?? ranks.size) - (ranks.get(b) ?? ranks.size)));
}
