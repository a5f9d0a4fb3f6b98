import { controlKey, hasSameControls, loweredControls } from '../../netlist/control-sets.ts';
import type { NodeId, Register } from '../../netlist/types.ts';
import type { Crossing, DirectionName } from '../problem.ts';
import { isProtected } from './chains.ts';
import { HOST } from './graph.ts';
import type { Direction, RetimingGraph } from './graph.ts';

const UNBOUNDED = 2 ** 30;
/** Registers can go round a loop that no terminal holds back for ever. Their classes are followed this far. */
const MAX_FREE_STEPS = 64;
const UNLIKE = -1;

/**
 * How many moves each vertex can make in each direction. The bounds are closed: whenever a vertex may
 * move, so may all that must move with it. The searches rely on that, so tighten them through `forbid`.
 */
export class LagBounds {
  private constructor(
    private readonly graph: RetimingGraph,
    readonly reach: Record<DirectionName, Int32Array>,
  ) {}

  /** The bounds that terminals, protections and register classes set. */
  static of(graph: RetimingGraph): LagBounds {
    const bounds = new LagBounds(graph, {
      forward: ownReach(graph, graph.forward),
      backward: ownReach(graph, graph.backward),
    });
    const classes = registerClasses(graph);
    for (const direction of [graph.forward, graph.backward]) {
      const reach = bounds.reach[direction.name];
      bounds.close(direction, [HOST, ...graph.gates.filter((gate) => reach[gate] < UNBOUNDED)]);
      if (classes) bounds.close(direction, stopAtUnlikeClasses(graph, direction, classes, reach));
    }
    return bounds;
  }

  copy(): LagBounds {
    return new LagBounds(this.graph, {
      forward: this.reach.forward.slice(),
      backward: this.reach.backward.slice(),
    });
  }

  /** Rules out the crossing, and so every move that needs it. */
  forbid({ gate, lag }: Crossing): void {
    const direction = lag > 0 ? this.graph.backward : this.graph.forward;
    const reach = this.reach[direction.name];
    reach[gate] = Math.min(reach[gate], Math.abs(lag) - 1);
    this.close(direction, [gate]);
  }

  /** Dijkstra's shortest paths, with a bucket for each reach. */
  private close({ name, from, incoming }: Direction, seeds: number[]): void {
    const { weights } = this.graph;
    const reach = this.reach[name];
    const buckets: number[][] = [];
    for (const vertex of seeds) (buckets[reach[vertex]] ??= []).push(vertex);
    for (let steps = 0; steps < buckets.length; steps++) {
      const bucket = buckets[steps] ?? [];
      for (let vertex = bucket.pop(); vertex !== undefined; vertex = bucket.pop()) {
        if (reach[vertex] < steps) continue;
        for (let i = incoming.first[vertex]; i < incoming.first[vertex + 1]; i++) {
          const edge = incoming.edges[i];
          const most = steps + weights[edge];
          if (most >= reach[from[edge]]) continue;
          reach[from[edge]] = most;
          (buckets[most] ??= []).push(from[edge]);
        }
      }
    }
  }
}

function ownReach(graph: RetimingGraph, direction: Direction): Int32Array {
  const { problem, netlist, chains } = graph;
  const reach = new Int32Array(graph.vertexCount);
  if (problem.only !== undefined && problem.only !== direction.name) return reach;
  const { first, edges } = direction.outgoing;
  for (const gate of graph.gates) {
    // Ties come last. A gate with no other edge has no register to take.
    const hasEdge = first[gate] < first[gate + 1] && !graph.isTie(edges[first[gate]]);
    if (hasEdge && !isProtected(problem, gate) && problem.region?.(gate) !== false)
      reach[gate] = problem.maxLag ?? UNBOUNDED;
  }
  for (const connection of problem.protections?.edges.keys() ?? []) {
    reach[netlist.sink(connection)] = 0;
    const register = netlist.source(connection);
    if (direction.sign < 0 || register < 0 || chains.depthOf(register) === 0) continue;
    const root = chains.rootOf(register);
    reach[root] = Math.min(reach[root], chains.depthOf(register) - 1);
  }
  return reach;
}

/** By register, a number for its control set; undefined if all are alike. */
function registerClasses({ netlist, chains, problem }: RetimingGraph): Int32Array | undefined {
  const numbers = new Map<string, number>();
  const classes = new Int32Array(netlist.nodeCount);
  let previous: Register | undefined;
  let number = 0;
  for (const node of chains.registers) {
    const register = netlist.register(node);
    if (!previous || !hasSameControls(previous, register)) {
      const key = controlKey(netlist, problem.lowersControls ? loweredControls(register) : register);
      numbers.set(key, (number = numbers.get(key) ?? numbers.size));
    }
    classes[node] = number;
    previous = register;
  }
  return numbers.size > 1 ? classes : undefined;
}

/**
 * Retimes as far as possible, a step at a time, and bounds each gate where the registers that it would
 * take differ in class, as in multiple-class retiming. Returns the gates that it bounded.
 */
function stopAtUnlikeClasses(
  graph: RetimingGraph,
  direction: Direction,
  classes: Int32Array,
  reach: Int32Array,
): number[] {
  const taken: number[][] = [];
  const classTaken = (gate: NodeId, step: number): number => {
    let common: number | undefined;
    const { first, edges } = direction.outgoing;
    for (let i = first[gate]; i < first[gate + 1]; i++) {
      const edge = edges[i];
      if (graph.isTie(edge)) break;
      const weight = graph.weights[edge];
      const next =
        step <= weight
          ? classes[graph.registerTaken(direction, edge, step)]
          : taken[direction.to[edge]]?.[step - weight - 1];
      if (next === undefined || next !== (common ??= next)) return UNLIKE;
    }
    return common ?? UNLIKE;
  };

  const stopped: number[] = [];
  let moving = direction.sign > 0 ? graph.gates.toReversed() : graph.gates;
  for (let step = 1; moving.length > 0; step++) {
    moving = moving.filter((gate) => {
      if (reach[gate] < step) return false;
      const common = reach[gate] === UNBOUNDED && step > MAX_FREE_STEPS ? UNLIKE : classTaken(gate, step);
      if (common !== UNLIKE) return (taken[gate] ??= []).push(common);
      reach[gate] = step - 1;
      stopped.push(gate);
      return false;
    });
  }
  return stopped;
}
