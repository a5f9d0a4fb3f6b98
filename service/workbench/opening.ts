// Whatever the user opens or drops: a project, a design with its companions, or constraints.
import { rmSync } from 'node:fs';
import { basename } from 'node:path';
import { deflated } from '../../db/blobs.ts';
import { Project } from '../../db/project.ts';
import { extensionOf } from '../../engine/formats/detect.ts';
import { decodeText } from '../../engine/formats/text/text.ts';
import type { TimingReport } from '../../engine/report/model/timing.ts';
import type { Opened, OpenRequest, Upload } from '../contract.ts';
import { InputError } from '../errors.ts';
import { DEMO_DESIGN } from '../io/demo-design.ts';
import { findSdf } from '../io/design-files.ts';
import { readInput, sha256, writeOutput } from '../io/files.ts';
import type { InputFile } from '../io/files.ts';
import { designOf, isSourceName } from '../io/sources.ts';
import { designRecord, madeFiles, Role, stored } from '../project/recording.ts';
import type { RoutedFiles } from '../project/recording.ts';
import { findRtl } from '../project/rtl.ts';
import { designStage, implement } from '../tools/implement.ts';
import type { JobControl } from '../workers/workers.ts';
import type { Session } from './session.ts';
import { designRequest, fileIfAny } from './stored.ts';
import { timingOf } from './timings.ts';

const COMPANIONS = ['sdf', 'sdc', 'pcf', 'reflop'] as const;

type Files = Partial<Record<(typeof COMPANIONS)[number] | 'design', InputFile>> & {
  /** Verilog that came with a netlist, only to be shown. */
  rtl?: InputFile[];
};
type Part = OpenRequest['part'];

export const uploaded = ({ name, base64 }: Upload): InputFile => ({
  name,
  bytes: Buffer.from(base64, 'base64'),
});

function sorted(inputs: InputFile[], settings: OpenRequest['sources']): Files {
  const files: Omit<Files, 'rtl'> = {};
  const sources = inputs.filter(({ name }) => isSourceName(name));
  const others = inputs.filter((input) => !sources.includes(input));
  const hasNetlist = others.some(({ name }) => extensionOf(name) === 'json');
  for (const input of sources.length > 0 && !hasNetlist ? [designOf(sources, settings), ...others] : others) {
    const extension = extensionOf(input.name).replace('lpf', 'pcf');
    const kind = COMPANIONS.find((companion) => companion === extension) ?? 'design';
    const rival = files[kind] ?? (kind === 'reflop' ? Object.values(files).at(0) : files.reflop);
    if (rival) {
      const problem = `it cannot be opened together with ${basename(rival.name)}`;
      throw new InputError(
        { file: input.name },
        problem,
        'Give one project, or one design with its SDF, SDC and PCF',
      );
    }
    files[kind] = input;
  }
  return { ...files, rtl: hasNetlist ? sources : [] };
}

export async function open(
  session: Session,
  { paths = [], uploads = [], part, sources }: OpenRequest,
): Promise<Opened> {
  session.requireIdle();
  if (paths.length === 1 && uploads.length === 0 && extensionOf(paths[0]) === 'reflop') {
    session.adopt(Project.open(paths[0]));
    return { kind: 'project' };
  }
  const files = sorted([...paths.map(readInput), ...uploads.map(uploaded)], sources);
  const { design, sdf, sdc, pcf, reflop } = files;
  if (reflop) return openCopy(session, reflop);
  if (design) {
    const isOnDisk = paths.includes(design.name);
    const beside = isOnDisk ? findSdf(design.name) : undefined;
    return session.runJob('import', 'Reading the design', (control) =>
      importDesign(session, { ...files, design, sdf: sdf ?? beside }, { part, isOnDisk }, control),
    );
  }
  if (sdc && !sdf && !pcf && session.state.project?.workspace.designId) return constrain(session, sdc);
  throw new InputError(
    { file: (sdf ?? pcf ?? sdc)?.name },
    'the design is missing',
    'Open it together with this file',
  );
}

/** A browser tells a page no paths, so a project that is dropped there can only be copied. */
function openCopy(session: Session, { name, bytes }: InputFile): Opened {
  const path = session.freshPath(basename(name, '.reflop'));
  writeOutput(path, bytes);
  try {
    session.adopt(Project.open(path));
  } catch (error) {
    rmSync(path);
    throw error instanceof InputError ? new InputError({ file: name }, error.problem, error.cure) : error;
  }
  return {
    kind: 'project',
    note: `This is a copy, kept as ${path}. To work on the original, use “Open by path”.`,
  };
}

async function constrain(session: Session, sdc: InputFile): Promise<Opened> {
  const { project } = session;
  const request = designRequest(project, project.contents().workspace.designId);
  await session.runJob('import', 'Applying the constraints', async (control) => {
    await timingOf({ ...request, sdc }, control);
    project.setConstraintFile(Role.Sdc, stored(Role.Sdc, sdc));
  });
  return { kind: 'constraints', note: `The constraints of ${basename(sdc.name)} now apply.` };
}

export function constraintText(project: Project): string {
  const sdc = fileIfAny(project, project.contents().constraintFiles, Role.Sdc);
  return sdc ? decodeText(sdc.bytes) : '';
}

/** Only the project's copy changes, never the file that it was read from. */
export async function setConstraints(session: Session, text: string): Promise<void> {
  const { constraintFiles, designs } = session.project.contents();
  const name =
    constraintFiles.find(({ role }) => role === Role.Sdc)?.name.replace(/\.gz$/i, '') ??
    `${designs[0]?.name}.sdc`;
  if (text.trim() !== '') await constrain(session, { name, bytes: Buffer.from(text) });
  else {
    session.project.setConstraintFile(Role.Sdc);
    session.refresh();
  }
}

/** A project is made only once the design has been timed, so a bad file leaves nothing behind. */
async function importDesign(
  session: Session,
  { design, sdf, sdc, pcf, rtl = [] }: Files & { design: InputFile },
  { part, isOnDisk }: { part: Part; isOnDisk: boolean },
  control: JobControl,
): Promise<Opened> {
  const time = (files: RoutedFiles): Promise<TimingReport> =>
    timingOf(
      { design: stored(Role.Netlist, files.design), sdf: stored(Role.Sdf, files.sdf), sdc, pcf },
      control,
    );
  // A design with an SDF is nearly always routed, so a worker starts to time it while this thread finds out, and
  // packs the files for the project.
  const headStart = sdf && time({ design, sdf });
  const ended = Promise.allSettled([headStart]);
  const stage = designStage(design);
  if (sdf && stage === 'routed') for (const { bytes } of [design, sdf]) deflated(bytes);
  await ended;
  if (!part && (stage === 'source' || stage === 'synthesised'))
    return { kind: 'needs-part', design: basename(design.name) };
  const given = { design, sdf, pcf };
  let routed = stage === 'routed' && sdf ? { design, sdf } : undefined;
  let notes: string[] = [];
  if (!routed) {
    const made = await implement(
      { design, pcf, device: part?.device, packageName: part?.package, speed: part?.speed },
      control,
    );
    routed = madeFiles(design, made);
    rtl = [...rtl, ...made.sources];
    ({ notes } = made);
  }
  const timing = await (stage === 'routed' && headStart ? headStart : time(routed));
  if (isOnDisk && stage !== 'source') rtl = [...findRtl(design.name, timing), ...rtl];
  const record = designRecord(routed, timing, given, rtl);

  const current = session.state.project;
  const project =
    current?.designs.length === 0 ? session.project : Project.openOrCreate(session.freshPath(record.name));
  try {
    project.atomically(() => {
      project.updateWorkspace({ designId: project.addDesign(record) });
      if (sdc) project.setConstraintFile(Role.Sdc, stored(Role.Sdc, sdc));
    });
  } finally {
    session.adopt(project);
  }
  return { kind: 'design', ...(notes.length > 0 && { note: notes.join(' ') }) };
}

function holdsFile(path: string, hash: string): boolean {
  try {
    const project = Project.open(path);
    const { designs } = project.contents();
    project.close();
    return designs.some(({ files }) => files.some((file) => file.sha256 === hash));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Placing the example takes a while, so a recent project that holds it is opened instead. */
export async function openExample(session: Session): Promise<void> {
  const { name, verilog, pcf, sdc, device, package: packageName } = DEMO_DESIGN;
  const hash = sha256(readInput(verilog).bytes);
  const earlier = session.state.recent.find(
    ({ path }) => basename(path).startsWith(name) && holdsFile(path, hash),
  );
  const paths = earlier ? [earlier.path] : [verilog, pcf, sdc];
  await open(session, { paths, part: { device, package: packageName } });
}
