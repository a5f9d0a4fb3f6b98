import { expect, test } from 'vitest';
import { prove } from '../../../engine/prove/prove.ts';
import { ENGINES } from '../../../engine/prove/schedule.ts';
import { Random } from '../../../engine/support/random.ts';
import { randomCircuit } from '../../support/random-circuit.ts';
import { isRight, oracle, runCampaign } from './campaign.ts';
import { plantFault, scramble, shuffleNames } from './transform.ts';

const SEEDS = Number(process.env.REFLOP_SEEDS ?? 200);

function randomPair(seed) {
  const random = new Random(seed);
  const a = randomCircuit(seed, {
    registers: 3 + random.below(3),
    gates: 6 + random.below(8),
    controls: seed % 2 === 1,
  });
  const b = scramble(a, random, 25);
  if (random.below(2)) plantFault(b, random);
  if (random.below(2)) shuffleNames(b, random);
  return { a, b, cycle: oracle(a, b) };
}

async function judge(seeds, options) {
  const counts = { equivalent: 0, different: 0, undecided: 0 };
  for (let seed = 1; seed <= seeds; seed++) {
    const { a, b, cycle } = randomPair(seed);
    const result = await prove(a, b, options);
    counts[result.verdict]++;
    expect(isRight(result, cycle), `seed ${seed}`).toBe(true);
  }
  return counts;
}

test(
  'verdicts on retimed, resynthesised and faulty circuits agree with exhaustive search',
  { timeout: 1000 * SEEDS },
  async () => {
    const counts = await judge(SEEDS, { effortLimit: 20 });
    expect(counts.equivalent).toBeGreaterThan(SEEDS / 2);
    expect(counts.different).toBeGreaterThan(SEEDS / 10);
    expect(counts.undecided).toBeLessThanOrEqual(SEEDS / 100);
  },
);

test(
  'no planted fault gets a wrong verdict, and no altered certificate proves one harmless',
  { timeout: 120_000 },
  async () => {
    const { wrong, forgeries } = await runCampaign(600);
    expect(wrong).toEqual([]);
    expect(forgeries.accepted).toBe(0);
    expect(forgeries.disproved).toBeGreaterThan(30);
  },
);

// These pairs are resynthesised, which `moves` declines. Its own test has plain retimings.
test.for(ENGINES.map(({ name }) => name).filter((name) => name !== 'moves'))(
  'the engine %s alone decides some pairs, and none wrongly',
  { timeout: 1000 * SEEDS },
  async (engine) => {
    const seeds = SEEDS / 8;
    const counts = await judge(seeds, { engine, effortLimit: 0.2 });
    expect(counts.undecided).toBeLessThan(seeds);
  },
);
