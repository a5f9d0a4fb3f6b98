import { expect, test } from 'vitest';
import { FALSE, Kind } from '../../../engine/netlist/types.ts';
import { prove } from '../../../engine/prove/prove.ts';
import { Random } from '../../../engine/support/random.ts';
import { randomCircuit } from '../../support/random-circuit.ts';
import { circuit } from './circuits.ts';
import { certify } from './engines/support.ts';

/** Ties the readers of the input `x` as a reader of files ties those of an undefined value. */
function withX(text) {
  const netlist = circuit(text);
  for (const edge of netlist.fanouts(netlist.inputs.find((input) => netlist.nameOf(input) === 'x'))) {
    netlist.annotate(netlist.sink(edge), { undefinedPins: [netlist.pinOf(edge)] });
    netlist.rewire(edge, FALSE);
  }
  return netlist;
}

const SOURCE = "in x s a b; q' = s ? x : a; r' = q ^ b; out o = r";
const verdictOn = async (first, second) =>
  (await prove(withX(first), circuit(second), { dontCare: true })).verdict;

test('an x is named as the cause of a difference, and is a don’t-care on request', async () => {
  const pair = [withX(SOURCE), circuit("in x s a b; q' = a; r' = q ^ b; out o = r")];
  expect((await prove(...pair)).trace.caveats).toEqual([expect.stringMatching(/cause is an x.*--dont-care/)]);
  const { proof, claim } = await prove(...pair, { dontCare: true });
  expect(claim.statement).toMatch(/except while an x of the first decides/);
  await certify(pair, proof);
  const stronger = { ...proof, comparison: { portsByOrder: false } };
  await expect(async () => certify(pair, stronger)).rejects.toThrow();
});

test('a difference where the source is defined stays one, and is not blamed on the x', async () => {
  const faulty = "in x s a b; q' = a & !s; r' = (q ^ b) & a; out o = r";
  expect(await verdictOn(SOURCE, faulty)).toBe('different');
  expect((await prove(withX(SOURCE), circuit('in x s a b; out o = 1'))).trace.caveats).toEqual([]);
});

test('an x that cannot decide an output excuses nothing', async () => {
  expect(await verdictOn('in x a b; out o = x ? a : b', 'in x a b; out o = a & b')).toBe('equivalent');
  expect(await verdictOn('in x a b; out o = x ? a : b', 'in x a b; out o = a ^ b')).toBe('different');
  expect(
    await verdictOn(
      "in x a e; q' = x @ enable=e reset=a; out o = q",
      "in x a e; q' = 1 @ enable=e; out o = q",
    ),
  ).toBe('different');
});

test('an x on a clock is refused', async () => {
  await expect(
    verdictOn("in x c a; g = c ^ x; q' = a @ clock=g; out o = q", "in x c a; q' = a @ clock=c; out o = q"),
  ).rejects.toThrow(/an x can reach this register's clock/);
});

test('in random circuits, any value for an x is allowed, and "different" holds for either constant', async () => {
  const counts = { equivalent: 0, different: 0 };
  for (let seed = 1; seed <= 60; seed++) {
    const random = new Random(seed);
    const base = randomCircuit(seed, { registers: 4, gates: 10 });
    const [gate, other] = [0, 1].map(() => random.pick(base.nodesOfKind(Kind.Gate)));
    const reading = (signal, node = gate) => {
      const netlist = base.clone();
      netlist.rewire(netlist.faninEdge(node, 0), signal);
      return netlist;
    };
    const source = reading(FALSE);
    source.annotate(gate, { undefinedPins: [0] });
    const options = { dontCare: true, effortLimit: 20 };
    expect((await prove(source, reading(random.pick(base.inputs)), options)).verdict, `seed ${seed}`).toBe(
      'equivalent',
    );
    const changed = reading(1, other);
    const { verdict } = await prove(source, changed, options);
    counts[verdict]++;
    for (const bit of verdict === 'different' ? [0, 1] : [])
      expect((await prove(reading(bit), changed)).verdict, `seed ${seed}`).toBe('different');
  }
  expect(Math.min(counts.equivalent, counts.different)).toBeGreaterThan(5);
});
