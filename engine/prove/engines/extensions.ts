// Signal correspondence with signals added that neither netlist has.
import { splitBit } from '../../formats/netlist/signal-names.ts';
import { mapped, nodeOf, not, ONE } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import { appendTo } from '../../support/arrays.ts';
import type { Budget } from '../budget.ts';
import { simulatedClasses } from '../correspondence/correspond.ts';
import { extendBackward, extendForward, passagesOf } from '../correspondence/lag-extension.ts';
import type { Engine, EngineContext } from '../engine.ts';
import type { Problem, RegisterNote } from '../problem.ts';
import { depthAt, proveEqualities } from './correspondence.ts';

const LAGS = [1, 2, 4, 8, 16, 32, 64];
const MOST_CODE_BITS = 8;

/**
 * Signal correspondence with the signals added that retiming has moved to another cycle. Unlike a deeper
 * induction, this also works where a clock or an enable can stall the registers for any number of cycles.
 */
export const lags: Engine = {
  name: 'lags',
  attempt(problem, context) {
    const { level, mustClose } = context;
    if (!mustClose) {
      const witness = extendedBothWays(problem, Math.max(problem.largestLag, 2 * depthAt(level)), context);
      return proveEqualities('lags', problem, witness, { depth: 1 }, context);
    }
    // An extension that is too small fails fast, and one that is too large succeeds slowly.
    const sizesTried = new Set([problem.aig.size]);
    for (const witness of growingExtensions(problem, context)) {
      if (sizesTried.has(witness.size)) continue;
      sizesTried.add(witness.size);
      const finding = proveEqualities('lags', problem, witness, { depth: depthAt(level) }, context);
      if (finding.kind !== 'nothing') return finding;
    }
    return { kind: 'nothing', isFinal: level > 0 };
  },
};

/**
 * For state machines that have been given another code. A signal is added for each value of each small group of
 * registers that have no partner. Each state then has a signal in both netlists, and each unused code is 0.
 */
export const codes: Engine = {
  name: 'codes',
  attempt(problem, context) {
    const { isLonely } = context.resume('likeness', () => likenessOf(problem, context.budget));
    const [buses, sides] = [new Map<string, Literal[]>(), new Map<number, Literal[]>()];
    for (const { side, name, output } of problem.registers.filter(
      (register) => register.output >= 0 && isLonely(register),
    )) {
      appendTo(buses, `${side} ${splitBit(name).name}`, output);
      appendTo(sides, side, output);
    }
    const witness = problem.aig.clone();
    const decode = (values: Literal[], bit: Literal): Literal[] =>
      values.flatMap((value) => [witness.and(value, bit), witness.and(value, not(bit))]);
    for (const bits of [...buses.values(), ...sides.values()])
      if (bits.length <= MOST_CODE_BITS) bits.reduce(decode, [ONE]);
    const finding =
      witness.size > problem.aig.size && proveEqualities('codes', problem, witness, { depth: 1 }, context);
    return finding && finding.kind !== 'nothing' ? finding : { kind: 'nothing', isFinal: true };
  },
};

function* growingExtensions(problem: Problem, context: EngineContext): Generator<Aig> {
  if (problem.largestLag > 0) yield extendedBothWays(problem, problem.largestLag, context);
  // Forward moves tend to add registers, so the side with fewer is the likelier one to lag behind.
  const sides = [0, 1].map((side) => problem.registers.filter((register) => register.side === side));
  sides.sort((a, b) => a.length - b.length);
  for (const lag of LAGS) {
    for (const registers of sides) yield extended(problem.aig, registers, lag);
    yield extendedBothWays(problem, lag, context);
  }
}

function extended(aig: Aig, registers: readonly RegisterNote[], lag: number): Aig {
  const witness = aig.clone();
  for (const passages of passagesOf(registers)) extendForward(witness, passages, lag);
  return witness;
}

/** What random runs say: a name for each signal that equal ones share, and which registers have no partner. */
function likenessOf({ aig, registers }: Problem, budget: Budget) {
  const { merges } = simulatedClasses(aig, budget).classes;
  // That two signals have never moved says too little about them.
  const same = (literal: Literal): number =>
    literal < 0 || nodeOf(literal) >= aig.size || merges[nodeOf(literal)] <= 1
      ? literal
      : mapped(merges, literal);
  const classSides = new Uint8Array(aig.size);
  for (const { side, state } of registers) classSides[nodeOf(same(state))] |= 1 << side;
  const isLonely = ({ state }: RegisterNote): boolean => classSides[nodeOf(same(state))] !== 3;
  return { same, isLonely };
}

function extendedBothWays(problem: Problem, lag: number, context: EngineContext): Aig {
  const { aig, registers } = problem;
  const { same, isLonely } = context.resume('likeness', () => likenessOf(problem, context.budget));
  const witness = extended(aig, registers, lag);
  for (const passages of passagesOf(registers, same)) extendBackward(witness, passages, isLonely, same);
  return witness;
}
