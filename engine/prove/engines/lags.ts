import { mapped, nodeOf } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import type { Budget } from '../budget.ts';
import { simulatedClasses } from '../correspondence/correspond.ts';
import { extendBackward, extendForward, passagesOf } from '../correspondence/lag-extension.ts';
import type { Engine } from '../engine.ts';
import type { Problem, RegisterNote } from '../problem.ts';
import { depthAt, proveEqualities } from './correspondence.ts';

const LAGS = [1, 2, 4, 8, 16, 32, 64];

/**
 * Signal correspondence with the signals added that retiming has moved to another cycle. Unlike a deeper
 * induction, this also works where a clock or an enable can stall the registers for any number of cycles.
 */
export const lags: Engine = {
  name: 'lags',
  attempt(problem, context) {
    const { level, budget, mustClose } = context;
    if (!mustClose) {
      const witness = extendedBothWays(problem, Math.max(problem.largestLag, 2 * depthAt(level)), budget);
      return proveEqualities('lags', problem, witness, { depth: 1 }, context);
    }
    // An extension that is too small fails fast, and one that is too large succeeds slowly.
    const sizesTried = new Set([problem.aig.size]);
    for (const witness of growingExtensions(problem, budget)) {
      if (sizesTried.has(witness.size)) continue;
      sizesTried.add(witness.size);
      const finding = proveEqualities('lags', problem, witness, { depth: depthAt(level) }, context);
      if (finding.kind !== 'nothing') return finding;
    }
    return { kind: 'nothing', isFinal: level > 0 };
  },
};

function* growingExtensions(problem: Problem, budget: Budget): Generator<Aig> {
  if (problem.largestLag > 0) yield extendedBothWays(problem, problem.largestLag, budget);
  // Forward moves tend to add registers, so the side with fewer is the likelier one to lag behind.
  const sides = [0, 1].map((side) => problem.registers.filter((register) => register.side === side));
  sides.sort((a, b) => a.length - b.length);
  for (const lag of LAGS) {
    for (const registers of sides) yield extended(problem.aig, registers, lag);
    yield extendedBothWays(problem, lag, budget);
  }
}

function extended(aig: Aig, registers: readonly RegisterNote[], lag: number): Aig {
  const witness = aig.clone();
  for (const passages of passagesOf(registers)) extendForward(witness, passages, lag);
  return witness;
}

function extendedBothWays({ aig, registers }: Problem, lag: number, budget: Budget): Aig {
  const { merges } = simulatedClasses(aig, budget).classes;
  // That two signals have never moved says too little about them.
  const same = (literal: Literal): number =>
    literal < 0 || nodeOf(literal) >= aig.size || merges[nodeOf(literal)] <= 1
      ? literal
      : mapped(merges, literal);
  const classSides = new Uint8Array(aig.size);
  for (const { side, state } of registers) classSides[nodeOf(same(state))] |= 1 << side;
  const isLonely = ({ state }: RegisterNote): boolean => classSides[nodeOf(same(state))] !== 3;

  const witness = extended(aig, registers, lag);
  for (const passages of passagesOf(registers, same)) extendBackward(witness, passages, isLonely, same);
  return witness;
}
