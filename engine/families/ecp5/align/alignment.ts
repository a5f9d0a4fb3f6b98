import type { BlockAlignment } from '../../../prove/align/align.ts';
import { BLOCK_RAM_MODEL, LUT_RAM_MODEL } from '../models/memories.ts';
import { MULTIPLIER_MODEL } from '../models/multiplier.ts';
import { dissolveLogic } from './logic.ts';
import { dissolvePads, recordAttributes } from './pads.ts';

export const ECP5_ALIGNMENT: BlockAlignment = {
  models: [BLOCK_RAM_MODEL, LUT_RAM_MODEL, MULTIPLIER_MODEL],
  respell(sides) {
    for (const side of sides) {
      dissolveLogic(side);
      recordAttributes(side);
    }
  },
  dissolvePads,
};
