import type { NodeId } from '../../netlist/types.ts';
import type { Crossing, Lags } from '../problem.ts';
import type { Direction, RetimingGraph } from './graph.ts';

/**
 * The crossings that lags call for in one direction, numbered in an order in which they can be made.
 * Step s of a gate takes one register from each outgoing edge: an old one, or one that another crossing
 * has put there. Old registers and crossings share one range of numbers, the *items*, crossings last.
 */
export class Crossings {
  /** By crossing. */
  readonly gates: NodeId[] = [];
  readonly steps: number[] = [];
  /** By crossing: an old register whose controls the new ones get. */
  readonly models: NodeId[] = [];

  private readonly offsets: Int32Array;
  private readonly numbers: Int32Array;

  constructor(
    readonly graph: RetimingGraph,
    readonly lags: Lags,
    readonly direction: Direction,
  ) {
    let moving = graph.gates.filter((gate) => this.stepCount(gate) > 0);
    if (direction.sign > 0) moving.reverse();
    this.offsets = new Int32Array(graph.vertexCount);
    let total = 0;
    for (const gate of moving) this.offsets[gate] = (total += this.stepCount(gate)) - this.stepCount(gate);
    this.numbers = new Int32Array(total);
    for (let step = 1; moving.length > 0; step++) {
      for (const gate of moving) this.add(gate, step);
      moving = moving.filter((gate) => this.stepCount(gate) > step);
    }
  }

  get count(): number {
    return this.gates.length;
  }

  get itemCount(): number {
    return this.graph.vertexCount + this.count;
  }

  stepCount(vertex: number): number {
    return Math.imul(this.lags[vertex], this.direction.sign);
  }

  at(gate: number, step: number): number {
    return this.numbers[this.offsets[gate] + step - 1];
  }

  describe(crossing: number): Crossing {
    return { gate: this.gates[crossing], lag: this.steps[crossing] * this.direction.sign };
  }

  itemOf(crossing: number): number {
    return this.graph.vertexCount + crossing;
  }

  /** The crossing that an item is; negative for an old register. */
  crossingOf(item: number): number {
    return item - this.graph.vertexCount;
  }

  /** What the `from` vertex of an edge takes from it in a step. */
  itemTaken(edge: number, step: number): number {
    const { graph, direction } = this;
    const weight = graph.weights[edge];
    return step <= weight
      ? graph.registerTaken(direction, edge, step)
      : this.itemOf(this.at(direction.to[edge], step - weight));
  }

  itemsTaken(crossing: number): number[] {
    const items: number[] = [];
    const { first, edges } = this.direction.outgoing;
    const gate = this.gates[crossing];
    for (let i = first[gate]; i < first[gate + 1] && !this.graph.isTie(edges[i]); i++)
      items.push(this.itemTaken(edges[i], this.steps[crossing]));
    return items;
  }

  /** The old registers that the crossings take, each once. */
  registersTaken(crossings: number[]): NodeId[] {
    const items = crossings.flatMap((crossing) => this.itemsTaken(crossing));
    return [...new Set(items.filter((item) => this.crossingOf(item) < 0))] as NodeId[];
  }

  private add(gate: NodeId, step: number): void {
    const { first, edges } = this.direction.outgoing;
    const item = this.itemTaken(edges[first[gate]], step);
    this.numbers[this.offsets[gate] + step - 1] = this.count;
    this.models.push(this.crossingOf(item) < 0 ? (item as NodeId) : this.models[this.crossingOf(item)]);
    this.gates.push(gate);
    this.steps.push(step);
  }
}
