import { expect, test } from 'vitest';
import { Aig, ZERO } from '../../../../engine/logic/aig/aig.ts';
import { isRefutedByBdd } from '../../../../engine/logic/aig/bdd/refute.ts';
import { WordSimulator } from '../../../../engine/logic/aig/simulate.ts';
import { withDefinitions } from '../../../../engine/prove/certificate/definitions.ts';
import { Random } from '../../../../engine/support/random.ts';

const ROWS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

function randomGraph(random) {
  const aig = new Aig();
  const signals = ROWS.map(() => aig.addInput());
  const any = () => random.pick(signals) ^ random.below(2);
  for (let i = 0; i < 25; i++) signals.push(random.below(3) ? aig.and(any(), any()) : aig.xor(any(), any()));
  return { aig, any };
}

/** The rows of the truth table in which all `literals` are true. */
function rowsOf(aig, literals) {
  const simulator = new WordSimulator(aig);
  aig.inputs.forEach((input, index) => (simulator.words[input] = ROWS[index]));
  simulator.settle();
  return literals.reduce((rows, literal) => rows & simulator.word(literal), -1);
}

test('a BDD refutes exactly what is false in every row, and only that when it runs out of steps', () => {
  const random = new Random(1);
  let refuted = 0;
  for (let round = 0; round < 3000; round++) {
    const { aig, any } = randomGraph(random);
    const failure = random.below(2) ? aig.xor(any(), any()) : aig.all([any(), any(), any()]);
    const isFalse = rowsOf(aig, [failure]) === 0;
    expect(isRefutedByBdd(aig, failure, 1e6)).toBe(isFalse);
    expect(isRefutedByBdd(aig, failure, random.below(20)) && !isFalse).toBe(false);
    if (isFalse && failure !== ZERO) refuted++;
  }
  expect(refuted).toBeGreaterThan(100);
});

test('a sum of six words of 32 bits is the same in any order', () => {
  const aig = new Aig();
  const words = Array.from({ length: 6 }, () => Array.from({ length: 32 }, () => aig.addInput()));
  const add = (a, b) => {
    let carry = ZERO;
    return a.map((bit, place) => {
      const [odd, carryIn] = [aig.xor(bit, b[place]), carry];
      carry = aig.mux(odd, bit, carryIn);
      return aig.xor(odd, carryIn);
    });
  };
  const [chain, tree] = [words.reduce(add), [0, 1, 2].map((i) => add(words[i], words[i + 3])).reduce(add)];
  expect(isRefutedByBdd(aig, aig.xor(chain[31], tree[31]), 1e6)).toBe(true);
  expect(isRefutedByBdd(aig, aig.xor(chain[31], tree[30]), 1e6)).toBe(false);
});

test('putting definitions in the place of variables, circular ones too, neither loses nor adds a failure', () => {
  const random = new Random(2);
  const counts = [0, 0];
  for (let round = 0; round < 3000; round++) {
    const { aig: frames, any } = randomGraph(random);
    const equality = () => frames.xor(2 * random.pick(frames.inputs), any()) ^ random.below(2);
    const given = { frames, assumptions: [equality(), equality(), equality()], failures: [any()] };
    const canFail = ({ frames, assumptions, failures }) =>
      failures.some((failure) => rowsOf(frames, [failure, ...assumptions]) !== 0);
    expect(canFail(withDefinitions(given))).toBe(canFail(given));
    counts[Number(canFail(given))]++;
  }
  expect(Math.min(...counts)).toBeGreaterThan(500);
});
