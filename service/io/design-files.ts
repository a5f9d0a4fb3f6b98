// A design and the files that go with it.
import { existsSync } from 'node:fs';
import { readInput } from './files.ts';
import type { InputFile } from './files.ts';

/** A path, or a file that is already in memory. */
export type Input = string | InputFile;

export interface DesignFiles {
  design: InputFile;
  sdf?: InputFile;
  sdc?: InputFile;
  pcf?: InputFile;
}

export function fileOf(input: Input): InputFile {
  return typeof input === 'string' ? readInput(input) : input;
}

export function fileIfGiven(input: Input | undefined): InputFile | undefined {
  return input === undefined ? undefined : fileOf(input);
}

/** The SDF file that the user named, else the one beside the design with the same stem, if there is one. */
export function findSdf(design: Input, named?: Input): InputFile | undefined {
  if (named !== undefined || typeof design !== 'string') return fileIfGiven(named);
  const stem = design.replace(/\.gz$/i, '').replace(/\.[^./\\]*$/, '');
  return fileIfGiven([`${stem}.sdf`, `${stem}.sdf.gz`].find(existsSync));
}

export function readDesignFiles(
  design: Input,
  { sdf, sdc, pcf }: { sdf?: Input; sdc?: Input; pcf?: Input },
): DesignFiles {
  return { design: fileOf(design), sdf: findSdf(design, sdf), sdc: fileIfGiven(sdc), pcf: fileIfGiven(pcf) };
}

/** For the writers, which refuse to overwrite an input. */
export function pathsOf(...files: (InputFile | undefined)[]): string[] {
  return files.flatMap((file) => file?.name ?? []);
}
