import { existsSync } from 'node:fs';
import { Project } from '../../db/project.ts';
import type { NewDesign } from '../../db/records.ts';
import { readManifest } from '../../engine/prove/certificate/check.ts';
import { present } from '../../engine/support/errors.ts';
import { checkOutputFile, sha256 } from '../io/files.ts';
import type { InputFile } from '../io/files.ts';
import type { CloseRequest, CloseResult } from '../jobs/close/request.ts';
import { timeRoutedDesign } from '../jobs/timing/job.ts';
import type { JobControl } from '../workers/workers.ts';
import {
  bytesOf,
  certificateAmong,
  designRecord,
  madeFiles,
  outputs,
  proofRecord,
  Role,
  stamp,
  stored,
  storedIfAny,
} from './recording.ts';
import type { RoutedFiles } from './recording.ts';
import { findRtl } from './rtl.ts';

/** The routed design that closure started from: the one given, unless the embedded tools had to make it. */
function startingDesign({ design, sdf }: CloseRequest, { files }: CloseResult): RoutedFiles {
  const [json, placedSdf] = [files.get('placed.json'), files.get('placed.sdf')];
  return json && placedSdf
    ? madeFiles(design, { json, sdf: placedSdf })
    : { design, sdf: present(sdf, 'the SDF') };
}

/** The run lands whole, with the design that it was given and the one that it made. Returns its id. */
export async function recordClosure(
  project: Project,
  request: CloseRequest,
  result: CloseResult,
  started: Date,
  control: JobControl,
): Promise<number> {
  const { report, files } = result;
  const made = (name: string): InputFile => ({ name, bytes: bytesOf(present(files.get(name), name)) });
  const [input, closed] = [
    startingDesign(request, result),
    { design: made('closed.json'), sdf: made('closed.sdf') },
  ];
  const [before, after] = await Promise.all(
    [input, closed].map((routed) => timeRoutedDesign(routed, control)),
  );

  const [provedHash] = readManifest(certificateAmong(files)).sha256;
  const proved = sha256(request.design.bytes) === provedHash ? request.design : input.design;
  const [first, second] = [stored(Role.First, proved), stored(Role.Second, closed.design)];
  const compared = ({ name, bytes }: InputFile) => ({ name, sha256: sha256(bytes), notes: [] });

  return project.atomically(() => {
    const design = designRecord(input, before, request, findRtl(request.design.name, before));
    adoptIfNew(project, design, request);
    return project.addRun({
      kind: 'close',
      outcome: report.outcome.kind,
      ...stamp(started),
      options: { ...report.options, seed: report.seed, 'stop-at': request.stopAt?.mhz },
      design,
      result: { ...designRecord(closed, after), name: design.name },
      files: [first, second, ...storedIfAny(Role.Sdc, request.sdc), ...outputs(files)],
      clocks: Object.entries(report.clocks).map(([clock, figures]) => ({ clock, ...figures })),
      moves: report.changes,
      proof: proofRecord({ ...report.proof, files: [compared(first), compared(second)] }),
    });
  });
}

/** The workbench then opens on the design that came last, under the constraints that came with it. */
function adoptIfNew(project: Project, design: NewDesign, { sdc, freqMhz }: CloseRequest): void {
  const known = project.contents().designs.map(({ id }) => id);
  const designId = project.addDesign(design);
  if (known.includes(designId)) return;
  project.updateWorkspace({ designId, targetMhz: freqMhz ?? null });
  project.setConstraintFile(Role.Sdc, sdc && stored(Role.Sdc, sdc));
}

type Recorder = (request: CloseRequest, result: CloseResult, control: JobControl) => Promise<void>;

/** For `--project`. Call it before the run: it fails now if the project would, and creates nothing until the end. */
export function recorderFor(path: string): Recorder {
  if (existsSync(path)) Project.open(path).close();
  checkOutputFile(path);
  const started = new Date();
  return async (request, result, control) => {
    const project = Project.openOrCreate(path);
    try {
      await recordClosure(project, request, result, started, control);
    } finally {
      project.close();
    }
  };
}
