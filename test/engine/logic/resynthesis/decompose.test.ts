import { expect, test } from 'vitest';
import { decompose, plannedLuts } from '../../../../engine/logic/resynthesis/decompose.ts';
import { Random } from '../../../../engine/support/random.ts';

const PRICES = { levelFactor: 50, lutPrice: 1, findExisting: () => undefined };
const leaves = (latenesses) => latenesses.map((lateness, node) => ({ node, lateness, isInverted: false }));
const rowsOf = (count, formula) =>
  Uint8Array.from({ length: 1 << count }, (_, row) =>
    formula(...Array.from({ length: count }, (_, i) => (row >> i) & 1)),
  );
const valueOf = (signal, row) =>
  'node' in signal
    ? ((row >> signal.node) & 1) ^ signal.isInverted
    : signal.fn.evaluate(signal.inputs.map((input) => valueOf(input, row)));

test('a plan computes the function that it was asked for, in LUTs of four inputs', () => {
  const random = new Random(7);
  let plans = 0;
  for (let trial = 0; trial < 400; trial++) {
    const count = 5 + random.below(4);
    const lut = () => {
      const [table, pins] = [random.word(), [0, 1, 2, 3].map(() => random.fraction())];
      return (bits) =>
        (table >> pins.reduce((row, pin, i) => row | (bits[Math.floor(pin * bits.length)] << i), 0)) & 1;
    };
    const [first, second, last] = [lut(), lut(), lut()];
    const rows = rowsOf(count, (...bits) =>
      last([first(bits), second(bits), bits[0], first(bits), second(bits), bits[1]]),
    );
    const plan = decompose(
      leaves(Array.from({ length: count }, () => random.fraction() ** 8)),
      rows,
      PRICES,
      Infinity,
    );
    if (!plan) continue;
    plans++;
    expect(plannedLuts(plan).every(({ inputs }) => inputs.length <= 4)).toBe(true);
    expect(rows.map((_, row) => valueOf(plan, row))).toEqual(rows);
  }
  expect(plans).toBeGreaterThan(350);
});

test('a late signal that was two levels deep comes to enter the last LUT', () => {
  const rows = rowsOf(7, (late, a, b, c, d, e, f) => ((late & a) | (b & c)) ^ (d & e & f));
  const plan = decompose(leaves([1000, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3]), rows, PRICES, Infinity);
  const readsLate = ({ inputs }) => inputs.some(({ node }) => node === 0);
  expect(plannedLuts(plan).filter(readsLate)).toEqual([plan]);
  expect(plannedLuts(plan)).toHaveLength(3);
});

test('a function of four inputs takes one LUT, however many it is given', () => {
  const plan = decompose(
    leaves([1, 1, 1, 1, 1, 1]),
    rowsOf(6, (a, _b, c, _d, e, f) => (a ? c : e ^ f)),
    PRICES,
    Infinity,
  );
  expect(plan.inputs.map(({ node }) => node)).toEqual([0, 2, 4, 5]);
});
