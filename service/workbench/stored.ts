// What a project holds, as the requests that the other services take.
import type { Project } from '../../db/project.ts';
import type { DesignRecord, FileEntry, RunRecord } from '../../db/records.ts';
import { InputError } from '../errors.ts';
import type { InputFile } from '../io/files.ts';
import { Role } from '../project/recording.ts';
import type { RoutedFiles } from '../project/recording.ts';

function found<T>(item: T | undefined, project: Project, what: string): T {
  if (item !== undefined) return item;
  throw new InputError({ file: project.path }, `the project holds no ${what}`, 'Choose another');
}

export function storedDesign(project: Project, designId: number | null): DesignRecord {
  return found(
    project.contents().designs.find(({ id }) => id === designId),
    project,
    'such design',
  );
}

export function storedRun(project: Project, runId: number): RunRecord {
  return found(
    project.contents().runs.find(({ id }) => id === runId),
    project,
    `run ${runId}`,
  );
}

export function fileIfAny(project: Project, files: FileEntry[], role: string): InputFile | undefined {
  const entry = files.find((file) => file.role === role);
  return entry && project.read(entry);
}

export function requiredFile(project: Project, files: FileEntry[], role: string): InputFile {
  return found(fileIfAny(project, files, role), project, `${role} file for this`);
}

export function routedFiles(project: Project, designId: number | null): RoutedFiles {
  const { files } = storedDesign(project, designId);
  return { design: requiredFile(project, files, Role.Netlist), sdf: requiredFile(project, files, Role.Sdf) };
}

/** A design with the project's present constraints. */
export function designRequest(project: Project, designId: number | null) {
  const { constraintFiles, designs, workspace } = project.contents();
  // A result has the name of the design that it stems from, and the pin file is kept with that.
  const { name, files } = storedDesign(project, designId);
  const kin = designs.filter((design) => design.name === name).reverse();
  return {
    ...routedFiles(project, designId),
    sdc: fileIfAny(project, constraintFiles, Role.Sdc),
    pcf: fileIfAny(project, [...files, ...kin.flatMap((design) => design.files)], Role.Pcf),
    freqMhz: workspace.targetMhz ?? undefined,
    keepOut: workspace.keepOuts.map((corners) => corners.join(',')),
  };
}

/** The files that a run wrote, by name; all of them, or those that `accepts` takes. */
export function runOutputs(
  project: Project,
  runId: number,
  accepts: (name: string) => boolean = () => true,
): Map<string, Uint8Array> {
  const entries = storedRun(project, runId).files.filter(
    ({ role, name }) => role === Role.Output && accepts(name),
  );
  return new Map(entries.map((entry) => [entry.name, project.read(entry).bytes]));
}
