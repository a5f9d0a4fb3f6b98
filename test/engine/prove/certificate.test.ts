import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeCertificate } from '../../../engine/prove/certificate/certificate.ts';
import { checkCertificate } from '../../../engine/prove/certificate/check.ts';
import { buildProduct } from '../../../engine/prove/model/product.ts';
import { lemmaOver, zeroEqualities } from '../../../engine/prove/problem.ts';
import { prove } from '../../../engine/prove/prove.ts';
import { lacks, ROOT } from '../../support/environment.ts';
import { circuit } from './circuits.ts';

const comparison = { portsByOrder: false };

/** Checks a certificate that is consistent in itself, so that only its logic can be at fault. */
function checkLemma(texts, lemmaFor) {
  const netlists = texts.map(circuit);
  const product = buildProduct(netlists, comparison, ['a', 'b']);
  const witness = product.aig.clone();
  const { registers } = product.sides[0];
  const register = (name) => registers.find(({ node }) => netlists[0].nameOf(node) === name).state;
  const parts = lemmaFor?.({ witness, register, targets: product.targets });
  const equalities = zeroEqualities(product.targets);
  const lemmas = parts
    ? [lemmaOver(product, witness, { method: 'test', depth: 1, equalities, ...parts })]
    : [];
  return checkCertificate(netlists, writeCertificate(product, { comparison, lemmas }, ['', '']));
}

describe('the checker', () => {
  const NEVER = 'in x; out o = 0';
  const lateOne = ["in x; p' = 1; q' = p; r' = q; out o = r", NEVER];
  const stuck = ["in x; u' = u; b' = u & x; out o = b", NEVER];

  test('refuses a proof whose base, step or outputs fail', async () => {
    await expect(checkLemma(lateOne, () => ({ depth: 4 }))).rejects.toThrow('base-1.cnf does not hold');
    await expect(checkLemma(lateOne, () => ({ depth: 3 }))).rejects.toThrow('step-1.cnf does not hold');
    await expect(checkLemma(lateOne, () => ({ depth: 0 }))).rejects.toThrow('step-1.cnf does not hold');
    await expect(checkLemma(lateOne)).rejects.toThrow('outputs.cnf does not hold');
  });

  test('accepts clauses that make a lemma inductive, and refuses those that hold only by being false', async () => {
    await expect(checkLemma(stuck, () => ({}))).rejects.toThrow('step-1.cnf');
    await checkLemma(stuck, ({ register }) => ({ clauses: [[register('u') ^ 1]] }));
    await expect(checkLemma(lateOne, () => ({ clauses: [[]] }))).rejects.toThrow('base-1.cnf');
  });

  test('accepts distinct states where depth alone fails, and no sooner than they help', async () => {
    await expect(checkLemma(stuck, () => ({ depth: 6 }))).rejects.toThrow('step-1.cnf');
    await expect(checkLemma(stuck, () => ({ depth: 1, distinctStates: true }))).rejects.toThrow('step-1.cnf');
    await checkLemma(stuck, () => ({ depth: 2, distinctStates: true }));
    await expect(checkLemma(lateOne, () => ({ depth: 3, distinctStates: true }))).rejects.toThrow(
      'step-1.cnf',
    );
  });

  test('accepts an invariant with a period, by way of an auxiliary register', async () => {
    const toggles = ["in x; p' = !p; q' = !q @ init=1; out o = p & q & x", NEVER];
    await checkLemma(toggles, ({ witness, register }) => {
      const odd = witness.addRegister();
      witness.setNext(odd, odd ^ 1);
      return {
        clauses: [
          [odd, register('p') ^ 1],
          [odd ^ 1, register('q') ^ 1],
          [odd, register('q')],
          [odd ^ 1, register('p')],
        ],
      };
    });
  });

  test('refuses equalities that are circular or lie outside the circuit', async () => {
    const circular = ({ register }) => ({
      equalities: [
        [register('p'), register('q')],
        [register('q'), register('p')],
      ],
    });
    await expect(async () => checkLemma(lateOne, circular)).rejects.toThrow('does not fit');
    await expect(async () => checkLemma(lateOne, () => ({ equalities: [[1e6, 0]] }))).rejects.toThrow(
      'does not fit',
    );
  });

  test('reaches no search code through its imports', () => {
    const reached = new Set([join(ROOT, 'engine/prove/certificate/check.ts')]);
    for (const file of reached) {
      for (const [, path] of readFileSync(file, 'utf8').matchAll(/^import (?!type)[^;]*'(\.[^']+)'/gm)) {
        reached.add(join(dirname(file), path));
      }
    }
    const trusted =
      /^engine.(support|netlist|prove.(model|certificate)|logic.(sat.solver|aig.(aig|cnf|logic|reduce|unroll|bdd.\w+))\.ts)/;
    expect(reached.size).toBeGreaterThan(10);
    expect([...reached].map((file) => relative(ROOT, file)).filter((file) => !trusted.test(file))).toEqual(
      [],
    );
  });
});

test.skipIf(lacks('cadical'))(
  'cadical refutes the obligations of a proof, and satisfies those of a false one',
  async () => {
    const statuses = (netlists, proof) =>
      [...writeCertificate(buildProduct(netlists, comparison, ['a', 'b']), proof, ['', ''])]
        .filter(([name]) => name.endsWith('.cnf'))
        .map(([, input]) => spawnSync('cadical', ['-q', '--strict'], { input }).status);
    const first = circuit("in x; d1' = !(d1 & d2); d2' = !x; g = d1 & d2; out o = g & x");
    const second = (initial) => circuit(`in x; d3' = !(x | d3) @ init=${initial}; out o = d3 & x`);
    const { proof } = await prove(first, second(0));
    expect(statuses([first, second(0)], proof)).toEqual([20, 20, 20]);
    expect(statuses([first, second(1)], { comparison, lemmas: [] })).toEqual([10]);
  },
);
