import type { Project } from '../../db/project.ts';
import type { NetlistChoice, Params, ProofReport } from '../contract.ts';
import { InputError } from '../errors.ts';
import type { InputFile } from '../io/files.ts';
import { checkFiles } from '../jobs/check/job.ts';
import type { CheckResult } from '../jobs/check/request.ts';
import { verifyFiles } from '../jobs/verify/job.ts';
import { certificateAmong, recordVerification, Role } from '../project/recording.ts';
import { uploaded } from './opening.ts';
import type { Session } from './session.ts';
import { requiredFile, runOutputs, storedDesign, storedRun } from './stored.ts';

const DEFAULT_TIME_LIMIT_SECONDS = 600;

function netlistOf(session: Session, choice: NetlistChoice): InputFile {
  if (!('designId' in choice)) return uploaded(choice);
  return requiredFile(session.project, storedDesign(session.project, choice.designId).files, Role.Netlist);
}

/** With no project open, one is made to hold the verdict. */
export function compare(session: Session, params: Params<'verify'>): Promise<number> {
  return session.runJob('verify', 'Reading the netlists', async (control) => {
    const started = new Date();
    const request = {
      first: netlistOf(session, params.first),
      second: netlistOf(session, params.second),
      timeLimitSeconds: params.timeLimitSeconds ?? DEFAULT_TIME_LIMIT_SECONDS,
    };
    const verification = await verifyFiles(request, control);
    if (!session.state.project) session.openOrCreate(session.freshPath('comparison'));
    return recordVerification(session.project, request, verification, started);
  });
}

export function proofReport(project: Project, runId: number): ProofReport {
  const report = project.proofReport(runId);
  if (report) return report as ProofReport;
  throw new InputError({ file: project.path }, `run ${runId} has no proof`, 'Choose another');
}

/** Trusts nothing that the project says: the stored certificate is checked against the stored netlists. */
export function checkRun(session: Session, runId: number): Promise<CheckResult> {
  return session.runJob('check', 'Checking the certificate', (control) => {
    const { project } = session;
    const { files } = storedRun(project, runId);
    const outputs = runOutputs(project, runId);
    const request = {
      certificate: certificateAmong(outputs),
      outputs,
      first: requiredFile(project, files, Role.First),
      second: requiredFile(project, files, Role.Second),
    };
    return checkFiles(request, control);
  });
}
