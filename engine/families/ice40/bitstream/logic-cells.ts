// The LUT, the carry logic and the register of every logic cell, with the pins in their physical order.
import { essenceOf } from '../../../netlist/essence.ts';
import { LogicFunction, MAJORITY } from '../../../netlist/logic-function.ts';
import { FALSE, TRUE } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import { Role } from '../../../place/placement.ts';
import { present } from '../../../support/errors.ts';
import { LOGIC_CELL, LUT_INPUTS } from '../cell-types.ts';
import type { Bel } from './bit-database.ts';
import { logicKey } from './cells.ts';
import type { Decoder } from './decoder.ts';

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

interface LogicCell extends Bel {
  bits: number;
  inputs: Map<string, number>;
  lut: NodeId;
  register?: NodeId;
  carry?: NodeId;
}

export class LogicCells {
  /** By `logicKey`. */
  readonly nodes = new Map<string, NodeId>();
  private readonly cells: LogicCell[] = [];

  /** Declares the cells' outputs. A cell with no bit set puts out 0. */
  constructor(private readonly decoder: Decoder) {
    const { database, netlist } = decoder;
    for (const bel of database.bels.filter(({ type }) => type === LOGIC_CELL)) {
      const bits = decoder.tileValue(bel.x, bel.y, `LC_${bel.z}`);
      const declare = (role: Role, suffix: string): NodeId => {
        const node = netlist.declare(bel.site + suffix);
        this.nodes.set(logicKey(bel.site, role), node);
        return node;
      };
      const lut = bits === 0 ? FALSE : declare(Role.Lut, bits & DFF_ENABLE ? '$lut' : '');
      const register = bits & DFF_ENABLE ? declare(Role.Register, '') : undefined;
      const carry = bits & CARRY_ENABLE ? declare(Role.Carry, '$carry') : undefined;
      const { inputs, outputs } = database.wiresOf(bel);
      for (const [pin, wire] of outputs) {
        const node = pin === 'COUT' ? carry : pin === 'O' ? (register ?? lut) : lut;
        if (node !== undefined) decoder.drive(wire, node);
      }
      if (bel.z === 0) this.setCarryIn(bel, present(inputs.get('CIN'), 'a carry input'));
      // The edge of a clock that no register has is of no account.
      if (bel.z === 0) decoder.tileValue(bel.x, bel.y, 'NegClk');
      if (bits !== 0) this.cells.push({ ...bel, bits, inputs, lut, register, carry });
    }
  }

  /** Call it once every cell of the die has declared its outputs. */
  connect(): void {
    for (const cell of this.cells) {
      this.connectLut(cell);
      if (cell.register !== undefined) this.connectRegister(cell, cell.register);
    }
    // From the top down, since a carry that nothing reads may lack its input.
    for (const cell of this.cells.toSorted((a, b) => b.y - a.y || b.z - a.z)) {
      const { carry } = cell;
      if (carry === undefined || this.decoder.netlist.fanoutCount(carry) === 0) continue;
      const [first, second] = [1, 2].map((pin) => this.decoder.signal(this.lutWire(cell, pin)));
      const needsCarryIn = first !== second;
      const carryIn = needsCarryIn ? this.decoder.drivenSignal(this.wire(cell, 'CIN')) : FALSE;
      this.decoder.netlist.defineGate(carry, MAJORITY, [first, second, carryIn]);
    }
  }

  /** A tile's chain starts with a constant, unless a switch brings the carry from the tile below. */
  private setCarryIn({ x, y }: Bel, wire: number): void {
    const { decoder } = this;
    if (!decoder.isConnected(wire)) decoder.drive(wire, decoder.tileValue(x, y, 'CarryInSet') ? TRUE : FALSE);
  }

  private connectLut(cell: LogicCell): void {
    const { decoder } = this;
    const table = LogicFunction.fromTable(LUT_INPUTS.length, tableOf(cell.bits));
    const pins = LUT_INPUTS.map((_, pin) =>
      table.dependsOn(pin) ? decoder.signal(this.lutWire(cell, pin)) : FALSE,
    );
    const { fn, fanins } = essenceOf(table, pins);
    decoder.netlist.defineGate(cell.lut, fn, fanins);
  }

  private connectRegister(cell: LogicCell, register: NodeId): void {
    const { decoder } = this;
    const reset = decoder.signal(this.wire(cell, 'SR'));
    decoder.netlist.defineRegister(register, {
      data: cell.lut,
      clock: decoder.signal(this.wire(cell, 'CLK')),
      fallingEdge: decoder.tileValue(cell.x, cell.y, 'NegClk') === 1,
      enable: decoder.signal(this.wire(cell, 'CEN'), TRUE),
      reset,
      resetMode: cell.bits & ASYNC_SR && reset !== FALSE ? 'async' : 'sync-enabled',
      resetValue: cell.bits & SET_NORESET ? 1 : 0,
    });
  }

  private lutWire(cell: LogicCell, pin: number): number {
    return this.decoder.database.physicalPin(this.wire(cell, LUT_INPUTS[pin]), pin);
  }

  private wire({ inputs }: LogicCell, pin: string): number {
    return present(inputs.get(pin), 'the pin of a logic cell');
  }
}
