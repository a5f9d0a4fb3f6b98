import { Netlist } from '../../../netlist/netlist.ts';
import { FALSE, NO_NODE } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import { present } from '../../../support/errors.ts';
import { GLOBAL_BUFFER } from '../cell-types.ts';
import type { Die } from '../parts.ts';
import type { Bel, BitDatabase } from './bit-database.ts';
import { whenOpen } from './cells.ts';
import type { Cell } from './cells.ts';
import type { Configuration } from './memory.ts';

const NO_WIRE = -1;
const GLOBAL_NETWORKS = 8;
const MOST_UNEXPLAINED_BITS = 1000;

/**
 * By die: the rows whose column buffers pass the global networks on, and the last row that each serves. From
 * Project IceStorm, which found none that matter on the 384.
 */
const COLUMN_BUFFERS: Record<string, Record<number, number>> = {
  '1k': { 4: 4, 5: 8, 12: 12, 13: 17 },
  '8k': { 8: 8, 9: 16, 24: 24, 25: 33 },
  '5k': { 4: 4, 5: 10, 14: 14, 15: 20, 26: 26, 27: 31 },
  u4k: { 4: 4, 5: 10, 16: 16, 17: 21 },
};

export function columnBufferRow({ name, ramColumns }: Die, x: number, y: number): number | undefined {
  const serving = Object.entries(COLUMN_BUFFERS[name] ?? {}).find(([, lastRow]) => y <= lastRow);
  // The 1k's RAM columns have theirs in the lower tile of each RAM.
  return (
    serving && (name === '1k' && ramColumns.includes(x) ? (Number(serving[0]) - 1) | 1 : Number(serving[0]))
  );
}

/** Follows a bitstream's wires to their drivers, and keeps account of the bits that have been given a meaning. */
export class Decoder {
  readonly netlist = new Netlist();
  readonly faults: string[] = [];
  readonly oddities: string[] = [];

  private readonly unexplained: Uint8Array;
  /** By wire: the wire that a closed switch feeds it from. */
  private readonly sources: Int32Array;
  /** By wire: the node of the cell that drives it. */
  private readonly drivers: Int32Array;
  private readonly isTapped: Uint8Array;
  /** The wires that take a global network from a column whose buffer is off. */
  private readonly starved = new Set<number>();

  constructor(
    readonly database: BitDatabase,
    readonly configuration: Configuration,
  ) {
    this.unexplained = configuration.bits.slice();
    this.sources = new Int32Array(database.wireCount).fill(NO_WIRE);
    this.drivers = new Int32Array(database.wireCount).fill(NO_NODE);
    this.isTapped = new Uint8Array(database.wireCount);
    const networks = this.connectGlobalNetworks();
    const switches = database.closedSwitches(
      configuration.bits,
      (address) => (this.unexplained[address] = 0),
    );
    for (const { source, target, x, y } of switches) {
      if (this.sources[target] !== NO_WIRE)
        this.faults.push(`wire ${database.wireName(target)} has two drivers`);
      this.sources[target] = source;
      this.isTapped[source] = 1;
      const network = networks.indexOf(source);
      if (network >= 0 && !this.reachesTile(network, x, y)) this.starved.add(target);
    }
    this.passOverColumnBuffers();
  }

  /** The number that these bits spell, the lowest first. */
  value(addresses: readonly number[]): number {
    let value = 0;
    addresses.forEach((address, weight) => {
      value |= this.configuration.bits[address] << weight;
      this.unexplained[address] = 0;
    });
    return value;
  }

  tileValue(x: number, y: number, name: string): number {
    return this.value(this.database.tileBits(x, y, name));
  }

  isConnected(wire: number): boolean {
    return this.sources[wire] !== NO_WIRE;
  }

  /** Counts a wire as read, where no switch shows it. */
  tap(wire: number): void {
    this.isTapped[wire] = 1;
  }

  /** Gives a node to each output that the cell `drives`, if its wire is read and has no driver so far. */
  declareCell(bel: Bel, drives: (pin: string) => boolean): Cell {
    const outputs = new Map<string, NodeId>();
    for (const [pin, wire] of this.database.wiresOf(bel).outputs) {
      if (!this.isTapped[wire] || this.drivers[wire] !== NO_NODE || this.isConnected(wire) || !drives(pin))
        continue;
      // An oscillator's two ways out carry one signal.
      const name = pin.replace(/_FABRIC$/, '');
      outputs.set(name, this.drive(wire, outputs.get(name) ?? this.netlist.declare()));
    }
    return { outputs, signal: (pin) => this.signal(this.database.wireOf(bel, pin), whenOpen(pin)) };
  }

  drive(wire: number, node: NodeId): NodeId {
    return (this.drivers[wire] = node);
  }

  /** What an input pin reads. With no switch closed to it, that is `open`. */
  signal(wire: number, open: NodeId = FALSE): NodeId {
    return this.isConnected(wire) || this.drivers[wire] !== NO_NODE ? this.drivenSignal(wire) : open;
  }

  /** What is on a wire that must have a driver. */
  drivenSignal(wire: number): NodeId {
    let root = wire;
    // Switches that form a ring drive nothing.
    for (
      let steps = 0;
      steps < this.sources.length && this.isConnected(root) && !this.starved.has(root);
      steps++
    )
      root = this.sources[root];
    if (this.drivers[root] !== NO_NODE) return this.drivers[root] as NodeId;
    const cause = this.starved.has(root) ? ', as a column buffer is off,' : '';
    this.faults.push(`the used input ${this.database.wireName(wire)} has no driver${cause}`);
    return FALSE;
  }

  /** Call it last. */
  noteUnexplainedBits(): void {
    const { unexplained, configuration } = this;
    const addresses: number[] = [];
    for (let at = unexplained.indexOf(1); at >= 0; at = unexplained.indexOf(1, at + 1)) addresses.push(at);
    if (addresses.length > MOST_UNEXPLAINED_BITS)
      this.faults.push(`${addresses.length} bits are set with no known meaning`);
    else
      for (const at of addresses)
        this.oddities.push(`${configuration.layout.describe(at)} is set with no known meaning`);
  }

  /** Gives the wire of each network. One that its pad does not drive is fed from the fabric. */
  private connectGlobalNetworks(): number[] {
    const { database } = this;
    const buffers = database.bels.filter(({ type }) => type === GLOBAL_BUFFER.type);
    return database.globals.map(({ buffer, padBit }) => {
      const bel = present(
        buffers.find(({ x, y }) => x === buffer.x && y === buffer.y),
        'the buffer of a global network',
      );
      const { inputs, outputs } = database.wiresOf(bel);
      const [[input], [network]] = [inputs.values(), outputs.values()];
      if (this.value([padBit]) === 0) this.sources[network] = input;
      return network;
    });
  }

  private reachesTile(network: number, x: number, y: number): boolean {
    const row = columnBufferRow(this.configuration.layout.die, x, y);
    return row === undefined || this.tileValue(x, row, `ColBufCtrl.glb_netwk_${network}`) === 1;
  }

  /** A column buffer that no tile needs only draws power, and most tiles have the bits but no buffer. */
  private passOverColumnBuffers(): void {
    const { layout } = this.configuration;
    const names = Array.from({ length: GLOBAL_NETWORKS }, (_, network) => `ColBufCtrl.glb_netwk_${network}`);
    for (const { x, y } of layout.positions()) for (const name of names) this.tileValue(x, y, name);
  }
}
