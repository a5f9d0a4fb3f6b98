// What a placed design and a bitstream are compared at. The logic tiles and the general routing are read from the
// bits. They meet all else at the interconnect tiles, whose wires to and from hard blocks stand for those blocks' pins.
import type { Netlist } from '../../../netlist/netlist.ts';
import type { NodeId } from '../../../netlist/types.ts';
import type { Settings, SitedBlock, SitedDesign } from '../../../prove/align/sited.ts';
import { connectGlobalReset, GLOBAL_RESET_OUTPUT } from '../global-reset.ts';
import { baseName, tileOfName } from '../routing/steps.ts';

export const CAVEAT =
  'The logic, its routing and the contents of RAM are compared. The settings of pads, PLLs and other hard blocks, ' +
  'and the wires among them, are compared only between two bitstreams.';

/** A design under construction. Wires are named as in nextpnr's `ROUTING`. */
export class Boundary {
  readonly design: SitedDesign;

  constructor(die: string, netlist: Netlist, isBitstream: boolean) {
    const [logic, pins, blocks] = [new Map(), new Map(), new Map()];
    this.design = { die, netlist, logic, pins, blocks, faults: [], oddities: [], isBitstream };
  }

  block(site: string, type: string, settings: Settings = {}): SitedBlock {
    const block = this.design.blocks.get(site) ?? {
      type,
      settings,
      inputs: new Map(),
      outputs: new Map(),
      isPassive: true,
    };
    this.design.blocks.set(site, block);
    return block;
  }

  connect(block: SitedBlock, pin: string, signal: NodeId): void {
    block.inputs.set(pin, signal);
    block.settings[`pin ${pin}`] = 'connected';
    block.isPassive = false;
  }

  output({ outputs }: SitedBlock, pin: string): NodeId {
    const node = outputs.get(pin) ?? this.design.netlist.declare();
    outputs.set(pin, node);
    return node;
  }

  /** A wire that leads from the general routing to a hard block. */
  enter(wire: string, signal: NodeId): void {
    this.connect(this.block(tileOfName(wire), 'interconnect tile'), baseName(wire), signal);
  }

  /** A wire that comes from a hard block, or by which a clock buffer drives a quadrant's global network. */
  exit(wire: string): NodeId {
    return this.output(this.block(tileOfName(wire), 'interconnect tile'), baseName(wire));
  }

  addMemory(id: number, words: ArrayLike<number>): void {
    const rows = Array.from({ length: words.length / MEMORY_ROW }, (_, row) => [
      `the row from word ${row * MEMORY_ROW}`,
      Array.from({ length: MEMORY_ROW }, (_, word) => words[row * MEMORY_ROW + word].toString(16)).join(' '),
    ]);
    this.block(`number ${id}`, 'the block RAM', Object.fromEntries(rows) as Settings).isPassive = false;
  }

  addGlobalReset(registers: readonly NodeId[]): void {
    const block = this.block('the whole die', 'the global reset');
    block.isPassive = false;
    connectGlobalReset(this.design.netlist, registers, this.output(block, GLOBAL_RESET_OUTPUT));
  }
}

const MEMORY_ROW = 8;
