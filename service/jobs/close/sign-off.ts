// What a round must pass before it is delivered. Every check is made on the bytes that nextpnr wrote.
import { findIllegalities } from '../../../engine/place/legality.ts';
import type { TimingSummary } from '../../../engine/report/model/timing.ts';
import { findRegressions } from '../../../engine/report/timing/regressions.ts';
import { summariseTiming } from '../../../engine/report/timing/summary.ts';
import { constrainDesign } from '../../io/constrained-design.ts';
import type { ConstrainedDesign } from '../../io/constrained-design.ts';
import type { InputFile } from '../../io/files.ts';
import { readPlacedDesign } from '../../io/placed-design.ts';
import { ToolError } from '../../tools/run.ts';
import type { Finished } from '../../tools/toolchain.ts';
import { toolchainOf } from '../../tools/toolchains.ts';
import type { Verification } from '../verify/request.ts';
import { verifyOnThisThread } from '../verify/verify.ts';
import type { RoutedCloseRequest } from './request.ts';
import type { Candidate } from './search.ts';

export interface SignOff {
  request: RoutedCloseRequest;
  /** The input, and its timing. */
  design: ConstrainedDesign;
  before: TimingSummary;
  /** What to prove against: the first that works. */
  references: InputFile[];
  onStage(stage: 'routing' | 'proving'): void;
}

export interface Accepted extends Finished {
  candidate: Candidate;
  /** The written design, read back. */
  design: ConstrainedDesign;
  after: TimingSummary;
  reference: InputFile;
  verification: Verification;
}

export interface Dropped {
  /** Completes "A faster result was dropped because …". */
  reason: string;
}

/** About half a minute. A round that takes more has lost the likeness to its input that closure tries to keep. */
const PROOF_EFFORT = 1500;

export async function signOff(candidate: Candidate, job: SignOff): Promise<Accepted | Dropped> {
  const { request } = job;
  job.onStage('routing');
  let routed: Finished;
  try {
    routed = await toolchainOf(job.design.family).finish(candidate.json, job.design, {
      nextpnrPath: request.nextpnrPath,
    });
  } catch (error) {
    if (!(error instanceof ToolError) || candidate.isUnchanged) throw error;
    return { reason: `nextpnr refused it (${error.said})` };
  }

  const closed = { name: 'closed.json', bytes: routed.json };
  const design = constrainDesign(
    readPlacedDesign(closed, { name: 'closed.sdf', bytes: routed.sdf }),
    request,
    job.design,
  );
  const after = summariseTiming(design);
  const [fault] = [...findIllegalities(design.placement), ...findRegressions(job.before, after)];
  if (fault !== undefined) return { reason: fault };

  job.onStage('proving');
  let verdict = '';
  for (const reference of job.references) {
    const verification = await verifyOnThisThread({
      first: reference,
      second: closed,
      effortLimit: PROOF_EFFORT,
    });
    ({ verdict } = verification.report);
    if (verdict === 'equivalent') return { candidate, ...routed, design, after, reference, verification };
  }
  return {
    reason:
      verdict === 'different'
        ? 'the prover found that it differs from the input'
        : 'it could not be proved in time',
  };
}
