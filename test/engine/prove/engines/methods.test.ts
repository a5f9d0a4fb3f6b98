import { describe, expect, test } from 'vitest';
import { fold, slowness } from '../../../../engine/prove/engines/phases.ts';
import { hash, retime, share } from '../../../../engine/prove/engines/retime.ts';
import { prove } from '../../../../engine/prove/prove.ts';
import { circuit } from '../circuits.ts';
import { counters, exclusion, parityCodes, pipelines, slowRings, timeSlots, wideAnd } from './hard-pairs.ts';
import { shrinkage } from './shrinkage.ts';
import { certify, productOf } from './support.ts';

const effortLimit = 10;
const NEVER = 'in x y; out o = 0';

describe('what signal correspondence leaves open', () => {
  test.for([
    ['pdr', 'a binary counter against a one-hot one', counters(3)],
    ['codes', 'a binary counter against a one-hot one', counters(6)],
    ['unique', 'a binary counter against a one-hot one', counters(3)],
    ['unique', 'a token ring that can wait', exclusion(4)],
    ['implications', 'a long token ring', exclusion(32)],
    ['periodic', 'accumulators that agree in every other cycle', timeSlots(24)],
    ['distinguish', 'a state in two codes', parityCodes(6)],
    ['moves', 'a gate moved across 70 stages that can stall', pipelines(70, ' @ enable=e')],
    ['fold', 'rings of five stages in two codes', slowRings(5)],
  ])('is proved by %s: %s', { timeout: 60_000 }, async ([engine, , texts]) => {
    const netlists = texts.map(circuit);
    expect((await prove(...netlists, { engine: 'signals', effortLimit })).verdict).toBe('undecided');
    const result = await prove(...netlists, { engine, effortLimit });
    expect(result.verdict).toBe('equivalent');
    expect(result.proof.lemmas.map(({ method }) => method)).toContain(engine);
    await certify(netlists, result.proof);
  });

  test('is proved by the default schedule', async () => {
    expect((await prove(...counters(4).map(circuit), { effortLimit: 500 })).verdict).toBe('equivalent');
  });
});

test('pdr finds a difference that only the last state of a counter shows', async () => {
  const [binary, oneHot] = counters(3);
  const result = await prove(circuit(binary), circuit(oneHot.replace('out o = t7', 'out o = t7 & e')), {
    engine: 'pdr',
  });
  expect(result.trace).toMatchObject({ cycle: 7, isShortest: true });
});

test('distinguish is not fooled by a state that no run ends in', async () => {
  const shift = (init) => circuit(`in x; p' = x @ init=${init}; q' = p; r' = q; s' = r; out o = s`);
  expect((await prove(shift(0), shift(1), { engine: 'distinguish' })).trace.cycle).toBe(3);
});

describe('a reduction leaves fewer registers', () => {
  const sizes = (texts, engine) => shrinkage(texts.map(circuit), engine);

  test('by hashing through them, with or without an enable', async () => {
    expect(await sizes(pipelines(5), hash)).toEqual([15, 0]);
    expect(await sizes(pipelines(5, ' @ enable=e'), hash)).toEqual([15, 0]);
  });

  test('by sharing them across the inputs of an AND', async () => {
    expect(await sizes(wideAnd, hash)).toEqual([5, 5]);
    expect(await sizes(wideAnd, share)).toEqual([5, 3]);
  });

  test('by retiming within an enable class, but never across two', async () => {
    const gate = (enable) => `in x y e f; p' = x @ enable=e; q' = y @ enable=${enable}; out o = p & q`;
    expect(await sizes([gate('e'), 'in x y e f; out o = 0'], retime)).toEqual([2, 1]);
    expect(await sizes([gate('f'), 'in x y e f; out o = 0'], retime)).toEqual([2, 2]);
  });

  test('by retiming across the ports, where one register for the stump is all that stays', async () => {
    const skewed = "in x y; p' = x @ init=1; q' = p; r' = q; s' = r; out o = s & y";
    expect(await sizes([skewed, NEVER], retime)).toEqual([4, 1]);
  });

  test('by folding a c-slow circuit or a pipeline', async () => {
    // Of the three rings that differ, one layer stays.
    expect(await sizes(slowRings(5), fold)).toEqual([15, 3]);
    expect(await sizes(pipelines(12), fold)).toEqual([36, 0]);
  });
});

test('loops of 4 and 6 registers are 2-slow, and a register that can hold makes them 1-slow', () => {
  const loops = "in x y; g = d ^ f ^ x; a' = g; b' = a; c' = b; d' = c; e' = d; f' = e";
  const slownessOf = (text) => slowness(productOf([circuit(text), circuit(NEVER)]).aig);
  expect(slownessOf(`${loops}; out o = f`)).toBe(2);
  expect(slownessOf(`${loops}; h' = f @ enable=y; out o = h`)).toBe(1);
});

test.for([
  ['fold', 'an input that two layers read', "in x y; p' = x; q' = p & !x; out o = q", 2],
  ['retime', 'its stump', "in x y; p' = x @ init=1; q' = p; r' = q; s' = r; t' = !x; out o = s & y", 3],
  ['retime', 'inputs with unlike leads', "in x y; p' = x; q' = p; r' = q; s' = !y; out o = r & s", 3],
])('%s lifts a difference that depends on %s', async ([engine, , text, cycle]) => {
  expect((await prove(circuit(text), circuit(NEVER), { engine })).trace.cycle).toBe(cycle);
});
