import type { ComparedFile, VerifyReport } from '../../../engine/report/model/verify.ts';
import { sha256 } from '../../io/files.ts';
import type { InputFile } from '../../io/files.ts';
import { manifest } from '../../installation.ts';

export function comparedFile({ name, bytes }: InputFile, notes: readonly string[] = []): ComparedFile {
  return { name, sha256: sha256(bytes), notes: [...notes] };
}

/** The report of a thread that ran out of memory or was killed, and took all that it knew with it. */
export function lostReport(
  files: { first: InputFile; second: InputFile },
  loss: Error,
  seconds: number,
): VerifyReport {
  return {
    verdict: 'undecided',
    limit: 'memory',
    reason: `${loss.message} Every output is left open.`,
    open: [],
    safeCycles: 0,
    files: [comparedFile(files.first), comparedFile(files.second)],
    claim: { statement: 'Nothing is proved.', assumptions: [], undefinedInitialValues: [0, 0] },
    statistics: { comparedPoints: 0, registers: 0, gates: 0, satCalls: 0, effort: 0, seconds, attempts: [] },
    version: manifest().version,
  };
}
