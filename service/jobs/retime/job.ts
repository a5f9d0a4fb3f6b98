import type { RetimeReport } from '../../../engine/retime/standalone/report.ts';
import { assert } from '../../../engine/support/errors.ts';
import { runInWorker } from '../../workers/workers.ts';
import type { JobControl } from '../../workers/workers.ts';
import type { RetimeProof, RetimeRequest, RetimeResult, RetimeWork } from './request.ts';

export { describeCurve, describeRetiming } from '../../../engine/report/explain/retiming.ts';

/** Retimes a netlist file, and proves the bytes of the result against the bytes that were given. */
export async function retimeFile(request: RetimeRequest, control: JobControl = {}): Promise<RetimeResult> {
  const listChanges = request.listChanges || !request.skipProof;
  const work = await runInWorker<RetimeRequest, RetimeWork>('retime', { ...request, listChanges }, control);
  const proof = request.skipProof ? ({ verdict: 'skipped' } as const) : await prove(request, work, control);
  const report = { ...work.report, proof, changes: request.listChanges ? work.report.changes : undefined };
  return { report, bytes: proof.verdict === 'undecided' ? undefined : work.bytes };
}

export async function drawRetimeCurve(report: RetimeReport): Promise<string> {
  return (await import('../../../engine/report/svg/retiming-curve.ts')).drawCurve(report);
}

async function prove(request: RetimeRequest, work: RetimeWork, control: JobControl): Promise<RetimeProof> {
  const { verifyFiles } = await import('../verify/job.ts');
  const { report } = await verifyFiles(
    {
      first: request.netlist,
      second: { name: request.outputName, bytes: work.witness ?? work.bytes },
      top: request.top,
      hints: { lags: work.report.changes?.lags },
      timeLimitSeconds: request.proofSeconds,
      skipCertificate: true,
    },
    control,
  );
  assert(report.verdict !== 'different', 'the retimed netlist behaves like the original');
  if (report.verdict === 'undecided') return { verdict: 'undecided', reason: report.reason };
  const { statement, assumptions } = report.claim;
  const witness = 'New registers of unknown initial value were given the values that follow from those.';
  return {
    verdict: 'equivalent',
    statement,
    assumptions: work.witness ? [...assumptions, witness] : assumptions,
    isForOnePowerUp: work.witness !== undefined,
  };
}
