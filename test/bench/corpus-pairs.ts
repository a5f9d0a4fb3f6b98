import { readFileSync } from 'node:fs';
import { corpus } from '../support/environment.ts';

/** The pairs of the corpus whose name matches `pattern`, with what is known of each. */
export function corpusPairs(pattern = '', folder = 'pairs') {
  const [head, ...lines] = readFileSync(corpus(folder, 'expected.tsv'), 'utf8').trim().split('\n');
  return lines
    .map((line) =>
      Object.fromEntries(line.split('\t').map((cell, column) => [head.split('\t')[column], cell])),
    )
    .map(({ original, revised, truth, first_failing_cycle: cycle, dsec_verdict: dsecVerdict }) => ({
      set: folder,
      name: revised.replace('.aig', ''),
      files: [corpus(folder, original), corpus(folder, revised)],
      truth,
      cycle: Number(cycle),
      isDecidedByDsec: dsecVerdict !== 'undecided',
    }))
    .filter(({ name }) => new RegExp(pattern).test(name));
}
