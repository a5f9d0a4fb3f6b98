import { hasReset } from '../../../netlist/control-sets.ts';
import type { Bit, LogicFunction } from '../../../netlist/logic-function.ts';
import { idlePinValue } from '../../../netlist/pins.ts';
import type { EdgeId, InitialValue, NodeId } from '../../../netlist/types.ts';
import type { Crossings } from '../../graph/crossings.ts';
import type { RetimingGraph } from '../../graph/graph.ts';
import type { RetimingProblem } from '../../problem.ts';

/** What a register holds at power-up, and after a reset. Both are retimed alike. */
export interface RegisterValues {
  initial: Bit;
  resetValue: Bit;
  /** Whether the initial value is really unknown. It then follows from reading the unknown ones as 0. */
  isUnknown: boolean;
}

/** An old register's values as retiming reads them. */
export function valuesOf({ netlist, unknownInitialValues }: RetimingProblem, node: NodeId): RegisterValues {
  const register = netlist.register(node);
  return {
    initial: register.initial === 1 ? 1 : 0,
    resetValue: hasReset(register) ? register.resetValue : 0,
    isUnknown: register.initial === 'x' && unknownInitialValues === true,
  };
}

/** The inputs of a gate: `onEdge` gives those of its live pins, and `onIdle` those of the rest. */
export function gateInputs<T>(
  graph: RetimingGraph,
  gate: NodeId,
  onEdge: (edge: number) => T,
  onIdle: (value: Bit) => T,
): T[] {
  const { netlist } = graph;
  const inputs = new Array<T>(netlist.faninCount(gate));
  const { first, edges } = graph.backward.incoming;
  for (let i = first[gate]; i < first[gate + 1] && !graph.isTie(edges[i]); i++)
    inputs[netlist.pinOf(graph.connections[edges[i]] as EdgeId)] = onEdge(edges[i]);
  for (let pin = 0; pin < inputs.length; pin++) inputs[pin] ??= onIdle(idlePinValue(netlist, gate, pin));
  return inputs;
}

/** By forward crossing: the values of the register that it makes, which are the gate's of those that it takes. */
export function forwardValues(forward: Crossings): RegisterValues[] {
  const { graph } = forward;
  const values: RegisterValues[] = [];
  forward.gates.forEach((gate, crossing) => {
    const taken = (edge: number): RegisterValues => {
      const item = forward.itemTaken(edge, forward.steps[crossing]);
      return forward.crossingOf(item) < 0
        ? valuesOf(graph.problem, item as NodeId)
        : values[forward.crossingOf(item)];
    };
    const inputs = gateInputs(graph, gate, taken, (value) => ({
      initial: value,
      resetValue: value,
      isUnknown: false,
    }));
    const fn = graph.netlist.functionOf(gate);
    const resets = hasReset(graph.netlist.register(forward.models[crossing]));
    const partly = inputs.map(({ initial, isUnknown }) => (isUnknown ? 'x' : initial));
    values.push({
      initial: fn.evaluate(inputs.map(({ initial }) => initial)),
      resetValue: resets ? fn.evaluate(inputs.map(({ resetValue }) => resetValue)) : 0,
      isUnknown: evaluateUnknown(fn, partly) === 'x',
    });
  });
  return values;
}

const MAX_ENUMERATED_UNKNOWNS = 8;

/** The function's value if the unknown inputs cannot change it. */
function evaluateUnknown(fn: LogicFunction, inputs: InitialValue[]): InitialValue {
  const pin = inputs.indexOf('x');
  if (pin < 0) return fn.evaluate(inputs as Bit[]);
  if (inputs.filter((input) => input === 'x').length > MAX_ENUMERATED_UNKNOWNS) return 'x';
  const low = evaluateUnknown(fn, inputs.with(pin, 0));
  return low !== 'x' && low === evaluateUnknown(fn, inputs.with(pin, 1)) ? low : 'x';
}
