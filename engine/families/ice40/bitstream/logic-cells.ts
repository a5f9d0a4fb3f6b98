// The LUT, the carry logic and the register of every logic cell, with the pins in their physical order.
import { LogicFunction, MAJORITY } from '../../../netlist/logic-function.ts';
import { FALSE, TRUE } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import { Role } from '../../../place/placement.ts';
import { LOGIC_CELL, LUT_INPUTS } from '../cell-types.ts';
import type { Bel } from './bit-database.ts';
import { logicKey } from './cells.ts';
import type { Decoder } from './decoder.ts';

const CELL_ENTRIES = Array.from({ length: 8 }, (_, slot) => `LC_${slot}`);
/** Which of a cell's 20 bits holds each row of its table, and its other settings. From Project IceStorm. */
const TABLE_BITS = [4, 14, 15, 5, 6, 16, 17, 7, 3, 13, 12, 2, 1, 11, 10, 0];
const CARRY_ENABLE = 1 << 8;
const DFF_ENABLE = 1 << 9;
const SET_NORESET = 1 << 18;
const ASYNC_SR = 1 << 19;

export const cellBitsOf = (table: number): number =>
  TABLE_BITS.reduce((bits, bit, row) => bits | (((table >> row) & 1) << bit), 0);

const tableOf = (cellBits: number): number =>
  TABLE_BITS.reduce((table, bit, row) => table | (((cellBits >> bit) & 1) << row), 0);

interface LogicCell {
  bel: Bel;
  bits: number;
  lut: NodeId;
  register?: NodeId;
  carry?: NodeId;
}

export class LogicCells {
  /** By `logicKey`. */
  readonly nodes = new Map<string, NodeId>();
  private readonly cells: LogicCell[] = [];

  /** Declares the cells' outputs. */
  constructor(private readonly decoder: Decoder) {
    for (const bel of decoder.database.bels) if (bel.type === LOGIC_CELL) this.declare(bel);
  }

  /** Call it once every cell of the die has declared its outputs. */
  connect(): void {
    for (const cell of this.cells) {
      this.connectLut(cell);
      if (cell.register !== undefined) this.connectRegister(cell, cell.register);
    }
    // From the top down, since a carry that nothing reads may lack its input.
    for (const { bel, carry } of this.cells.toSorted((a, b) => b.bel.y - a.bel.y || b.bel.z - a.bel.z))
      if (carry !== undefined && this.decoder.netlist.fanoutCount(carry) > 0) this.connectCarry(bel, carry);
  }

  /** A cell with no bit set puts out 0. */
  private declare(bel: Bel): void {
    const { decoder } = this;
    const bits = decoder.tileValue(bel.x, bel.y, CELL_ENTRIES[bel.z]);
    const lut = bits === 0 ? FALSE : this.node(bel, Role.Lut, bits & DFF_ENABLE ? '$lut' : '');
    const register = bits & DFF_ENABLE ? this.node(bel, Role.Register, '') : undefined;
    const carry = bits & CARRY_ENABLE ? this.node(bel, Role.Carry, '$carry') : undefined;
    decoder.drive(this.wire(bel, 'O'), register ?? lut);
    if (bel.z < CELL_ENTRIES.length - 1) decoder.drive(this.wire(bel, 'LO'), lut);
    if (carry !== undefined) decoder.drive(this.wire(bel, 'COUT'), carry);
    if (bits !== 0) this.cells.push({ bel, bits, lut, register, carry });
    if (bel.z === 0) this.declareTile(bel);
  }

  private node({ site }: Bel, role: Role, suffix: string): NodeId {
    const node = this.decoder.netlist.declare(site + suffix);
    this.nodes.set(logicKey(site, role), node);
    return node;
  }

  /** A tile's chain starts with a constant, unless a switch brings the carry from the tile below. */
  private declareTile(first: Bel): void {
    const { decoder } = this;
    const carryIn = this.wire(first, 'CIN');
    if (!decoder.isConnected(carryIn))
      decoder.drive(carryIn, decoder.tileValue(first.x, first.y, 'CarryInSet') ? TRUE : FALSE);
    // The edge of a clock that no register has is of no account.
    decoder.tileValue(first.x, first.y, 'NegClk');
  }

  private connectLut({ bel, bits, lut }: LogicCell): void {
    const table = LogicFunction.fromTable(LUT_INPUTS.length, tableOf(bits));
    const pins = LUT_INPUTS.map((_, pin) => (table.dependsOn(pin) ? this.lutSignal(bel, pin) : FALSE));
    this.decoder.netlist.defineGate(lut, table, pins);
  }

  private connectCarry(bel: Bel, carry: NodeId): void {
    const [first, second] = [this.lutSignal(bel, 1), this.lutSignal(bel, 2)];
    const carryIn = first === second ? FALSE : this.decoder.drivenSignal(this.wire(bel, 'CIN'));
    this.decoder.netlist.defineGate(carry, MAJORITY, [first, second, carryIn]);
  }

  private connectRegister({ bel, bits, lut }: LogicCell, register: NodeId): void {
    const { decoder } = this;
    const reset = decoder.signal(this.wire(bel, 'SR'));
    decoder.netlist.defineRegister(register, {
      data: lut,
      clock: decoder.signal(this.wire(bel, 'CLK')),
      fallingEdge: decoder.tileValue(bel.x, bel.y, 'NegClk') === 1,
      enable: decoder.signal(this.wire(bel, 'CEN'), TRUE),
      reset,
      resetMode: bits & ASYNC_SR && reset !== FALSE ? 'async' : 'sync-enabled',
      resetValue: bits & SET_NORESET ? 1 : 0,
    });
  }

  private lutSignal(bel: Bel, pin: number): NodeId {
    return this.decoder.signal(this.decoder.database.physicalPin(this.wire(bel, LUT_INPUTS[pin]), pin));
  }

  private wire(bel: Bel, pin: string): number {
    return this.decoder.database.wireOf(bel, pin);
  }
}
