import type { SatSolver } from '../../../logic/sat/solver.ts';
import { controlKey, hasReset } from '../../../netlist/control-sets.ts';
import type { NodeId } from '../../../netlist/types.ts';
import { appendTo } from '../../../support/arrays.ts';
import { present } from '../../../support/errors.ts';
import type { Crossings } from '../../graph/crossings.ts';
import type { RetimingGraph } from '../../graph/graph.ts';
import { encodeGate } from './gate-clauses.ts';
import { gateInputs, valuesOf } from './register-values.ts';
import type { RegisterValues } from './register-values.ts';

export const tapKey = (graph: RetimingGraph, edge: number, step: number): number =>
  step * graph.edgeCount + edge;

/**
 * A backward crossing puts a register on each incoming edge. Unless the gate before takes it in turn, it
 * stays there: a *tap*. Taps with one place, the same depth below the same root, can be one register.
 */
export class Taps {
  private readonly oldRegisters = new Map<number, NodeId[]>();
  private readonly controlKeys = new Map<NodeId, string>();

  constructor(readonly backward: Crossings) {
    const { chains } = backward.graph;
    for (const register of chains.registers)
      appendTo(this.oldRegisters, this.place(chains.rootOf(register), chains.depthOf(register)), register);
  }

  takerOf(edge: number, crossing: number): number | undefined {
    const { backward } = this;
    const [tail, depth] = [backward.graph.tails[edge], this.depthOf(edge, crossing)];
    return depth <= backward.stepCount(tail) ? backward.at(tail, depth) : undefined;
  }

  placeOf(edge: number, crossing: number): number {
    const { graph } = this.backward;
    return this.place(graph.chains.rootOf(graph.signalOf(edge)), this.depthOf(edge, crossing));
  }

  /** An old register at the place that has the controls of `model`. */
  oldRegisterAt(place: number, model: NodeId): NodeId | undefined {
    return this.oldRegisters.get(place)?.find((register) => this.classOf(register) === this.classOf(model));
  }

  classOf(register: NodeId): string {
    const { netlist } = this.backward.graph;
    if (!this.controlKeys.has(register))
      this.controlKeys.set(register, controlKey(netlist, netlist.register(register)));
    return this.controlKeys.get(register) ?? '';
  }

  private depthOf(edge: number, crossing: number): number {
    return this.backward.graph.weights[edge] + this.backward.steps[crossing];
  }

  private place(root: NodeId, depth: number): number {
    return depth * this.backward.graph.vertexCount + root;
  }
}

/** The literals of one register's values. */
type Literals = Record<'initial' | 'resetValue', number>;

/**
 * The clauses of some crossings. In the strict form all taps of a place are one register. In the guarded
 * form each crossing, and the sharing of each tap, holds only under an assumption of its own.
 */
export class JustificationFormula {
  /** From guard to crossing. A later crossing has a larger guard. */
  readonly crossingGuards = new Map<number, number>();
  readonly sharingGuards: number[] = [];

  private readonly one: number;
  private readonly outputs = new Map<number, Literals>();
  /** The crossings on which a known initial value depends. */
  private readonly defined = new Set<number>();
  private readonly shared = new Map<string, Literals>();
  private readonly tapLiterals: { key: number; crossing: number; literals: Literals }[] = [];

  constructor(
    private readonly solver: SatSolver,
    private readonly taps: Taps,
    crossings: number[],
    private readonly form: 'strict' | 'guarded',
  ) {
    this.one = solver.newVariable();
    solver.addClause([this.one]);
    for (const crossing of crossings) this.outputs.set(crossing, this.newLiterals(crossing));
    for (const crossing of crossings) this.encode(crossing);
  }

  /** After a satisfiable answer. */
  readValues(values: Map<number, RegisterValues>): void {
    const bit = (literal: number): 0 | 1 => (literal !== -this.one && this.solver.value(literal) ? 1 : 0);
    for (const { key, crossing, literals } of this.tapLiterals)
      values.set(key, {
        initial: bit(literals.initial),
        resetValue: bit(literals.resetValue),
        isUnknown: !this.defined.has(crossing),
      });
  }

  private encode(crossing: number): void {
    const { backward } = this.taps;
    const { graph } = backward;
    const unless = this.form === 'guarded' ? [-this.solver.newVariable()] : [];
    if (unless.length > 0) this.crossingGuards.set(-unless[0], crossing);
    const output = present(this.outputs.get(crossing), 'the output of a crossing');
    const resets = output.resetValue !== -this.one;
    for (const item of new Set(backward.itemsTaken(crossing))) {
      if (backward.crossingOf(item) >= 0) {
        if (this.defined.has(backward.crossingOf(item))) this.defined.add(crossing);
        continue;
      }
      const { initial, resetValue, isUnknown } = valuesOf(graph.problem, item as NodeId);
      if (resets) this.solver.addClause([...unless, resetValue ? output.resetValue : -output.resetValue]);
      if (!isUnknown) this.defined.add(crossing);
      this.solver.addClause([...unless, initial ? output.initial : -output.initial]);
    }

    const gate = backward.gates[crossing];
    const inputs = gateInputs(
      graph,
      gate,
      (edge) => this.inputOn(edge, crossing),
      (value) => this.constant({ initial: value, resetValue: value }),
    );
    const fn = graph.netlist.functionOf(gate);
    encodeGate(
      this.solver,
      fn,
      inputs.map(({ initial }) => initial),
      output.initial,
      unless,
    );
    if (resets)
      encodeGate(
        this.solver,
        fn,
        inputs.map(({ resetValue }) => resetValue),
        output.resetValue,
        unless,
      );
  }

  private inputOn(edge: number, crossing: number): Literals {
    const { taps, solver } = this;
    const { graph, steps } = taps.backward;
    const taker = taps.takerOf(edge, crossing);
    if (taker !== undefined) return present(this.outputs.get(taker), 'the output of a crossing');
    const shared = this.sharedAt(taps.placeOf(edge, crossing), crossing);
    let literals = shared;
    if (this.form === 'guarded') {
      literals = this.newLiterals(crossing);
      const guard = solver.newVariable();
      this.sharingGuards.push(guard);
      for (const value of ['initial', 'resetValue'] as const) {
        solver.addClause([-guard, literals[value], -shared[value]]);
        solver.addClause([-guard, -literals[value], shared[value]]);
      }
    }
    this.tapLiterals.push({ key: tapKey(graph, edge, steps[crossing]), crossing, literals });
    return literals;
  }

  private sharedAt(place: number, crossing: number): Literals {
    const { taps } = this;
    const model = taps.backward.models[crossing];
    const key = `${place} ${taps.classOf(model)}`;
    let literals = this.shared.get(key);
    if (!literals) {
      const old = taps.oldRegisterAt(place, model);
      literals =
        old === undefined
          ? this.newLiterals(crossing)
          : this.constant(valuesOf(taps.backward.graph.problem, old));
      this.shared.set(key, literals);
    }
    return literals;
  }

  /** The solver tries true first, so with negative literals it prefers 0, which every device can hold. */
  private newLiterals(crossing: number): Literals {
    const { graph, models } = this.taps.backward;
    const resets = hasReset(graph.netlist.register(models[crossing]));
    return {
      initial: -this.solver.newVariable(),
      resetValue: resets ? -this.solver.newVariable() : -this.one,
    };
  }

  private constant({ initial, resetValue }: Omit<RegisterValues, 'isUnknown'>): Literals {
    const literal = (value: number): number => (value ? this.one : -this.one);
    return {
      initial: literal(initial),
      resetValue: literal(resetValue),
    };
  }
}
