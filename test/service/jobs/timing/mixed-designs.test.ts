import { expect, test } from 'vitest';
import { closeMixedDesign, disagreements } from '../../../support/chip/against-icetime.ts';
import { lacks } from '../../../support/environment.ts';

// A path through a DSP, a PLL's two phases with a RAM, and an SPRAM beside a gated clock. The benchmark has 200 more.
test.skipIf(lacks('yosys', 'nextpnr-ice40', 'icetime')).each([7, 5, 6])(
  'icetime confirms the timing of mixed design %d, before and after close',
  (seed) => {
    expect(disagreements(closeMixedDesign(seed, 9)).filter(({ cause }) => !cause)).toEqual([]);
  },
  600_000,
);
