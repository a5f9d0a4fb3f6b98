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

/** The files of a design and of the project's present constraints. */
export function designEntries(project: Project, designId: number | null) {
  const { constraintFiles, designs } = project.contents();
  const { name, files } = storedDesign(project, designId);
  // A result has the name of the design that it stems from, and the pin file is kept with that.
  const kin = designs.filter((design) => design.name === name).flatMap((design) => design.files);
  const entry = (among: FileEntry[], role: string): FileEntry | undefined =>
    among.findLast((file) => file.role === role);
  return {
    design: found(entry(files, Role.Netlist), project, 'netlist for this'),
    sdf: entry(files, Role.Sdf),
    sdc: entry(constraintFiles, Role.Sdc),
    pcf: entry([...kin, ...files], Role.Pcf),
  };
}

/** A design with the project's present constraints. */
export function designRequest(project: Project, designId: number | null) {
  const { workspace } = project.contents();
  const { sdc, pcf } = designEntries(project, designId);
  return {
    ...routedFiles(project, designId),
    sdc: sdc && project.read(sdc),
    pcf: pcf && project.read(pcf),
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
