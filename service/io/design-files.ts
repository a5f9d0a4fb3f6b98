// A design and the files that go with it.
import { existsSync } from 'node:fs';
import { fileOf, filesOf } from './files.ts';
import type { Input, InputFile } from './files.ts';
import { designOf, refuseIdleSettings } from './sources.ts';
import type { DesignSettings } from './sources.ts';

export { fileOf };
export type { Input };

export interface DesignFiles {
  design: InputFile;
  sdf?: InputFile;
  sdc?: InputFile;
  pcf?: InputFile;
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

/** The design is one file, or several as `designOf` takes them. */
export function readDesignFiles(
  design: Input | readonly Input[],
  { sdf, sdc, pcf, ...settings }: DesignSettings & { sdf?: Input; sdc?: Input; pcf?: Input },
): DesignFiles {
  const inputs = [design].flat();
  const file = designOf(inputs, settings);
  refuseIdleSettings(file);
  return {
    design: file,
    sdf: inputs.length === 1 ? findSdf(inputs[0], sdf) : fileIfGiven(sdf),
    sdc: fileIfGiven(sdc),
    pcf: fileIfGiven(pcf),
  };
}

/** For the writers, which refuse to overwrite an input. */
export function pathsOf(...files: (InputFile | undefined)[]): string[] {
  return files.flatMap((file) => (file ? filesOf(file) : [])).map(({ name }) => name);
}
