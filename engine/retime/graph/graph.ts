import type { Netlist } from '../../netlist/netlist.ts';
import { gateOrder } from '../../netlist/order.ts';
import { isConstant } from '../../netlist/pins.ts';
import { Kind, NO_EDGE, RegisterPin } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import type { DirectionName, Lags, RetimingProblem } from '../problem.ts';
import { isProtected, RegisterChains } from './chains.ts';

/** The one vertex that stands for all terminals. Its lag is 0. Every other vertex is a gate, under its node id. */
export const HOST = 0;

/** The edges of vertex v are `edges[first[v]]` up to, but not including, `edges[first[v + 1]]`. */
export interface Adjacency {
  first: Int32Array;
  edges: Int32Array;
}

/**
 * The graph as a move in one direction sees it: a move takes a register from each outgoing edge of a
 * vertex and puts one on each incoming edge. Forward is backward with every edge reversed, so each
 * algorithm is written once.
 */
export interface Direction {
  name: DirectionName;
  /** What a move adds to the lag. */
  sign: 1 | -1;
  from: Int32Array;
  to: Int32Array;
  incoming: Adjacency;
  outgoing: Adjacency;
  /** The gates, each after those that reach it over edges of weight 0, and by vertex its place among them. */
  order: Int32Array;
  ranks: Int32Array;
}

/** Leiserson and Saxe's graph: gates are vertices, and movable registers are weights on the edges between them. */
export class RetimingGraph {
  readonly netlist: Netlist;
  readonly chains: RegisterChains;
  readonly vertexCount: number;
  /** The gates that are vertices, each after those that it reads. Constants and unread logic are left out. */
  readonly gates: NodeId[];
  readonly tails: Int32Array;
  readonly heads: Int32Array;
  readonly weights: Int32Array;
  /** The netlist's edge at the head of each edge; `NO_EDGE` for the ties that hold a group together. */
  readonly connections: Int32Array;
  /** Edges with one number here share their registers. The numbers are node ids. */
  readonly nets: Int32Array;
  /** Connections whose value nothing observes: pins that a gate ignores, and those of unread gates. */
  readonly idleConnections: EdgeId[] = [];
  readonly backward: Direction;
  readonly forward: Direction;

  private readonly isVertex: Uint8Array;
  private readonly otherRegisterCount: number;

  constructor(readonly problem: RetimingProblem) {
    const netlist = (this.netlist = problem.netlist);
    this.vertexCount = netlist.nodeCount;
    this.chains = new RegisterChains(problem);
    this.isVertex = new Uint8Array(netlist.nodeCount);
    const connections = this.findConnections();
    this.gates = connections.gates;
    const ties = this.findTies();
    const edgeCount = connections.edges.length + ties.length;
    this.connections = new Int32Array(edgeCount).fill(NO_EDGE);
    this.connections.set(connections.edges);
    [this.tails, this.heads, this.weights, this.nets] = [0, 1, 2, 3].map(() => new Int32Array(edgeCount));
    this.fillEdges(connections.edges.length, ties);

    const [fanins, fanouts] = [this.heads, this.tails].map((ends) => adjacency(ends, this.vertexCount));
    const order = new Int32Array(this.gates);
    this.backward = {
      name: 'backward',
      sign: 1,
      from: this.tails,
      to: this.heads,
      incoming: fanins,
      outgoing: fanouts,
      ...this.ranked(order),
    };
    this.forward = {
      name: 'forward',
      sign: -1,
      from: this.heads,
      to: this.tails,
      incoming: fanouts,
      outgoing: fanins,
      ...this.ranked(order.toReversed()),
    };
    this.otherRegisterCount =
      netlist.nodesOfKind(Kind.Register).length - this.sharedRegisterCount(this.weights);
  }

  get edgeCount(): number {
    return this.tails.length;
  }

  opposite(direction: Direction): Direction {
    return direction === this.forward ? this.backward : this.forward;
  }

  vertexOf(node: NodeId): number {
    return this.isVertex[node] ? node : HOST;
  }

  isTie(edge: number): boolean {
    return this.connections[edge] === NO_EDGE;
  }

  /** The signal at the head of the edge: its last register, or its root if it has none. */
  signalOf(edge: number): NodeId {
    return this.netlist.source(this.connections[edge] as EdgeId);
  }

  /** The register on the edge that the `step`th move of its `from` vertex takes, for a step up to the weight. */
  registerTaken(direction: Direction, edge: number, step: number): NodeId {
    return this.chains.at(this.signalOf(edge), direction.sign > 0 ? step : this.weights[edge] + 1 - step);
  }

  /** The netlist's registers with these weights, if initial values let all that can be shared be shared. */
  registerCount(weights: Int32Array): number {
    return this.otherRegisterCount + this.sharedRegisterCount(weights);
  }

  /** By net: the registers that its edges share. */
  netWeights(weights: Int32Array): Int32Array {
    const { nets } = this;
    const most = new Int32Array(this.vertexCount);
    for (let edge = 0; edge < nets.length; edge++)
      if (weights[edge] > most[nets[edge]]) most[nets[edge]] = weights[edge];
    return most;
  }

  private ranked(order: Int32Array): Pick<Direction, 'order' | 'ranks'> {
    const ranks = new Int32Array(this.vertexCount);
    for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
    return { order, ranks };
  }

  private sharedRegisterCount(weights: Int32Array): number {
    let count = 0;
    const netWeights = this.netWeights(weights);
    for (let net = 0; net < netWeights.length; net++) count += netWeights[net];
    return count;
  }

  /** Walks back from the terminals, so that a gate is known to be read before its own pins are taken. */
  private findConnections(): { edges: Int32Array; gates: NodeId[] } {
    const { netlist, chains, isVertex } = this;
    const isEdge = new Uint8Array(netlist.edgeCount);
    const pending: NodeId[] = [];
    const read = (node: NodeId): void => {
      if (isVertex[node] || !netlist.isGate(node) || isConstant(netlist, node)) return;
      isVertex[node] = 1;
      pending.push(node);
    };
    const connect = (edge: EdgeId): void => {
      const source = netlist.source(edge);
      if (isConstant(netlist, source)) return;
      isEdge[edge] = 1;
      read(chains.rootOf(source));
    };
    for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
      if (netlist.isGate(node)) {
        if (isProtected(this.problem, node)) read(node);
        continue;
      }
      // The controls of a movable register are terminals too: they must keep their cycle.
      const firstPin = chains.depthOf(node) > 0 ? RegisterPin.Data + 1 : 0;
      for (let pin = firstPin; pin < netlist.faninCount(node); pin++) connect(netlist.faninEdge(node, pin));
    }
    for (let gate = pending.pop(); gate !== undefined; gate = pending.pop()) {
      const fn = netlist.functionOf(gate);
      for (let pin = 0; pin < fn.arity; pin++) if (fn.dependsOn(pin)) connect(netlist.faninEdge(gate, pin));
    }

    const edges = new Int32Array(netlist.edgeCount);
    let count = 0;
    for (let edge = 0 as EdgeId; edge < netlist.edgeCount; edge++) {
      const source = netlist.source(edge);
      if (isEdge[edge]) edges[count++] = edge;
      else if (source >= 0 && netlist.isGate(netlist.sink(edge)) && !isConstant(netlist, source))
        this.idleConnections.push(edge);
    }
    return { edges: edges.subarray(0, count), gates: gateOrder(netlist).filter((gate) => isVertex[gate]) };
  }

  /** A ring of edges without registers keeps the lags in a group equal. */
  private findTies(): [tail: NodeId, head: NodeId][] {
    return (this.problem.groups ?? []).flatMap((group) => {
      const ring = group.filter((gate) => this.isVertex[gate]);
      return ring.length < 2
        ? []
        : ring.map((gate, i): [NodeId, NodeId] => [gate, ring[(i + 1) % ring.length]]);
    });
  }

  private fillEdges(connectionCount: number, ties: [NodeId, NodeId][]): void {
    const { netlist, chains } = this;
    // Chains that part at the root are nets of their own. Readers of the root itself join the first of them.
    const rootNets = new Int32Array(this.vertexCount);
    for (const register of chains.registers.toReversed())
      if (chains.depthOf(register) === 1) rootNets[chains.rootOf(register)] = register;
    for (let edge = 0; edge < connectionCount; edge++) {
      const signal = this.signalOf(edge);
      const weight = (this.weights[edge] = chains.depthOf(signal));
      this.tails[edge] = this.vertexOf(chains.rootOf(signal));
      this.heads[edge] = this.vertexOf(netlist.sink(this.connections[edge] as EdgeId));
      this.nets[edge] = weight > 0 ? chains.at(signal, 1) : rootNets[signal] || signal;
    }
    ties.forEach(([tail, head], i) => {
      this.tails[connectionCount + i] = tail;
      this.heads[connectionCount + i] = head;
    });
  }
}

function adjacency(ends: Int32Array, vertexCount: number): Adjacency {
  const first = new Int32Array(vertexCount + 1);
  for (let edge = 0; edge < ends.length; edge++) first[ends[edge]]++;
  for (let vertex = 0; vertex < vertexCount; vertex++) first[vertex + 1] += first[vertex];
  const edges = new Int32Array(ends.length);
  for (let edge = ends.length - 1; edge >= 0; edge--) edges[--first[ends[edge]]] = edge;
  return { first, edges };
}

export function edgesOf({ first, edges }: Adjacency, vertex: number): Int32Array {
  return edges.subarray(first[vertex], first[vertex + 1]);
}

export function moveCount(lags: Lags): number {
  let count = 0;
  for (let vertex = 0; vertex < lags.length; vertex++) count += Math.abs(lags[vertex]);
  return count;
}
