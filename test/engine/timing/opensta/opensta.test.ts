import { expect, test } from 'vitest';
import { lacks } from '../../../support/environment.ts';
import { compareWithOpenSta } from './compare.ts';

test.skipIf(lacks('sta'))(
  "setup and hold slacks are within 1 ps of OpenSTA's, under random constraints",
  () => {
    const runs = Array.from({ length: 60 }, (_, seed) => compareWithOpenSta(seed + 1) ?? []).flat();
    expect(runs.flatMap(({ differences }) => differences)).toEqual([]);
    expect(runs.reduce((sum, { checks }) => sum + checks, 0)).toBeGreaterThan(1000);
  },
  300_000,
);
