import { splitWords } from '../../engine/formats/text/words.ts';

/** The command line is nextpnr's, so Reflop's own options come from this environment variable. */
export const OPTIONS_VARIABLE = 'REFLOP_OPTIONS';

export function optionWords(): string[] {
  return splitWords(process.env[OPTIONS_VARIABLE] ?? '', OPTIONS_VARIABLE);
}
