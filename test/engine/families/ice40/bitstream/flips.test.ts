import { expect, test } from 'vitest';
import { closedDesign, FLIP_DESIGNS, FLIP_TOOLS, flipBits } from '../../../../support/bit-flips.ts';
import { lacks } from '../../../../support/environment.ts';

test.skipIf(lacks(...FLIP_TOOLS))(
  "of 200 flipped bits, none that changes the simulation of IceStorm's netlist is called equivalent",
  async () => {
    const closed = closedDesign(FLIP_DESIGNS.small);
    const { flips, missed, seenControls } = await flipBits(closed, {
      count: 200,
      batchSize: 200,
      controls: 3,
    });
    expect(missed).toEqual([]);
    expect(seenControls).toBeGreaterThan(0);
    for (const verdict of ['equivalent', 'different', 'fault'])
      expect(flips[verdict].length).toBeGreaterThan(10);
  },
  600_000,
);
