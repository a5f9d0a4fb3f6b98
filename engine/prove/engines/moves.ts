import { NO_LITERAL, nodeOf, ZERO } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import { BUFFER } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { RegisterPin } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { UnionFind } from '../../support/union-find.ts';
import type { Engine } from '../engine.ts';
import type { Both } from '../model/pairing.ts';
import type { Problem } from '../problem.ts';
import { proveEqualities } from './correspondence.ts';

/**
 * For a netlist and its plain retiming: the same gates, with registers moved across them. The lags say which
 * signal equals which, so each has one candidate and nothing is left to refine. A wrong guess fails the induction.
 */
export const moves: Engine = {
  name: 'moves',
  attempt(problem, context) {
    if (!problem.origin) return { kind: 'nothing', isFinal: true };
    const { netlists, literals, comparedNodes } = problem.origin;
    context.budget.spend(problem.aig.size);
    const witness = problem.aig.clone();
    const pairs = new Pairing(netlists, literals, new Future(witness, problem)).pairsFrom(comparedNodes);
    if (!pairs) return { kind: 'nothing', isFinal: true };

    const groups = new UnionFind(witness.size);
    const isPaired = new Uint8Array(witness.size);
    for (const [a, b] of pairs) {
      groups.join(nodeOf(a), nodeOf(b));
      isPaired[nodeOf(a)] = isPaired[nodeOf(b)] = 1;
    }
    // Targets are compared with the constant, and so is whatever must equal one.
    for (const target of problem.targets) groups.join(nodeOf(ZERO), nodeOf(target));
    const groupOf = (node: number): number => (isPaired[node] || node === 0 ? groups.find(node) : -1);
    const finding = proveEqualities('moves', problem, witness, { depth: 1, groupOf }, context);
    return finding.kind === 'nothing' ? { kind: 'nothing', isFinal: true } : finding;
  },
};

/** A gate or a start of paths, and the registers behind it in their order. */
interface Chain {
  root: NodeId;
  registers: NodeId[];
}

/** Walks back through both netlists in step. */
class Pairing {
  private readonly pairs: Both<Literal>[] = [];
  private readonly pending: { signals: Both<NodeId>; readerLag: number }[] = [];
  /** By gate of the first netlist: its lag in the second. */
  private readonly lags = new Map<NodeId, number>();

  constructor(
    private readonly netlists: Both<Netlist>,
    private readonly literals: Both<Int32Array>,
    private readonly future: Future,
  ) {}

  /** Signals that should be equal in every cycle; undefined unless the gates are alike and some were crossed. */
  pairsFrom(ends: readonly Both<NodeId>[]): Both<Literal>[] | undefined {
    for (const signals of ends) this.pending.push({ signals, readerLag: 0 });
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      const [a, b] = next.signals.map((signal, side) => chainOf(this.netlists[side], signal));
      const lag = next.readerLag + a.registers.length - b.registers.length;
      if (!this.pairRoots(a.root, b.root, lag)) return undefined;
      this.pairRegisters(a, b, lag);
    }
    const isRetimed = [...this.lags.values()].some((lag) => lag !== 0);
    return isRetimed && this.pairs.every((pair) => !pair.includes(NO_LITERAL)) ? this.pairs : undefined;
  }

  private pairRoots(a: NodeId, b: NodeId, lag: number): boolean {
    const [first, second] = this.netlists;
    const [own, other] = [this.literals[0][a], this.literals[1][b]];
    if (own === other) return lag === 0 || nodeOf(own) === 0 || first.isGate(a);
    if (!first.isGate(a) || !second.isGate(b)) return false;
    if (this.lags.has(a)) return this.lags.get(a) === lag;
    const fn = first.functionOf(a);
    if (fn.arity !== second.faninCount(b) || fn.table !== second.functionOf(b).table) return false;
    this.lags.set(a, lag);
    this.pairs.push([this.future.of(own, -lag), this.future.of(other, lag)]);
    for (let pin = 0; pin < fn.arity; pin++)
      if (fn.dependsOn(pin))
        this.pending.push({ signals: [first.fanin(a, pin), second.fanin(b, pin)], readerLag: lag });
    return true;
  }

  /** A register that a move has taken, or made, holds what the gate on the other side is about to give. */
  private pairRegisters(a: Chain, b: Chain, lag: number): void {
    const [ahead, behind, side] = lag >= 0 ? [a, b, 0] : [b, a, 1];
    const [own, other] = [this.literals[side], this.literals[1 - side]];
    ahead.registers.forEach((register, index) => {
      const cycles = Math.abs(lag) - index - 1;
      const partner = behind.registers.at(Math.max(0, -cycles - 1));
      if (cycles >= 0) this.pairs.push([own[register], this.future.of(other[behind.root], cycles)]);
      else if (partner !== undefined) this.pairTwins(side === 0 ? [register, partner] : [partner, register]);
    });
  }

  private pairTwins(registers: Both<NodeId>): void {
    const [first, second] = this.netlists;
    this.pairs.push([this.literals[0][registers[0]], this.literals[1][registers[1]]]);
    if (this.lags.has(registers[0])) return;
    this.lags.set(registers[0], 0);
    for (const pin of [RegisterPin.Enable, RegisterPin.Reset])
      this.pending.push({
        signals: [first.fanin(registers[0], pin), second.fanin(registers[1], pin)],
        readerLag: 0,
      });
  }
}

/** Buffers are looked through, since writers add them. A ring of registers ends at the one that closes it. */
function chainOf(netlist: Netlist, signal: NodeId): Chain {
  const registers = new Set<NodeId>();
  const isPassed = (node: NodeId): boolean =>
    netlist.isGate(node)
      ? netlist.functionOf(node) === BUFFER
      : netlist.isRegister(node) && !registers.has(node);
  let root = signal;
  for (; isPassed(root); root = netlist.fanin(root, 0)) if (netlist.isRegister(root)) registers.add(root);
  return { root, registers: [...registers].reverse() };
}

/** Builds the value that a signal will have once the registers before it have loaded. */
class Future {
  private readonly next = new Map<number, Literal>([[nodeOf(ZERO), ZERO]]);

  constructor(
    private readonly aig: Aig,
    { registers }: Problem,
  ) {
    for (const { output, data } of registers)
      if (output >= 0 && data >= 0) this.next.set(nodeOf(output), data ^ (output & 1));
  }

  /** `NO_LITERAL` where that depends on inputs to come. */
  of(literal: Literal, loads: number): Literal {
    let value = literal;
    for (let load = 0; load < loads && value >= 0; load++) value = this.afterLoad(value);
    return value;
  }

  private afterLoad(literal: Literal): Literal {
    const { aig, next } = this;
    const known = (signal: Literal): Literal => {
      const value = next.get(nodeOf(signal));
      return value === undefined ? NO_LITERAL : value ^ (signal & 1);
    };
    for (const stack = [nodeOf(literal)]; stack.length > 0;) {
      const node = stack[stack.length - 1];
      if (next.has(node)) stack.pop();
      else if (!aig.isGate(node)) return NO_LITERAL;
      else {
        const fanins = [aig.left[node], aig.right[node]];
        const open = fanins.find((fanin) => known(fanin) < 0);
        if (open === undefined) next.set(node, aig.and(known(fanins[0]), known(fanins[1])));
        else stack.push(nodeOf(open));
      }
    }
    return known(literal);
  }
}
