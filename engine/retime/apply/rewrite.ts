import { controlKey } from '../../netlist/control-sets.ts';
import { declareDerived } from '../../netlist/naming.ts';
import { FALSE, Kind, RegisterPin } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import { present } from '../../support/errors.ts';
import type { Crossings } from '../graph/crossings.ts';
import type { RetimingGraph } from '../graph/graph.ts';
import { tapKey } from './values/justification-formula.ts';
import { forwardValues, valuesOf } from './values/register-values.ts';
import type { RegisterValues } from './values/register-values.ts';

/** Lags with the values that their backward moves need: all that is required to edit the netlist. */
export interface Realisation {
  forward: Crossings;
  backward: Crossings;
  tapValues: Map<number, RegisterValues>;
}

export interface Rewritten {
  added: NodeId[];
  removed: NodeId[];
  /** For a removed register whose signal lives on, the gate that now gives it. */
  successors: Map<NodeId, NodeId>;
  /** The added registers whose initial value is unknown. They hold the one that follows from all-zero power-up. */
  unknown: NodeId[];
  /** By forward crossing: the register that it has left, if any. */
  forwardRegisters: (NodeId | undefined)[];
}

interface NewRegister extends RegisterValues {
  node: NodeId;
  data: NodeId;
  model: NodeId;
}

/** Edits the netlist in place. Gates keep their ids, and so does each register whose signal is still read. */
export function rewrite(realisation: Realisation): Rewritten {
  return new Rewriter(realisation).run();
}

/**
 * Call depth d of a root its old signal delayed by d cycles. A gate with lag r now gives depth r of itself,
 * and reads depth w + r of an input that it read through w registers. Depths from 1 to w are old
 * registers; forward moves supply those below, and backward moves those beyond.
 */
class Rewriter {
  private readonly graph: RetimingGraph;
  private readonly forwardValues: RegisterValues[];
  /** By forward crossing. */
  private readonly forwardRegisters: NodeId[] = [];
  private readonly added: NewRegister[] = [];
  /** By signal: the registers on it that a backward move may share, old and new. */
  private readonly readers = new Map<NodeId, NewRegister[]>();

  constructor(private readonly plan: Realisation) {
    this.graph = plan.forward.graph;
    this.forwardValues = forwardValues(plan.forward);
  }

  run(): Rewritten {
    const { graph } = this;
    const { netlist, chains } = graph;
    const { lags } = this.plan.forward;
    const lagOfRoot = (signal: NodeId): number => lags[chains.rootOf(signal)];
    const isTaken = (register: NodeId): boolean => chains.depthOf(register) <= lagOfRoot(register);
    const rewirings: [EdgeId, NodeId][] = [];
    for (const register of chains.registers) {
      if (isTaken(register)) continue;
      const data = this.signalAt(register, chains.depthOf(register) - 1);
      appendTo(this.readers, data, {
        node: register,
        data,
        model: register,
        ...valuesOf(graph.problem, register),
      });
      if (lagOfRoot(register) !== 0) rewirings.push([netlist.faninEdge(register, RegisterPin.Data), data]);
    }
    for (let edge = 0; edge < graph.edgeCount && !graph.isTie(edge); edge++) {
      if (lags[graph.tails[edge]] !== 0 || lags[graph.heads[edge]] !== 0)
        rewirings.push([graph.connections[edge] as EdgeId, this.newSignalOf(edge)]);
    }
    // Such a connection gets no registers, and left where it is it could close a loop that other tools refuse.
    for (const edge of graph.idleConnections)
      if (lagOfRoot(netlist.source(edge)) !== 0 || lags[netlist.sink(edge)] !== 0)
        rewirings.push([edge, FALSE]);
    const successors = new Map(
      chains.registers
        .filter((node) => chains.depthOf(node) === lagOfRoot(node))
        .map((node) => [node, chains.rootOf(node)]),
    );

    const released = rewirings.map(([edge]) => netlist.source(edge));
    for (const [edge, source] of rewirings) netlist.rewire(edge, source);
    // Only now do the models' control pins read signals that stay.
    for (const { node, model, data, initial, resetValue } of this.added)
      netlist.defineRegister(node, Object.assign(netlist.register(model), { data, initial, resetValue }));
    const removed = this.removeUnread([...released, ...chains.registers.filter(isTaken)]);

    const isKept = (node: NodeId): boolean => netlist.kind(node) !== Kind.Vacant;
    const added = this.added.filter(({ node }) => isKept(node));
    const unknown = added.filter(({ isUnknown }) => isUnknown).map(({ node }) => node);
    return {
      added: added.map(({ node }) => node),
      removed,
      successors,
      unknown,
      forwardRegisters: this.forwardRegisters,
    };
  }

  private newSignalOf(edge: number): NodeId {
    const { graph } = this;
    const { backward, tapValues } = this.plan;
    const [head, weight, old] = [graph.heads[edge], graph.weights[edge], graph.signalOf(edge)];
    const depth = weight + backward.lags[head];
    let reached = Math.max(Math.min(depth, weight), backward.lags[graph.tails[edge]]);
    let signal = this.signalAt(old, reached);
    while (reached < depth) {
      const step = ++reached - weight;
      const values = present(tapValues.get(tapKey(graph, edge, step)), 'the values of a new register');
      signal = this.registerOn(signal, backward.models[backward.at(head, step)], values);
    }
    return signal;
  }

  /** What gives `depth` of the root of `old`, for a depth that needs no backward move's register. */
  private signalAt(old: NodeId, depth: number): NodeId {
    const { chains } = this.graph;
    const { forward } = this.plan;
    const root = chains.rootOf(old);
    if (depth === forward.lags[root]) return root;
    if (depth > 0) return chains.at(old, depth);
    let signal = root;
    for (let step = forward.stepCount(root); step > -depth; step--) {
      const crossing = forward.at(root, step);
      signal = this.forwardRegisters[crossing] ??= this.declare(
        signal,
        forward.models[crossing],
        this.forwardValues[crossing],
        root,
      ).node;
    }
    return signal;
  }

  /** A register on `data` with the controls of `model`: one that is there, or else a new one. */
  private registerOn(data: NodeId, model: NodeId, values: RegisterValues): NodeId {
    const { netlist } = this.graph;
    const classOf = (node: NodeId): string => controlKey(netlist, netlist.register(node));
    const fits = (other: NewRegister): boolean =>
      other.initial === values.initial &&
      (values.isUnknown || !other.isUnknown) &&
      other.resetValue === values.resetValue &&
      (other.model === model || classOf(other.model) === classOf(model));
    const known = this.readers.get(data)?.find(fits);
    if (known) return known.node;
    const register = this.declare(data, model, values, model);
    appendTo(this.readers, data, register);
    return register.node;
  }

  private declare(data: NodeId, model: NodeId, values: RegisterValues, parent: NodeId): NewRegister {
    const register = { node: declareDerived(this.graph.netlist, data, 'rt', parent), data, model, ...values };
    this.added.push(register);
    return register;
  }

  /** Removes the movable registers among `pending` that have lost their readers. Returns the old ones. */
  private removeUnread(pending: NodeId[]): NodeId[] {
    const { netlist, chains, vertexCount } = this.graph;
    const removed: NodeId[] = [];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      const isNew = node >= vertexCount;
      if (
        !netlist.isRegister(node) ||
        netlist.fanoutCount(node) > 0 ||
        (!isNew && chains.depthOf(node) === 0)
      )
        continue;
      pending.push(...netlist.fanins(node));
      netlist.remove(node);
      if (!isNew) removed.push(node);
    }
    return removed;
  }
}
