// A flat module of Yosys JSON as a netlist.
import type { Bit } from '../../netlist/logic-function.ts';
import { FALSE, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { busPins, isWordLevel, TRISTATE_BUFFER } from '../cells/library.ts';
import type { CellLibrary } from '../cells/library.ts';
import { CellReader } from '../cells/reader.ts';
import { locatedAt, NetlistBuilder } from '../netlist/builder.ts';
import type { ReadNetlist } from '../netlist/builder.ts';
import { keepReason } from '../netlist/marks.ts';
import { bitName, splitBit } from '../netlist/signal-names.ts';
import { reversed } from '../netlist/truth-table.ts';
import { quoted } from '../text/text.ts';
import type { YosysBit, YosysCell, YosysDocument, YosysModule, YosysNet } from './document.ts';

/** `document` declares the ports of black boxes, for cells that have no `port_directions`. */
export function netlistOfModule(
  name: string,
  module: YosysModule,
  document: YosysDocument,
  library: CellLibrary,
): ReadNetlist {
  return new ModuleReader(name, module, document, library).read();
}

/** The `init` attribute of a wire, least significant bit first. */
export function initialBits({ attributes: { init }, bits }: YosysNet): string {
  if (init === undefined) return '';
  const isNumber = typeof init === 'number' && Number.isInteger(init);
  return reversed(
    isNumber
      ? BigInt.asUintN(bits.length, BigInt(init)).toString(2).padStart(bits.length, '0')
      : String(init).trim(),
  );
}

class ModuleReader {
  private readonly builder: NetlistBuilder;
  private readonly signals = new Map<number, NodeId>();
  private readonly initials = new Map<YosysBit, { value: Bit; wire: string }>();

  constructor(
    name: string,
    private readonly module: YosysModule,
    private readonly document: YosysDocument,
    private readonly library: CellLibrary,
  ) {
    this.builder = new NetlistBuilder(name);
  }

  read(): ReadNetlist {
    const { builder, module } = this;
    this.readPorts();
    // A signal goes by the first of its names, so those that the designer gave come before Yosys's own.
    const isHidden = (name: string): number => Number(name.startsWith('$'));
    for (const name of Object.keys(module.netnames).sort((a, b) => isHidden(a) - isHidden(b)))
      this.readWire(name);
    const cells = new CellReader(builder, this.library);
    for (const name in module.cells) {
      try {
        this.readCell(cells, name, module.cells[name]);
      } catch (error) {
        const located = error instanceof InputError ? new InputError({}, error.problem, error.cure) : error;
        throw locatedAt(located, `cell ${quoted(name)}`);
      }
    }
    cells.finish();
    // To Yosys, a wire that nothing drives keeps its initial value.
    for (const [bit, { value }] of this.initials) {
      if (!builder.isDriven(this.signal(bit))) builder.connect(this.signal(bit), value ? TRUE : FALSE);
    }
    return builder.finish();
  }

  private signal(bit: YosysBit, name = ''): NodeId {
    if (bit === '0' || bit === '1') return bit === '0' ? FALSE : TRUE;
    if (typeof bit === 'string') return this.builder.declare(name || `1'b${bit}`);
    let node = this.signals.get(bit);
    if (node === undefined) this.signals.set(bit, (node = this.builder.declare(name)));
    return node;
  }

  private readPorts(): void {
    const { builder } = this;
    const ports = Object.entries(this.module.ports);
    const inputNets = ports.flatMap(([, { direction, bits }]) => (direction === 'input' ? bits : []));
    const sources = new Set<YosysBit>(['0', '1', ...inputNets.filter((bit) => typeof bit === 'number')]);
    for (const [portName, port] of ports) {
      port.bits.forEach((bit, position) => {
        const name = bitName(portName, port, position);
        const signal =
          port.direction === 'output' && bit === 'z' ? this.floating(name) : this.signal(bit, name);
        // An inout port that is only ever driven with a constant or an input has no net of its own.
        const isTied = port.direction === 'inout' && sources.has(bit);
        try {
          if (port.direction !== 'output') builder.addInput(name, isTied ? builder.declare(name) : signal);
        } catch (error) {
          throw locatedAt(error, `port ${quoted(name)}`);
        }
        if (port.direction !== 'input') builder.addOutput(name, signal);
      });
    }
  }

  /** A signal that is let go of on purpose is not one that is 0: it comes from a tri-state buffer that is off. */
  private floating(name: string): NodeId {
    const { netlist } = this.builder;
    const box = netlist.addBox({
      name: `$tribuf$${name}`,
      type: TRISTATE_BUFFER,
      parameters: {},
      attributes: {},
    });
    for (const pin of ['A', 'E']) netlist.addBoxInput(box, pin, FALSE);
    return netlist.defineBoxOutput(this.builder.declare(name), box, 'Y');
  }

  private readWire(wireName: string): void {
    const { netlist } = this.builder;
    const wire = this.module.netnames[wireName];
    const keep = keepReason(wire.attributes);
    const initial = initialBits(wire);
    wire.bits.forEach((bit, position) => {
      if (typeof bit !== 'number') return;
      const name = bitName(wireName, wire, position);
      const node = this.signal(bit, name);
      const isAlias = netlist.nameOf(node) !== name && !name.startsWith('$');
      if (keep || isAlias) {
        const known = netlist.annotation(node);
        const aliases = isAlias ? [...(known?.aliases ?? []), name] : known?.aliases;
        netlist.annotate(node, { aliases, keep: known?.keep ?? keep });
      }
      if (initial[position] === '0' || initial[position] === '1')
        this.setInitial(bit, Number(initial[position]) as Bit, name);
    });
  }

  private setInitial(bit: number, value: Bit, wire: string): void {
    const known = this.initials.get(bit);
    if (known && known.value !== value) {
      throw new InputError(
        { place: `net ${quoted(wire)}` },
        `it starts at ${value}, but ${quoted(known.wire)}, another name of the same net, starts at ${known.value}`,
        'Give the register one initial value',
      );
    }
    this.initials.set(bit, { value, wire });
  }

  private readCell(cells: CellReader, name: string, cell: YosysCell): void {
    const { type, parameters, attributes, connections } = cell;
    const declared: YosysModule | undefined = this.document.modules[type];
    if (!declared && isWordLevel(type)) {
      throw new InputError({}, `a ${type} cannot be read as gates`, 'Remove it, or map it to gates in Yosys');
    }
    const pins = new Map<string, NodeId>();
    for (const pin in connections) {
      const bits = connections[pin];
      // Yosys's own gates may pass a z on to a port. On a device's cell it is an open pin.
      const isFloating = (bit: YosysBit): boolean =>
        bit === 'z' && type.startsWith('$_') && this.library.direction(type, pin) === 'input';
      busPins(pin, bits.length).forEach((bitPin, i) =>
        pins.set(bitPin, isFloating(bits[i]) ? this.floating(`${name}$${bitPin}`) : this.signal(bits[i])),
      );
    }
    cells.add({
      name,
      type,
      parameters,
      attributes,
      pins,
      directionOf(bitPin) {
        const pin = Object.hasOwn(connections, bitPin) ? bitPin : splitBit(bitPin).name;
        const given = cell.port_directions;
        return given && Object.hasOwn(given, pin) ? given[pin] : declared?.ports[pin]?.direction;
      },
      initial: this.initials.get(connections.Q?.[0])?.value,
    });
  }
}
