import type { PlacementModel } from '../../../engine/arch/generic/placement-delays.ts';
import type { GenericOptions } from '../../../engine/retime/standalone/generic-setting.ts';
import type { RetimeReport } from '../../../engine/retime/standalone/report.ts';
import { assert } from '../../../engine/support/errors.ts';
import type { InputFile } from '../../io/files.ts';
import { runInWorker } from '../../workers/workers.ts';
import type { JobControl } from '../../workers/workers.ts';

export { describeCurve, describeRetiming } from '../../../engine/report/explain/retiming.ts';

/** Times are in levels of logic under unit delay, and in nanoseconds with an SDF or a placement. */
export interface RetimeRequest extends Omit<GenericOptions, 'holdPs'> {
  netlist: InputFile;
  top?: string;
  /** Its extension chooses the format. */
  outputName: string;
  sdf?: InputFile;
  placement?: InputFile;
  placementModel?: Partial<PlacementModel>;
  period?: number;
  hold?: number;
  minArea?: boolean;
  keepResetSequence?: boolean;
  limits?: RetimeLimits;
  /** Solves the points between the curve's ends, however large the netlist. */
  fullCurve?: boolean;
  listChanges?: boolean;
  skipProof?: boolean;
  proofSeconds?: number;
}

export interface RetimeLimits {
  maxGainPercent?: number;
  minGainPercent?: number;
  maxMovesWithoutGain?: number;
  maxMoves?: number;
  /** Of the netlist's gates and registers. */
  maxAddedPercent?: number;
}

export type RetimeProof =
  | { verdict: 'skipped' }
  | {
      verdict: 'equivalent';
      statement: string;
      assumptions: string[];
      /** The file leaves new registers undefined, and the proof is for one choice of their values. */
      isForOnePowerUp: boolean;
    }
  | { verdict: 'undecided'; reason: string };

export interface RetimeResult {
  report: RetimeReport & { proof: RetimeProof };
  /** Absent if the proof was undecided. */
  bytes?: Uint8Array;
}

export interface RetimeWork {
  report: RetimeReport;
  bytes: Uint8Array;
  /** The same file with a value in place of each unknown one that a move made. */
  witness?: Uint8Array;
}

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
