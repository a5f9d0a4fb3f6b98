import { literalOf, mapped, NO_LITERAL, nodeOf, ZERO } from '../logic/aig/aig.ts';
import type { Aig, Literal } from '../logic/aig/aig.ts';
import type { Netlist } from '../netlist/netlist.ts';
import type { NodeId, ResetMode } from '../netlist/types.ts';
import { afterLemma, witnessOf } from './certificate/lemma.ts';
import type { Lemma } from './certificate/lemma.ts';
import { reshape } from './certificate/reshape.ts';
import type { Both } from './model/pairing.ts';
import type { Miter, Product } from './model/product.ts';
import { afterStartUp } from './model/start-up.ts';

/** What a netlist said of one of its registers. A negative literal is a signal that the miter has lost. */
export interface RegisterNote {
  side: number;
  name: string;
  state: Literal;
  /** Differs from `state` only under an asynchronous reset. */
  output: Literal;
  data: Literal;
  /** The next state if the clock ticks. */
  afterEdge: Literal;
  tick: Literal;
  enable: Literal;
  reset: Literal;
  resetMode: ResetMode;
}

/** A miter, with what engines may use to guess well. Nothing but the miter itself is trusted. */
export interface Problem extends Miter {
  registers: RegisterNote[];
  /** The gates that have one name in both netlists, and are not known to have been retimed. */
  namesakes: [Literal, Literal][];
  /** The most registers that are known to have crossed any one gate. */
  largestLag: number;
  /** Absent once a lemma has changed the miter. */
  origin?: Origin;
}

/** The netlists that a miter was built from. */
export interface Origin {
  netlists: Both<Netlist>;
  /** By node of each netlist: its literal in the miter, or `NO_LITERAL`. */
  literals: Both<Int32Array>;
  comparedNodes: Both<NodeId>[];
}

/** What the tool that changed a netlist knows of the change. Hints are never taken as facts. */
export interface Hints {
  /** By the name of a gate: how many registers moved back over it, or forward if negative. */
  lags?: Readonly<Record<string, number>>;
}

export function problemOf(
  { aig, targets, sides, points, startUp }: Product,
  { lags = {} }: Hints = {},
): Problem {
  const registers = sides.flatMap((side, index) =>
    side.registers.map((register): RegisterNote => ({
      side: index,
      name: side.netlist.nameOf(register.node),
      state: register.state,
      output: side.literal(register.node),
      data: side.literal(register.data),
      afterEdge: side.stateAfterEdge(register),
      tick: register.tick,
      enable: side.literal(register.enable),
      reset: side.literal(register.reset),
      resetMode: register.resetMode,
    })),
  );
  const [first, second] = sides.map(({ netlist, order, literals }) => {
    const gates = order.filter((node) => netlist.isGate(node));
    return new Map(gates.map((gate) => [netlist.nameOf(gate), literals[gate]]));
  });
  const namesakes: Problem['namesakes'] = [];
  for (const [name, literal] of first) {
    const other = second.get(name);
    if (name !== '' && other !== undefined && !lags[name]) namesakes.push([literal, other]);
  }
  const largestLag = Object.values(lags).reduce((largest, lag) => Math.max(largest, Math.abs(lag)), 0);
  const origin: Origin = {
    netlists: [sides[0].netlist, sides[1].netlist],
    literals: [sides[0].literals, sides[1].literals],
    comparedNodes: points.flatMap(({ nodes }) => (nodes ? [nodes] : [])),
  };
  const problem = { aig, targets, registers, namesakes, largestLag, origin };
  if (!startUp) return problem;
  const started = afterStartUp(aig, targets, startUp);
  const stored = started.map.slice();
  aig.registers.forEach((node, index) => (stored[node] = started.stored[index]));
  const [a, b] = origin.literals.map((literals) => literals.map((literal) => moved(started.map, literal)));
  return { ...carriedOver(problem, started, stored), origin: { ...origin, literals: [a, b] } };
}

/** Like `mapped`, for a signal that may be lost already, or may be lost by `map`. */
const moved = (map: Int32Array, literal: Literal): Literal =>
  literal < 0 || map[nodeOf(literal)] < 0 ? NO_LITERAL : mapped(map, literal);

/** The problem that is left once `lemma` holds. */
export function applyLemma(problem: Problem, lemma: Lemma): Problem {
  if (lemma.reshaping) {
    const { aig, targets } = reshape(problem, lemma.reshaping);
    problem = { aig, targets, registers: [], namesakes: [], largestLag: 0 };
  }
  return carriedOver(problem, afterLemma(problem, witnessOf(problem, lemma)));
}

/** Moves the notes to a new miter. `stored` is the map for registers themselves, where that for their outputs differs. */
function carriedOver(
  problem: Problem,
  { aig, targets, map }: Miter & { map: Int32Array },
  stored = map,
): Problem {
  const move = (literal: Literal): Literal => moved(map, literal);
  const registers = problem.registers
    .filter(({ state }) => mapped(stored, state) >= 0 && aig.isRegister(nodeOf(mapped(stored, state))))
    .map((note) => ({
      ...note,
      state: mapped(stored, note.state),
      output: move(note.output),
      data: move(note.data),
      afterEdge: move(note.afterEdge),
      tick: move(note.tick),
      enable: move(note.enable),
      reset: move(note.reset),
    }));
  const namesakes = problem.namesakes
    .map(([a, b]): [Literal, Literal] => [move(a), move(b)])
    .filter(([a, b]) => a >= 0 && b >= 0 && a !== b);
  return { aig, targets, registers, namesakes, largestLag: problem.largestLag };
}

export const isClosed = ({ targets }: Miter): boolean => targets.every((target) => target === ZERO);

/** By node: bit 0 is set if it reads a register of the first netlist within the cycle, and bit 1 for the second. */
export function sideMasks({ aig, registers }: Problem): Uint8Array {
  const masks = new Uint8Array(aig.size);
  for (const { side, state } of registers) masks[nodeOf(state)] |= 1 << side;
  for (let node = 1; node < aig.size; node++) {
    if (aig.isGate(node)) masks[node] = masks[nodeOf(aig.left[node])] | masks[nodeOf(aig.right[node])];
  }
  return masks;
}

/** By node: 1 for a gate that hashing has given to both netlists, as far as that is still known. */
export function sharedNodes({ aig, origin }: Problem): Uint8Array {
  const masks = new Uint8Array(aig.size);
  origin?.literals.forEach((literals, side) => {
    for (const literal of literals) if (literal >= 0) masks[nodeOf(literal)] |= 1 << side;
  });
  for (let gate = aig.size - 1; gate > 0; gate--) {
    if (!aig.isGate(gate)) continue;
    masks[nodeOf(aig.left[gate])] |= masks[gate];
    masks[nodeOf(aig.right[gate])] |= masks[gate];
  }
  return masks.map((mask) => (mask >> 1) & mask);
}

/** A lemma about `witness`, which is the miter's graph itself or a clone of it with nodes added. */
export function lemmaOver(
  { aig }: Miter,
  witness: Aig,
  invariant: Pick<Lemma, 'method' | 'equalities' | 'depth'> &
    Partial<Pick<Lemma, 'clauses' | 'distinctStates'>>,
): Lemma {
  const auxiliary: Literal[][] = [];
  for (let node = aig.size; node < witness.size; node++) {
    auxiliary.push(witness.isGate(node) ? [witness.left[node], witness.right[node]] : [witness.nextOf(node)]);
  }
  return { clauses: [], distinctStates: false, ...invariant, auxiliary };
}

/** The equalities which say that each of `targets` is 0. */
export function zeroEqualities(targets: readonly Literal[]): Lemma['equalities'] {
  const open = new Set(targets.filter((target) => target !== ZERO));
  return [...open].map((target) => [literalOf(nodeOf(target)), target & 1]);
}
