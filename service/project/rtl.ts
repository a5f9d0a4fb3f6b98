// The RTL that a design was made from, for showing beside its paths.
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Project } from '../../db/project.ts';
import { decodeText } from '../../engine/formats/text/text.ts';
import type { TimingReport } from '../../engine/report/model/timing.ts';
import { readInput } from '../io/files.ts';
import type { InputFile } from '../io/files.ts';
import { Role, segmentsOf } from './recording.ts';

const isRtl = (name: string): boolean => /\.(s?vh?|vhdl?)$/i.test(name);

/** Yosys notes paths from where it ran, which is most often the design's folder or the one above. */
export function findRtl(designPath: string, { cells }: TimingReport): InputFile[] {
  if (!existsSync(designPath)) return [];
  const cited = new Set(cells.flatMap(({ sources }) => sources.map(({ file }) => file)));
  return [...cited].filter(isRtl).flatMap((file) => {
    const path = [file, `../${file}`, basename(file)]
      .map((place) => resolve(dirname(designPath), place))
      // A file that was edited since would show other lines than those meant.
      .find(
        (place) =>
          existsSync(place) &&
          statSync(place).isFile() &&
          statSync(place).mtimeMs <= statSync(designPath).mtimeMs,
      );
    return path ? { name: file, bytes: readInput(path).bytes } : [];
  });
}

/** The text of the file that a `src` attribute names; null unless the project holds it. */
export function sourceFile(project: Project, file: string): string | null {
  const path = `/${segmentsOf(file).join('/')}`;
  const [entry] = project
    .contents()
    .designs.toReversed()
    .flatMap(({ files }) =>
      files.filter(({ role, name }) => role === Role.Source && path.endsWith(`/${name}`)),
    )
    .sort((a, b) => b.name.length - a.name.length);
  return entry ? decodeText(project.read(entry).bytes) : null;
}
