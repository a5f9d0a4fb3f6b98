import { describe, expect, test } from 'vitest';
import { WordSimulator } from '../../../../engine/logic/aig/simulate.ts';
import { reshape } from '../../../../engine/prove/certificate/reshape.ts';
import { lemmaOver, zeroEqualities } from '../../../../engine/prove/problem.ts';
import { Random } from '../../../../engine/support/random.ts';
import { randomCircuit } from '../../../support/random-circuit.ts';
import { circuit } from '../circuits.ts';
import { certify, productOf } from './support.ts';

/** Checks the proof "reshape, and then the targets are 0 by induction" of a circuit's output against 0. */
function checkReshaped(text, reshapingFor) {
  const netlists = [circuit(`in x; ${text}`), circuit('in x; out o = 0')];
  const product = productOf(netlists);
  const reshaping = reshapingFor(product.aig);
  const miter = reshape(product, reshaping);
  const lemma = lemmaOver(miter, miter.aig, {
    method: 'test',
    depth: 4,
    equalities: zeroEqualities(miter.targets),
  });
  return certify(netlists, { comparison: { portsByOrder: false }, lemmas: [{ ...lemma, reshaping }] });
}

const allAhead = (lead) => (aig) => ({ kind: 'retime', leads: Array(aig.size).fill(lead), targetLead: lead });

describe('the checker', () => {
  const never = "p' = x; q' = !x; out o = p & q";
  const onlyInCycleOne = "p' = 0 @ init=1; q' = p; out o = q & x";

  test('accepts a retiming, a fold and a regrouping of a miter that holds', async () => {
    for (const reshapingFor of [
      allAhead(3),
      () => ({ kind: 'fold', stride: 3 }),
      () => ({ kind: 'regroup' }),
    ])
      await expect(checkReshaped(never, reshapingFor)).resolves.toBeDefined();
  });

  test('refuses a retiming that skips the only cycle that differs', async () => {
    await expect(checkReshaped(onlyInCycleOne, allAhead(3))).rejects.toThrow('base-1.cnf does not hold');
  });

  test('refuses a retiming that reads a signal before it is there, or is for another miter', () => {
    const product = productOf([circuit(`in x; ${never}`), circuit('in x; out o = 0')]);
    const leads = Array(product.aig.size).fill(0);
    expect(() => reshape(product, { kind: 'retime', leads, targetLead: 1 })).toThrow('before it is there');
    expect(() => reshape(product, { kind: 'retime', leads: [0], targetLead: 0 })).toThrow('does not fit');
  });

  test.for([2, 3, 4])(
    'refuses a fold or an unfolding by %i that steps over the cycles that differ',
    async (stride) => {
      const oddCycles = "p' = !p; q' = 1; r' = q; s' = r; t' = s; out o = p & t";
      for (const text of [onlyInCycleOne, oddCycles])
        for (const kind of ['fold', 'unfold'])
          await expect(checkReshaped(text, () => ({ kind, stride }))).rejects.toThrow('does not hold');
    },
  );

  test('refuses a fold by 0, and a regrouping of a miter that fails', async () => {
    await expect(checkReshaped(never, () => ({ kind: 'fold', stride: 0 }))).rejects.toThrow('is damaged');
    const all = "p' = x; q' = p; g = p & x; out o = g & q";
    await expect(checkReshaped(all, () => ({ kind: 'regroup' }))).rejects.toThrow('does not hold');
  });
});

const CYCLES = 24;

/** By cycle, the word of each target, when `inputWord(cycle, index)` drives the inputs. */
function simulate({ aig, targets }, inputWord) {
  const run = new WordSimulator(aig);
  return Array.from({ length: CYCLES }, (_, cycle) => {
    aig.inputs.forEach((input, index) => (run.words[input] = inputWord(cycle, index)));
    run.settle();
    const words = targets.map((target) => run.word(target));
    run.tick();
    return words;
  });
}

test('a reshaped miter follows every run of the old one', () => {
  for (let seed = 1; seed <= 100; seed++) {
    const random = new Random(seed);
    const product = productOf([randomCircuit(seed), randomCircuit(seed + 1000)]);
    const { aig } = product;
    const stimulus = Array.from({ length: 6 * CYCLES }, () => aig.inputs.map(() => random.word()));
    const expected = simulate(product, (cycle, index) => stimulus[cycle][index]);
    const orOf = (cycles) => expected[0].map((_, i) => cycles.reduce((word, t) => word | expected[t][i], 0));
    const driven = (miter, wordsAt) =>
      simulate(miter, (cycle, index) => new Map(wordsAt(cycle)).get(2 * miter.aig.inputs[index]) ?? 0);
    const from = (first, inputs) =>
      inputs.flatMap((row, t) => row.map((input, i) => [input, stimulus[first + t][i]]));

    expect(simulate(reshape(product, { kind: 'regroup' }), (t, i) => stimulus[t][i])).toEqual(expected);

    // Leads are lowered until no reader is ahead of what it reads.
    const leads = Array.from(
      { length: aig.size },
      (_, node) => (aig.isInput(node) ? 2 : 3) + random.below(3),
    );
    const leadOf = (literal) => (literal < 2 ? Infinity : leads[literal >> 1]);
    for (let pass = 0; pass < aig.size; pass++) {
      for (let node = 1; node < aig.size; node++) {
        if (aig.isGate(node))
          leads[node] = Math.min(leads[node], leadOf(aig.left[node]), leadOf(aig.right[node]));
        if (aig.isRegister(node)) leads[node] = Math.min(leads[node], leadOf(aig.nextOf(node)) + 1);
      }
    }
    const retimed = reshape(product, { kind: 'retime', leads, targetLead: 2 });
    const shifted = (t) =>
      retimed.cycleInputs[0].map((input, i) => [input, stimulus[t + leads[aig.inputs[i]]][i]]);
    expect(driven(retimed, (t) => [...shifted(t), ...from(0, retimed.stumpInputs)]).slice(0, -2)).toEqual([
      orOf([0, 1, 2]),
      ...expected.slice(3),
    ]);

    const unfolded = reshape(product, { kind: 'unfold', stride: 2 });
    expect(driven(unfolded, (t) => from(2 * t, unfolded.cycleInputs)).slice(0, 3)).toEqual(
      [0, 2, 4].map((t) => orOf([t, t + 1])),
    );

    const offset = random.below(3);
    const folded = reshape(product, { kind: 'fold', stride: 3 });
    const choices = folded.choices.map((choice, t) => [choice, t < offset ? -1 : 0]);
    const strides = driven(folded, (t) => [
      ...choices,
      ...from(0, folded.stumpInputs),
      ...from(offset + 3 * t, folded.cycleInputs),
    ]);
    expect(strides.slice(0, 3)).toEqual([
      orOf([offset, offset + 3]),
      expected[offset + 6],
      expected[offset + 9],
    ]);
  }
}, 60_000);
