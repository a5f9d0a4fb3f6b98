// The nets, ports and hard blocks of a module that nextpnr has packed, which are alike in every family.
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, Kind, TRUE } from '../../netlist/types.ts';
import type { Box, NodeId } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { keepReason } from '../netlist/marks.ts';
import { bitName } from '../netlist/signal-names.ts';
import { quoted } from '../text/text.ts';
import type { YosysBit, YosysCell, YosysModule } from './document.ts';

/** Gives each net a node, which stays vacant until the net's driver defines it. */
export class PackedNets {
  /** By node: the number of its net. */
  readonly numbers = new Map<NodeId, number>();
  private readonly nodes = new Map<number, NodeId>();
  private readonly keeps = new Map<NodeId, string>();
  private readonly inputPorts = new Set<YosysBit>();
  /** By the net of an output port: the box pin that drives its pad. */
  private readonly padDrivers = new Map<YosysBit, NodeId | undefined>();

  /** A net that fails `isConnected` gets no node, and reads as an open pin does. */
  constructor(
    private readonly module: YosysModule,
    private readonly netlist: Netlist,
    private readonly isConnected: (net: number) => boolean = () => true,
  ) {}

  /** Names the nets and adds the ports, around `addCells`. */
  build(addCells: () => void): void {
    const { netlist } = this;
    this.nameNets();
    const ports = Object.entries(this.module.ports).flatMap(([name, port]) =>
      port.bits.map((bit, index) => ({ name: bitName(name, port, index), bit, direction: port.direction })),
    );
    for (const { name, bit, direction } of ports) {
      if (direction !== 'input') this.padDrivers.set(bit, undefined);
      if (direction === 'output') continue;
      netlist.rename(netlist.defineInput(this.drive(bit, name)), name);
      this.inputPorts.add(bit);
    }
    addCells();
    for (const { name, bit, direction } of ports)
      if (direction !== 'input') netlist.addOutput(name, this.padDrivers.get(bit) ?? this.read(bit));
  }

  read(bit: YosysBit | undefined, open = FALSE): NodeId {
    if (typeof bit !== 'number') return bit === '1' ? TRUE : bit === '0' ? FALSE : open;
    if (!this.isConnected(bit)) return open;
    let node = this.nodes.get(bit);
    if (node === undefined) {
      this.nodes.set(bit, (node = this.netlist.declare()));
      this.numbers.set(node, bit);
    }
    return node;
  }

  /** The vacant node that `owner` is to define: that of its net, or a new one if the pin is open. */
  drive(bit: YosysBit | undefined, owner: string): NodeId {
    if (typeof bit !== 'number') return this.netlist.declare(owner);
    const node = this.read(bit);
    if (this.netlist.kind(node) === Kind.Vacant) return node;
    throw new InputError(
      { place: `cell ${quoted(owner)}` },
      `net ${quoted(this.netlist.nameOf(node))} has a second driver here`,
      'Give each net one driver, and run nextpnr again',
    );
  }

  /** Gives a box its pins, and returns their nodes. An input for which `sourceOf` has no node gets no pin. */
  connect(box: Box, cell: YosysCell, sourceOf: (bit: YosysBit, pin: string) => NodeId | undefined): NodeId[] {
    const { netlist } = this;
    const added: NodeId[] = [];
    for (const [port, bits] of Object.entries(cell.connections)) {
      bits.forEach((bit, index) => {
        const direction = directionOf(box.name, cell, port);
        const pin = bitName(port, { bits }, index);
        if (direction === 'output') added.push(netlist.defineBoxOutput(this.drive(bit, box.name), box, pin));
        const drivesPad = direction === 'inout' && this.padDrivers.has(bit);
        if (drivesPad) {
          const driver = netlist.defineBoxOutput(netlist.declare(`${box.name}/${pin}`), box, pin);
          this.padDrivers.set(bit, driver);
          added.push(driver);
        }
        if (direction === 'output' || (drivesPad && !this.inputPorts.has(bit))) return;
        const source = sourceOf(bit, pin);
        if (source !== undefined) added.push(netlist.addBoxInput(box, pin, source));
      });
    }
    return added;
  }

  /** Why the author's attributes on a node's net keep it as it is. */
  keepOf(node: NodeId): string | undefined {
    return this.keeps.get(node);
  }

  /** Forgets the nets that nothing drives, and returns their nodes. */
  dropUndriven(): NodeId[] {
    const undriven = [...this.nodes.values()].filter((node) => this.netlist.kind(node) === Kind.Vacant);
    for (const node of undriven) this.numbers.delete(node);
    return undriven;
  }

  private nameNets(): void {
    for (const [name, net] of Object.entries(this.module.netnames)) {
      net.bits.forEach((bit, index) => {
        if (typeof bit !== 'number' || !this.isConnected(bit)) return;
        const node = this.read(bit);
        if (this.netlist.nameOf(node) === '') this.netlist.rename(node, bitName(name, net, index));
        const keep = keepReason(net.attributes);
        if (keep) this.keeps.set(node, keep);
      });
    }
  }
}

export function directionOf(name: string, cell: YosysCell, pin: string): 'input' | 'output' | 'inout' {
  const direction = cell.port_directions?.[pin];
  if (direction !== undefined) return direction;
  throw new InputError(
    { place: `cell ${quoted(name)}` },
    `the direction of pin ${quoted(pin)} is not given`,
    'Write the file again with nextpnr',
  );
}
