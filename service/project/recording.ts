// Turns what a job was given and what it made into the records of a project.
import { basename } from 'node:path';
import type { Project } from '../../db/project.ts';
import type { NewDesign, NewRun, Proof, StoredFile } from '../../db/records.ts';
import type { TimingReport } from '../../engine/report/model/timing.ts';
import type { ReportedOutcome } from '../../engine/report/model/verify.ts';
import { filesOf } from '../io/files.ts';
import type { FileContent, InputFile } from '../io/files.ts';
import { manifest } from '../installation.ts';
import type { CloseRequest } from '../jobs/close/request.ts';
import { designName } from '../jobs/timing/job.ts';
import type { VerifyReport } from '../jobs/verify/job.ts';
import { verificationFiles } from '../jobs/verify/output.ts';
import type { Verification, VerifyRequest } from '../jobs/verify/request.ts';

/** What a file is to its design or run. These words are part of the project format. */
export const Role = {
  Netlist: 'netlist',
  Sdf: 'sdf',
  /** A file as the user gave it, from which the netlist and its SDF were made. */
  Source: 'source',
  Sdc: 'sdc',
  Pcf: 'pcf',
  /** The two netlists that a run's proof is about. */
  First: 'first',
  Second: 'second',
  Output: 'output',
} as const;

/** What a project keeps of a proof, whether it ended a closure or a comparison. */
export type ProofReport = ReportedOutcome &
  Pick<VerifyReport, 'claim' | 'files'> & { comparedPoints: number };

export interface RoutedFiles {
  design: InputFile;
  sdf: InputFile;
}

export const bytesOf = (content: FileContent): Uint8Array =>
  typeof content === 'string' ? Buffer.from(content) : content;

/** Without its folder, so that a project can be passed on without telling where it was made. */
export const stored = (role: string, { name, bytes }: InputFile): StoredFile => ({
  role,
  name: basename(name),
  bytes,
});

export const storedIfAny = (role: string, file: InputFile | undefined): StoredFile[] =>
  file ? [stored(role, file)] : [];

export const segmentsOf = (path: string): string[] =>
  path.split(/[/\\]/).filter((segment) => !/^\.{0,2}$/.test(segment));

/** Each under its bare name, or with as many of its folders as tell it from another file of that name. */
export function sourceRecords(files: InputFile[]): StoredFile[] {
  return files.map(({ name, bytes }) => {
    const segments = segmentsOf(name);
    const others = files
      .filter((other) => Buffer.compare(other.bytes, bytes) !== 0)
      .map((other) => `/${segmentsOf(other.name).join('/')}`);
    const endings = segments.map((_, depth) => segments.slice(-1 - depth).join('/'));
    const ending = endings.find((each) => !others.some((other) => other.endsWith(`/${each}`)));
    return { role: Role.Source, name: ending ?? segments.join('/'), bytes };
  });
}

/** Names what the embedded tools made of `source`. */
export function madeFiles(source: InputFile, made: { json: FileContent; sdf: FileContent }): RoutedFiles {
  return {
    design: { name: `${designName(source)}.json`, bytes: bytesOf(made.json) },
    sdf: { name: `${designName(source)}.sdf`, bytes: bytesOf(made.sdf) },
  };
}

/** `given` holds the user's own files, which are kept too where they are not the routed ones. */
export function designRecord(
  routed: RoutedFiles,
  timing: TimingReport,
  given: Partial<Pick<CloseRequest, 'design' | 'sdf' | 'pcf'>> = {},
  rtl: InputFile[] = [],
): NewDesign {
  const own = [...(given.design ? filesOf(given.design) : []), given.sdf ?? []].flat();
  const sources = own.filter((file) => file !== routed.design && file !== routed.sdf);
  return {
    name: timing.design,
    device: timing.device,
    package: timing.package,
    files: [
      stored(Role.Netlist, routed.design),
      stored(Role.Sdf, routed.sdf),
      ...sourceRecords([...sources, ...rtl]),
      ...storedIfAny(Role.Pcf, given.pcf),
    ],
    placements: timing.cells.flatMap(({ cell, type, site }) => (site ? [{ cell, type, ...site }] : [])),
  };
}

export function outputs(files: ReadonlyMap<string, FileContent | undefined>): StoredFile[] {
  return [...files].flatMap(([name, content]) =>
    content === undefined ? [] : [{ role: Role.Output, name, bytes: bytesOf(content) }],
  );
}

const CERTIFICATE_FOLDER = 'certificate/';

export function certificateAmong(files: ReadonlyMap<string, FileContent>): Map<string, Uint8Array> {
  const parts = [...files].filter(([name]) => name.startsWith(CERTIFICATE_FOLDER));
  return new Map(parts.map(([name, content]) => [name.slice(CERTIFICATE_FOLDER.length), bytesOf(content)]));
}

export function proofRecord(report: ProofReport): Proof {
  const [first, second] = report.files;
  return { verdict: report.verdict, firstSha256: first.sha256, secondSha256: second.sha256, report };
}

export function stamp(started: Date): Pick<NewRun, 'startedAt' | 'seconds' | 'reflopVersion'> {
  const seconds = (Date.now() - started.getTime()) / 1000;
  return { startedAt: started.toISOString(), seconds, reflopVersion: manifest().version };
}

export function recordVerification(
  project: Project,
  request: VerifyRequest,
  verification: Verification,
  started: Date,
): number {
  const { first, second, timeLimitSeconds } = request;
  const { statistics, version, ...proof } = verification.report;
  return project.addRun({
    kind: 'verify',
    outcome: verification.report.verdict,
    ...stamp(started),
    options: { 'time-limit': timeLimitSeconds },
    files: [
      stored(Role.First, first),
      stored(Role.Second, second),
      ...outputs(verificationFiles(verification)),
    ],
    clocks: [],
    moves: [],
    proof: proofRecord({ ...proof, comparedPoints: statistics.comparedPoints }),
  });
}
