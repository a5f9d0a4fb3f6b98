import type { Netlist } from '../../netlist/netlist.ts';
import { Kind, RegisterPin } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { RetimingProblem } from '../problem.ts';

const UNSEEN = -1;
const OPEN = -2;

/** The movable registers, as chains that hang from a gate or a terminal: their root. */
export class RegisterChains {
  readonly registers: NodeId[] = [];
  private readonly roots: Int32Array;
  private readonly depths: Int32Array;
  private readonly netlist: Netlist;

  constructor(problem: RetimingProblem) {
    const netlist = (this.netlist = problem.netlist);
    this.roots = new Int32Array(netlist.nodeCount);
    this.depths = new Int32Array(netlist.nodeCount);
    const candidates = netlist.nodesOfKind(Kind.Register).filter((register) => !stays(problem, register));
    for (const register of candidates) this.depths[register] = UNSEEN;
    for (const register of candidates) this.follow(register);
  }

  rootOf(signal: NodeId): NodeId {
    return this.depths[signal] > 0 ? (this.roots[signal] as NodeId) : signal;
  }

  /** How many movable registers lie between the root and the signal, itself included. */
  depthOf(signal: NodeId): number {
    return this.depths[signal];
  }

  /** The register at `depth` on the way from the root to `signal`; at 0, the root. */
  at(signal: NodeId, depth: number): NodeId {
    let node = signal;
    while (this.depths[node] > depth) node = this.netlist.fanin(node, RegisterPin.Data);
    return node;
  }

  private follow(last: NodeId): void {
    const chain: NodeId[] = [];
    let node = last;
    for (; this.depths[node] === UNSEEN; node = this.netlist.fanin(node, RegisterPin.Data)) {
      this.depths[node] = OPEN;
      chain.push(node);
    }
    // A ring of registers has no root, so one of them stays.
    const ringRoot = this.depths[node] === OPEN ? node : undefined;
    if (ringRoot !== undefined) this.depths[ringRoot] = 0;
    for (const register of chain.reverse()) {
      if (register === ringRoot) continue;
      const data = this.netlist.fanin(register, RegisterPin.Data);
      this.roots[register] = this.rootOf(data);
      this.depths[register] = this.depths[data] + 1;
      this.registers.push(register);
    }
  }
}

export function isProtected({ netlist, protections }: RetimingProblem, node: NodeId): boolean {
  return protections?.nodes.has(node) || netlist.annotation(node)?.keep !== undefined;
}

export function isOnOtherClock({ netlist, clock }: RetimingProblem, node: NodeId): boolean {
  return clock !== undefined && netlist.isRegister(node) && netlist.fanin(node, RegisterPin.Clock) !== clock;
}

function stays(problem: RetimingProblem, register: NodeId): boolean {
  const { netlist, startDeadlinesPs, endDeadlinesPs } = problem;
  if (startDeadlinesPs?.has(register) || endDeadlinesPs?.has(register)) return true;
  return (
    netlist.fanoutCount(register) === 0 || isProtected(problem, register) || isOnOtherClock(problem, register)
  );
}
