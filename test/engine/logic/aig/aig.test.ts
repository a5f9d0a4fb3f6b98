import { expect, test } from 'vitest';
import { Aig } from '../../../../engine/logic/aig/aig.ts';
import { buildFunction } from '../../../../engine/logic/aig/logic.ts';
import { WordSimulator } from '../../../../engine/logic/aig/simulate.ts';
import { LogicFunction } from '../../../../engine/netlist/logic-function.ts';
import { Random } from '../../../../engine/support/random.ts';

const ROWS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

function withInputs(count) {
  const aig = new Aig();
  return { aig, inputs: Array.from({ length: count }, () => aig.addInput()) };
}

test('a built function has its truth table, with constant, repeated and inverted fanins too', () => {
  const random = new Random(1);
  for (let round = 0; round < 2000; round++) {
    const { aig, inputs } = withInputs(5);
    const arity = random.below(8);
    const cube = () => Array.from({ length: arity }, () => random.pick('01--')).join('');
    const fn =
      arity <= 5
        ? LogicFunction.fromTable(arity, random.word())
        : LogicFunction.fromCover(arity, { cubes: [cube(), cube(), cube()], value: random.below(2) });
    const fanins = Array.from({ length: arity }, () => random.pick([0, ...inputs]) ^ random.below(2));
    const output = buildFunction(aig, fn, fanins, [...fanins.keys()].reverse());
    const simulator = new WordSimulator(aig);
    simulator.words.set(ROWS, 1);
    simulator.settle();
    let expected = 0;
    for (let row = 0; row < 32; row++) {
      expected |= fn.evaluate(fanins.map((fanin) => (simulator.word(fanin) >> row) & 1)) << row;
    }
    expect(simulator.word(output)).toBe(expected);
  }
});

test('a LUT with its pins permuted and a pin inverted hashes to the same node', () => {
  const random = new Random(2);
  for (let round = 0; round < 200; round++) {
    const { aig, inputs } = withInputs(4);
    const [a, b, c, d] = inputs;
    const fn = LogicFunction.fromTable(4, random.word());
    const permuted = LogicFunction.of(4, (r, p, s, q) => fn.evaluate([p, q ^ 1, r, s]));
    expect(buildFunction(aig, permuted, [c, a, d, b ^ 1], [1, 3, 0, 2])).toBe(
      buildFunction(aig, fn, inputs, [0, 1, 2, 3]),
    );
  }
});
