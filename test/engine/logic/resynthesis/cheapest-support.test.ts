import { expect, test } from 'vitest';
import { cheapestSupport } from '../../../../engine/logic/resynthesis/cheapest-support.ts';
import { Random } from '../../../../engine/support/random.ts';

const VARIABLES = 6;
const ROWS = Array.from({ length: 1 << VARIABLES }, (_, row) => row);
const bitOf = (table, row) => (table[row >> 5] >> row) & 1;
const costOf = (divisors) => divisors.reduce((sum, { cost }) => sum + cost, 0);
const mintermOf = (tables, row) =>
  tables.reduce((minterm, table, i) => minterm | (bitOf(table, row) << i), 0);

function tableOf(formula) {
  const table = new Int32Array(ROWS.length / 32);
  for (const row of ROWS) table[row >> 5] |= formula(row) << row;
  return table;
}

/** Some variables, random gates over them, and one more gate for the target. */
function randomWindow(random) {
  const tables = Array.from({ length: VARIABLES }, (_, i) => tableOf((row) => (row >> i) & 1));
  while (tables.length < 12) {
    const inputs = Array.from({ length: 2 + random.below(3) }, () => random.pick(tables));
    const lut = random.word();
    tables.push(tableOf((row) => (lut >> mintermOf(inputs, row)) & 1));
  }
  return { target: tables.pop(), divisors: tables.map((table) => ({ table, cost: 1 + random.below(50) })) };
}

function leastCostByBruteForce(target, divisors) {
  let least = Infinity;
  for (let set = 0; set < 1 << divisors.length; set++) {
    const chosen = divisors.filter((_, i) => (set >> i) & 1);
    if (chosen.length > 4) continue;
    const tables = chosen.map(({ table }) => table);
    const values = new Map(ROWS.map((row) => [mintermOf(tables, row), bitOf(target, row)]));
    if (ROWS.every((row) => values.get(mintermOf(tables, row)) === bitOf(target, row)))
      least = Math.min(least, costOf(chosen));
  }
  return least;
}

test('the support is the cheapest that brute force finds, and its LUT computes the target', () => {
  const random = new Random(3);
  for (let trial = 0; trial < 150; trial++) {
    const { target, divisors } = randomWindow(random);
    const least = leastCostByBruteForce(target, divisors);
    const { inputs, fn } = cheapestSupport(target, divisors, Infinity);
    expect(costOf(inputs)).toBe(least);
    expect(tableOf((row) => fn.evaluate(inputs.map(({ table }) => bitOf(table, row))))).toEqual(target);
    expect(cheapestSupport(target, divisors, least)).toBeUndefined();
  }
});
