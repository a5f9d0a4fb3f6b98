// The output folder of a run. After a second run it holds nothing of the first that could pass for a result.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MANIFEST_NAME } from '../../engine/prove/certificate/certificate.ts';
import type { FileDigest } from '../../engine/report/model/closure.ts';
import { isAmong, sha256, writeOutputs } from './files.ts';
import type { FileContent } from './files.ts';

/** Naming one file of each kind clears them all. */
const CERTIFICATE = [`certificate/${MANIFEST_NAME}`, 'certificate/outputs.cnf'];
const STARTING_POINT = ['placed.json', 'placed.sdf'];

interface EarlierReport {
  verdict?: string;
  outputs?: FileDigest[];
}

/** Like `writeOutputs`, and removes in the same step what an earlier run wrote and this one does not. */
export function writeResults(
  folder: string,
  files: ReadonlyMap<string, FileContent | undefined>,
  inputs: readonly string[],
): void {
  const stale = [...CERTIFICATE, ...leftovers(folder, files.has('closed.json'), inputs)];
  writeOutputs(folder, new Map([...stale.map((name) => [name, undefined] as const), ...files]), inputs);
}

/** Users give their own files these names too, so only those go that the earlier report vouches for. */
function leftovers(folder: string, isClosure: boolean, inputs: readonly string[]): string[] {
  try {
    const { verdict, outputs } = JSON.parse(
      readFileSync(join(folder, 'report.json'), 'utf8'),
    ) as EarlierReport;
    if (verdict === 'different') return ['trace.vcd'];
    const isLeftOver = (name: string): boolean =>
      !isAmong(join(folder, name), inputs) &&
      outputs?.find((output) => output.name === name)?.sha256 === sha256(readFileSync(join(folder, name)));
    return isClosure && STARTING_POINT.every(isLeftOver) ? STARTING_POINT : [];
  } catch {
    // No report of ours is there, or its files are gone.
    return [];
  }
}
