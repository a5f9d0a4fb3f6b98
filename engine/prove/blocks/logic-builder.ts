import { AND, MUX, NOT, OR, XOR } from '../../netlist/logic-function.ts';
import type { Bit, LogicFunction } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';

/** The least significant bit first. */
export type Word = NodeId[];

/** When registers load. The reset is asynchronous, and to 0. */
export interface Clocked {
  clock: NodeId;
  fallingEdge: boolean;
  enable: NodeId;
  reset?: NodeId;
}

/** Adds logic to a netlist by the bit and by the word. */
export class LogicBuilder {
  constructor(readonly netlist: Netlist) {}

  not(a: NodeId): NodeId {
    return this.gate(NOT, [a]);
  }

  and(a: NodeId, b: NodeId): NodeId {
    if (a === FALSE || b === FALSE) return FALSE;
    return a === TRUE ? b : b === TRUE ? a : this.gate(AND, [a, b]);
  }

  or(a: NodeId, b: NodeId): NodeId {
    return a === FALSE ? b : b === FALSE ? a : this.gate(OR, [a, b]);
  }

  xor(a: NodeId, b: NodeId): NodeId {
    return a === FALSE ? b : b === FALSE ? a : this.gate(XOR, [a, b]);
  }

  mux(select: NodeId, low: NodeId, high: NodeId): NodeId {
    if (select === FALSE || low === high) return low;
    return select === TRUE ? high : this.gate(MUX, [select, low, high]);
  }

  /** It is the same logic with `a` and `b` swapped. */
  fullAdder(a: NodeId, b: NodeId, c: NodeId): { sum: NodeId; carry: NodeId } {
    const odd = this.xor(a, b);
    return { sum: this.xor(odd, c), carry: this.or(this.and(a, b), this.and(odd, c)) };
  }

  /** Of two words of one width. The last bit is the carry. */
  add(a: Word, b: Word, carryIn = FALSE): Word {
    let carry = carryIn;
    const sums = a.map((bit, place) => {
      const adder = this.fullAdder(bit, b[place], carry);
      carry = adder.carry;
      return adder.sum;
    });
    return [...sums, carry];
  }

  /** The one of `bits` that `address` names. */
  select(address: Word, bits: readonly NodeId[]): NodeId {
    const halve = (from: readonly NodeId[], select: NodeId): NodeId[] =>
      Array.from({ length: from.length / 2 }, (_, pair) =>
        this.mux(select, from[2 * pair], from[2 * pair + 1]),
      );
    return address.reduce(halve, bits)[0];
  }

  /** For each value, the signal that says that `address` has it while `enable` is true. */
  decode(address: Word, enable: NodeId): NodeId[] {
    const double = (lines: NodeId[], bit: NodeId): NodeId[] =>
      [this.not(bit), bit].flatMap((literal) => lines.map((line) => this.and(line, literal)));
    return address.reduce(double, [enable]);
  }

  /** A register that can never change is a constant. */
  register(data: NodeId, when: Clocked, initial: Bit = 0): NodeId {
    const start = initial ? TRUE : FALSE;
    const isNeverReset = initial === 0 || (when.reset ?? FALSE) === FALSE;
    if (isNeverReset && (when.enable === FALSE || data === start)) return start;
    return this.netlist.addRegister({ data, ...when, resetMode: 'async', resetValue: 0, initial });
  }

  /** Bits that load one signal share a register, so that a sign extension stays one. */
  registers(data: Word, when: Clocked): Word {
    const shared = new Map([...new Set(data)].map((bit) => [bit, this.register(bit, when)]));
    return data.map((bit) => shared.get(bit) ?? FALSE);
  }

  private gate(fn: LogicFunction, fanins: NodeId[]): NodeId {
    if (fanins.some((fanin) => fanin > TRUE)) return this.netlist.addGate(fn, fanins);
    return fn.evaluate(fanins) ? TRUE : FALSE;
  }
}
