import { describe, expect, test } from 'vitest';
import { prove } from '../../../engine/prove/prove.ts';
import { Random } from '../../../engine/support/random.ts';
import { readInput } from '../../../service/io/files.ts';
import { loadNetlist, loadNetlistPair } from '../../../service/io/load-netlist.ts';
import { corpus, lacks } from '../../support/environment.ts';
import { retimeLocally } from './transform.ts';

async function decide(first, second, options) {
  const [a, b] = await loadNetlistPair([readInput(corpus(first)), readInput(corpus(second))]);
  return prove(a.netlist, b.netlist, { effortLimit: 200, ...options });
}

describe.skipIf(lacks('shared'))('on public designs', { timeout: 120_000 }, () => {
  test.for([
    ['t1', 'ret'],
    ['t2', 'ret'],
    ['ts', 'ret-syn'],
    ['tst', 'ret-syn-ret'],
  ])('the candidate set %s proves a pair made by %s', async ([engine, steps]) => {
    expect((await decide('pairs/s382.aig', `pairs/s382.${steps}.aig`, { engine })).verdict).toBe(
      'equivalent',
    );
  });

  test.for(['lags', 'retime'])('%s proves two retimings around a resynthesis', async (engine) => {
    const { proof } = await decide('pairs/s13207.1.aig', 'pairs/s13207.1.ret-syn-ret.aig', { engine });
    expect(proof.lemmas[0].method).toBe(engine);
  });

  test('a processor whose states random runs seldom reach is proved after retiming and resynthesis', async () => {
    const { verdict } = await decide('hard-pairs/b15.aig', 'hard-pairs/b15.deep.aig', { effortLimit: 300 });
    expect(verdict).toBe('equivalent');
  });

  test('a planted fault is found in its first failing cycle', async () => {
    const { trace } = await decide('pairs/s5378.aig', 'pairs/s5378.bug.aig');
    expect(trace).toMatchObject({ cycle: 8, isShortest: true });
  });

  test('a file with repeated latch names, and a placed design after closure, are proved', async () => {
    expect((await decide('pairs/s382.aig', 'odd/s382-retimed-repeated-names.aig')).verdict).toBe(
      'equivalent',
    );
    expect((await decide('placed/diffeq.json.gz', 'odd/diffeq-retimed.json.gz')).verdict).toBe('equivalent');
  });

  test.for(['issue72', 'hx8kbb'])(
    'names alone guide the proof of %s after many local changes',
    async (design) => {
      const { netlist } = await loadNetlist(readInput(corpus('placed', `${design}.json.gz`)));
      const changed = retimeLocally(netlist, new Random(2), 150);
      expect((await prove(netlist, changed, { engine: 'names', effortLimit: 200 })).verdict).toBe(
        'equivalent',
      );
    },
  );
});
