import { FALSE, TRUE } from '../../../netlist/types.ts';
import type { BlockModel } from '../../../prove/blocks/expand.ts';
import { multiply } from '../../../prove/blocks/multiplier.ts';

const WIDTH = 18;

/** The multiplier as synthesis infers it: with no register, no shift chain and fixed signs. */
export const MULTIPLIER_MODEL: BlockModel = {
  type: 'MULT18X18D',
  parameters: /^REG_\w+_CLK=NONE$/,
  operandWidth: WIDTH,
  fits: ({ input, readPins }) =>
    ['A', 'B'].every((port) => input(`SOURCE${port}`) === FALSE && input(`SIGNED${port}`) <= TRUE) &&
    readPins.every((pin) => /^P\d+$/.test(pin)),
  build({ logic, input }) {
    const [a, b] = ['A', 'B'].map((port) => ({
      bits: Array.from({ length: WIDTH }, (_, bit) => input(`${port}${bit}`)),
      isSigned: input(`SIGNED${port}`) === TRUE,
    }));
    return new Map(multiply(logic, a, b, 2 * WIDTH, WIDTH).map((bit, place) => [`P${place}`, bit]));
  },
};
