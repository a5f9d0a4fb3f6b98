import { LogicFunction } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';

/** A gate's function apart from its pins: the inputs are distinct, ascending, not constant, and each matters. */
export interface Term {
  readonly inputs: readonly NodeId[];
  readonly fn: LogicFunction;
}

/** `fn` of `fanins`, as a function of `pins` instead. A fanin that is not among them reads 0. */
export function overPins(
  fn: LogicFunction,
  fanins: readonly NodeId[],
  pins: readonly NodeId[],
): LogicFunction {
  const positions = fanins.map((fanin) => (fanin === FALSE || fanin === TRUE ? -1 : pins.indexOf(fanin)));
  const constantRow = fanins.reduce((row, fanin, i) => row | (Number(fanin === TRUE) << i), 0);
  const from = fn.table ?? 0;
  let table = 0;
  for (let row = 0; row < 1 << pins.length; row++) {
    let fromRow = constantRow;
    for (let i = 0; i < positions.length; i++)
      if (positions[i] >= 0) fromRow |= ((row >> positions[i]) & 1) << i;
    table |= ((from >>> fromRow) & 1) << row;
  }
  return LogicFunction.fromTable(pins.length, table);
}

export function termOf(fn: LogicFunction, fanins: readonly NodeId[]): Term {
  // Sorted by insertion: on four inputs, `sort` costs more than all the rest.
  const signals: NodeId[] = [];
  for (const fanin of fanins) {
    if (fanin === FALSE || fanin === TRUE || signals.includes(fanin)) continue;
    let at = signals.length;
    for (; at > 0 && signals[at - 1] > fanin; at--) signals[at] = signals[at - 1];
    signals[at] = fanin;
  }
  const whole = overPins(fn, fanins, signals);
  const inputs = signals.filter((_, i) => whole.dependsOn(i));
  return { inputs, fn: inputs.length === signals.length ? whole : overPins(whole, signals, inputs) };
}

const KEPT_TERMS = 2 ** 14;
/** By node id, of whichever netlist asked last. A search asks for the same few gates a million times. */
const lastTerms = new Array<{ fn: LogicFunction; fanins: NodeId[]; term: Term }>(KEPT_TERMS);

export function gateTerm(netlist: Netlist, gate: NodeId): Term {
  const fn = netlist.functionOf(gate);
  const last = lastTerms[gate % KEPT_TERMS];
  let isSame = last?.fn === fn;
  for (let pin = 0; isSame && pin < fn.arity; pin++) isSame = last.fanins[pin] === netlist.fanin(gate, pin);
  if (isSame) return last.term;
  const fanins = netlist.fanins(gate);
  const term = termOf(fn, fanins);
  lastTerms[gate % KEPT_TERMS] = { fn, fanins, term };
  return term;
}

export const ascending = (a: number, b: number): number => a - b;

export function complement(fn: LogicFunction): LogicFunction {
  return LogicFunction.fromTable(fn.arity, ~(fn.table ?? 0));
}

/** `fn` with one input inverted. */
export function invertInput(fn: LogicFunction, input: number): LogicFunction {
  let table = 0;
  for (let row = 0; row < 1 << fn.arity; row++)
    table |= (((fn.table ?? 0) >>> (row ^ (1 << input))) & 1) << row;
  return LogicFunction.fromTable(fn.arity, table);
}

/** The function whose input i is input `order[i]` of `fn`. */
export function permuted(fn: LogicFunction, order: readonly number[]): LogicFunction {
  const standIn = (input: number): NodeId => (TRUE + 1 + input) as NodeId;
  return overPins(fn, [...order.keys()].map(standIn), order.map(standIn));
}

export function sameInputs(a: Term, b: Term): boolean {
  return a.inputs.length === b.inputs.length && a.inputs.every((input, i) => input === b.inputs[i]);
}

export function sameTerm(a: Term, b: Term): boolean {
  return a.fn === b.fn && sameInputs(a, b);
}
