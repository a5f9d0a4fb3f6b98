// For the claim in which an x of the first netlist may be anything: three-valued logic, built into a copy of it.
import { BUFFER, LogicFunction, MUX } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, RegisterPin, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';

/** A gate takes twice the logic for each pin that may be x. */
const MOST_UNKNOWN_PINS = 8;

/** A multiplexer with an unknown select is known only if both its inputs are, and agree. */
const EITHER_OR_UNLIKE = LogicFunction.of(4, (lowIsX, highIsX, low, high) => lowIsX | highIsX | (low ^ high));

/** A signal, and the flag that is true while it is x. Its value then has no effect on any signal that is known. */
interface Ternary {
  value: NodeId;
  flag: NodeId;
}

export class Unknowns {
  readonly netlist: Netlist;
  /** For each gate and register that an x can reach. That of a register is a register. */
  readonly flags = new Map<NodeId, NodeId>();

  constructor(private readonly source: Netlist) {
    const netlist = (this.netlist = source.clone());
    const holdsValue = (node: NodeId): boolean => source.isGate(node) || source.isRegister(node);
    const reached = new Set(readersOfX(source).filter(holdsValue));
    for (const node of reached) {
      this.flags.set(node, netlist.declare());
      for (const edge of source.fanouts(node))
        if (holdsValue(source.sink(edge))) reached.add(source.sink(edge));
    }
    for (const [node, flag] of this.flags) {
      if (source.isGate(node))
        netlist.defineGate(flag, BUFFER, [this.evaluate(node, source.fanins(node), 0).flag]);
      else this.defineRegisterFlag(node, flag);
    }
  }

  /** The signal that is true while the pin reads x. */
  flagAt(node: NodeId, pin: number): NodeId {
    const fanin = this.source.fanin(node, pin);
    const isX = fanin === FALSE && this.source.annotation(node)?.undefinedPins?.includes(pin);
    return isX ? TRUE : (this.flags.get(fanin) ?? FALSE);
  }

  /** Shannon's expansion on the pins from `first` on that may be x, which is exact. */
  private evaluate(gate: NodeId, fanins: readonly NodeId[], first: number): Ternary {
    const fn = this.source.functionOf(gate);
    const open = [...fanins.keys()].filter(
      (pin) => pin >= first && fn.dependsOn(pin) && this.flagAt(gate, pin) !== FALSE,
    );
    if (open.length === 0) return { value: this.netlist.addGate(fn, fanins), flag: FALSE };
    if (open.length > MOST_UNKNOWN_PINS) throw this.refusal(gate, 'too many inputs of this gate');
    const [low, high] = [FALSE, TRUE].map((bit) =>
      this.evaluate(gate, fanins.with(open[0], bit), open[0] + 1),
    );
    return this.mux(this.at(gate, open[0]), low, high);
  }

  private defineRegisterFlag(node: NodeId, flag: NodeId): void {
    const { clock, fallingEdge, reset, resetMode, resetValue } = this.source.register(node);
    const isAsync = resetMode === 'async';
    if (
      this.flagAt(node, RegisterPin.Clock) !== FALSE ||
      (isAsync && this.flagAt(node, RegisterPin.Reset) !== FALSE)
    )
      throw this.refusal(node, "this register's clock or asynchronous reset");
    const resetIn = (mode: string, other: Ternary): Ternary =>
      resetMode === mode
        ? this.mux(this.at(node, RegisterPin.Reset), other, { value: resetValue ? TRUE : FALSE, flag: FALSE })
        : other;
    const loaded = resetIn('sync-enabled', this.at(node, RegisterPin.Data));
    const next = resetIn('sync', this.mux(this.at(node, RegisterPin.Enable), { value: node, flag }, loaded));
    const controls = { clock, fallingEdge, reset: isAsync ? reset : FALSE, resetMode };
    this.netlist.defineRegister(flag, { ...controls, data: next.flag, resetValue: 0, initial: 0 });
  }

  private at(node: NodeId, pin: number): Ternary {
    return { value: this.source.fanin(node, pin), flag: this.flagAt(node, pin) };
  }

  private mux(select: Ternary, low: Ternary, high: Ternary): Ternary {
    const { netlist } = this;
    const ifKnown = netlist.addGate(MUX, [select.value, low.flag, high.flag]);
    const ifUnknown = netlist.addGate(EITHER_OR_UNLIKE, [low.flag, high.flag, low.value, high.value]);
    return {
      value: netlist.addGate(MUX, [select.value, low.value, high.value]),
      flag: netlist.addGate(MUX, [select.flag, ifKnown, ifUnknown]),
    };
  }

  private refusal(node: NodeId, what: string): InputError {
    const where = { place: `signal "${this.source.nameOf(node)}"` };
    return new InputError(
      where,
      `an x can reach ${what}`,
      'Give it a value there, or compare without --dont-care',
    );
  }
}

/** The nodes with a pin that the file leaves undriven or gives an x. */
export function readersOfX(netlist: Netlist): NodeId[] {
  const sinks = netlist.fanouts(FALSE).map((edge) => netlist.sink(edge));
  return [...new Set(sinks)].filter((node) => netlist.annotation(node)?.undefinedPins).sort((a, b) => a - b);
}
