import type { BlockAlignment } from '../../../prove/align/align.ts';
import { DSP_MODEL } from '../models/dsp.ts';
import { RAM_MODEL } from '../models/ram.ts';
import { dropFixedLedWiring, fillOpenPins, packBlocks } from './blocks.ts';
import { adoptDirections } from './lost-ports.ts';
import { dissolvePads } from './pads.ts';

export const ICE40_ALIGNMENT: BlockAlignment = {
  models: [RAM_MODEL, DSP_MODEL],
  respell(sides) {
    const [first, second] = sides;
    for (const side of sides) {
      packBlocks(side, first.isPacked && second.isPacked);
      if (first.isPacked || second.isPacked) dropFixedLedWiring(side);
    }
  },
  dissolvePads(sides) {
    const [first, second] = sides;
    if (first.hasGuessedPorts) adoptDirections(first, second);
    if (second.hasGuessedPorts) adoptDirections(second, first);
    dissolvePads(sides);
    fillOpenPins(sides);
  },
};
