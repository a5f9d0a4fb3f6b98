import { InputError } from '../../support/errors.ts';

/** Splits a line at blanks, as a shell does. Quotes keep blanks in a word; a backslash is plain, as in Windows' paths. */
export function splitWords(line: string, place: string): string[] {
  const words = line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) =>
    word.replace(/"([^"]*)"|'([^']*)'|"/g, (_, double?: string, single?: string) => {
      const inner = double ?? single;
      if (inner === undefined)
        throw new InputError({ place }, 'a quotation mark is not closed', 'Add the other one');
      return inner;
    }),
  );
}
