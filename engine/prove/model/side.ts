import { NO_LITERAL, ONE, ZERO } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import { buildFunction } from '../../logic/aig/logic.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, Kind, TRUE } from '../../netlist/types.ts';
import type { NodeId, Register } from '../../netlist/types.ts';
import { assert } from '../../support/errors.ts';
import { hasAsyncReset } from './evaluation-order.ts';

export interface SideRegister extends Register {
  node: NodeId;
  /** What it stores. Its output differs from this while an asynchronous reset is active. */
  state: Literal;
  tick: Literal;
}

/** One netlist's half of the product machine. */
export class Side {
  /** By netlist node. */
  readonly literals: Int32Array;
  readonly registers: SideRegister[];

  /** `order` lists the gates, and those registers whose output follows their reset at once. */
  constructor(
    private readonly aig: Aig,
    readonly netlist: Netlist,
    readonly order: readonly NodeId[],
  ) {
    this.literals = new Int32Array(netlist.nodeCount).fill(NO_LITERAL);
    this.literals[FALSE] = ZERO;
    this.literals[TRUE] = ONE;
    this.registers = netlist.nodesOfKind(Kind.Register).map((node) => {
      const register = netlist.register(node);
      const state = (this.literals[node] = aig.addRegister() ^ (register.initial === 1 ? 1 : 0));
      return Object.assign(register, { node, state, tick: ZERO });
    });
  }

  literal(node: NodeId): Literal {
    assert(this.literals[node] >= 0, 'every signal that is read has a driver');
    return this.literals[node];
  }

  /** The literal that rises where the register is clocked. */
  clockSignal({ clock, fallingEdge }: Register): Literal {
    return this.literal(clock) ^ (fallingEdge ? 1 : 0);
  }

  /** Needs the literals of the inputs and box outputs. */
  buildLogic(): void {
    const { aig, netlist, literals } = this;
    for (const node of this.order) {
      if (netlist.isGate(node)) literals[node] = this.buildGate(node);
      else {
        const { reset, resetValue } = netlist.register(node);
        literals[node] = aig.mux(this.literal(reset), literals[node], resetValue);
      }
    }
  }

  connectRegisters(ticks: ReadonlyMap<Literal, Literal>): void {
    for (const register of this.registers) {
      register.tick = ticks.get(this.clockSignal(register)) ?? NO_LITERAL;
      assert(register.tick >= 0, 'every clock has a tick');
      const clocked = this.aig.mux(register.tick, register.state, this.stateAfterEdge(register));
      const reset = hasAsyncReset(register) ? this.literal(register.reset) : ZERO;
      this.aig.setNext(register.state, this.aig.mux(reset, clocked, register.resetValue));
    }
  }

  /** What the register stores after its clock edge, an asynchronous reset aside. */
  stateAfterEdge({ state, data, enable, reset, resetMode, resetValue }: SideRegister): Literal {
    const resetIn = (mode: string, value: Literal): Literal =>
      resetMode === mode ? this.aig.mux(this.literal(reset), value, resetValue) : value;
    return resetIn(
      'sync',
      this.aig.mux(this.literal(enable), state, resetIn('sync-enabled', this.literal(data))),
    );
  }

  /** Pins go in the order of their signals' names, which a router's permutation of a LUT's pins leaves alone. */
  private buildGate(gate: NodeId): Literal {
    const { netlist } = this;
    const fn = netlist.functionOf(gate);
    const fanins = netlist.fanins(gate);
    const literals = fanins.map((fanin, pin) => (fn.dependsOn(pin) ? this.literal(fanin) : ZERO));
    const pins = fanins.map((_, pin) => pin);
    if (fn.arity > 2) pins.sort((p, q) => compareText(netlist.nameOf(fanins[p]), netlist.nameOf(fanins[q])));
    return buildFunction(this.aig, fn, literals, pins);
  }
}

const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
