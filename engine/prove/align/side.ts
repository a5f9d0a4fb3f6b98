import type { NetlistFormat } from '../../formats/detect.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import type { Box, NodeId } from '../../netlist/types.ts';

/** A box while it is being reshaped: its pins' nodes are still in the netlist, but the box is not. */
export interface Block extends Box {
  parameters: Record<string, string | number>;
}

/** One of two netlists that are being brought to one form. */
export class Side {
  /** True also for a netlist that was written from a placed design, and still has its boxes. */
  readonly isPacked: boolean;
  /** False where an input and an output of one name are two ports. */
  readonly hasInouts: boolean;
  readonly hasGuessedPorts: boolean;
  readonly blocks: Set<Block>;
  /** By the name of a port that is not simply always driven: the signal that says when it is. */
  readonly enables = new Map<string, NodeId>();

  constructor(
    readonly netlist: Netlist,
    {
      isPacked,
      format,
      hasGuessedPorts = false,
    }: { isPacked: boolean; format?: NetlistFormat; hasGuessedPorts?: boolean },
    readonly notes: string[],
  ) {
    this.isPacked = isPacked || netlist.boxes.some(({ attributes }) => 'NEXTPNR_BEL' in attributes);
    this.hasInouts = format !== 'aiger' && format !== 'bench';
    this.hasGuessedPorts = hasGuessedPorts;
    this.blocks = new Set(
      netlist.boxes.splice(0).map((box) => ({ ...box, parameters: { ...box.parameters } })),
    );
  }

  ofType(type: string): Block[] {
    return [...this.blocks].filter((block) => block.type === type);
  }

  /** What drives an input pin, unless it is unconnected. */
  signalAt({ inputs }: Block, pin: string): NodeId | undefined {
    const node = inputs.get(pin);
    return node === undefined ? undefined : this.netlist.fanin(node, 0);
  }

  isRead({ outputs }: Block, pin: string): boolean {
    const node = outputs.get(pin);
    return node !== undefined && this.hasReaders(node);
  }

  hasReaders(node: NodeId): boolean {
    return this.netlist.fanoutCount(node) > 0 || [...this.enables.values()].includes(node);
  }

  connect(block: Block, pin: string, signal: NodeId): void {
    this.netlist.addBoxInput(block, pin, signal);
  }

  disconnect({ inputs }: Block, pin: string): void {
    const node = inputs.get(pin);
    if (node !== undefined) this.netlist.remove(node);
    inputs.delete(pin);
  }

  /** Lets all that reads `node`, the enables of ports included, read `signal`. */
  redirect(node: NodeId, signal: NodeId): void {
    this.netlist.redirect(node, signal);
    for (const [port, enable] of this.enables) if (enable === node) this.enables.set(port, signal);
  }

  /** Takes an output pin away, and lets its readers read `signal`. */
  bypass({ outputs }: Block, pin: string, signal: NodeId): void {
    const node = outputs.get(pin);
    if (node === undefined) return;
    this.redirect(node, signal);
    this.netlist.remove(node);
    outputs.delete(pin);
  }

  /** Gives a block an output pin that is a node already. If it has that pin, the two become one. */
  adopt(block: Block, pin: string, node: NodeId): void {
    this.bypass(block, pin, node);
    block.outputs.set(pin, node);
  }

  /** Nothing may read the block's outputs any more. */
  remove(block: Block): void {
    for (const node of [...block.inputs.values(), ...block.outputs.values()]) this.netlist.remove(node);
    this.blocks.delete(block);
  }

  removePort(port: NodeId): void {
    const { netlist } = this;
    const ports = netlist.kind(port) === Kind.Input ? netlist.inputs : netlist.outputs;
    ports.splice(ports.indexOf(port), 1);
    netlist.remove(port);
  }

  /** Puts the blocks back as boxes. */
  finish(): void {
    const { netlist } = this;
    for (const { inputs, outputs, ...header } of this.blocks) {
      const box = netlist.addBox(header);
      for (const [pin, node] of outputs) netlist.defineBoxOutput(node, box, pin);
      for (const [pin, node] of inputs) {
        netlist.addBoxInput(box, pin, netlist.fanin(node, 0));
        netlist.remove(node);
      }
    }
  }
}
