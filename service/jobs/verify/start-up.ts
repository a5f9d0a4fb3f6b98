import { readResetSequence } from '../../../engine/formats/reset-sequence/reader.ts';
import { decodeText } from '../../../engine/formats/text/text.ts';
import { MOST_START_UP_CYCLES } from '../../../engine/prove/model/start-up.ts';
import type { StartUp } from '../../../engine/prove/model/start-up.ts';
import { inFile, InputError } from '../../../engine/support/errors.ts';
import { readInput } from '../../io/files.ts';

export interface StartUpOptions {
  unknownInit?: boolean;
  /** The path of a file that `readResetSequence` reads. */
  resetSequence?: string;
  /** Cycles with any inputs, which follow the sequence if there is one. */
  after?: number;
}

/** The start-up that the options of `verify` ask for, or undefined for the plain claim. */
export function readStartUp({
  unknownInit = false,
  resetSequence,
  after = 0,
}: StartUpOptions): StartUp | undefined {
  const cycles =
    resetSequence === undefined
      ? []
      : inFile(resetSequence, () =>
          readResetSequence(decodeText(readInput(resetSequence).bytes), MOST_START_UP_CYCLES),
        );
  if (cycles.length + after > MOST_START_UP_CYCLES) {
    const problem = `a start-up of ${cycles.length + after} cycles is too long`;
    throw new InputError({ place: '--after' }, problem, `Give at most ${MOST_START_UP_CYCLES}`);
  }
  for (let cycle = 0; cycle < after; cycle++) cycles.push([]);
  return unknownInit || cycles.length > 0 ? { unknownInit, cycles } : undefined;
}
