import type { BlockAlignment } from '../../../prove/align/align.ts';
import { dissolveLogic } from './logic.ts';
import { dissolvePads, recordAttributes } from './pads.ts';

export const ECP5_ALIGNMENT: BlockAlignment = {
  respell(sides) {
    for (const side of sides) {
      dissolveLogic(side);
      recordAttributes(side);
    }
  },
  dissolvePads,
};
