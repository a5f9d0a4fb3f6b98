// What a round must pass before it is delivered. Every check is made on the bytes that nextpnr wrote.
import { findRegressions } from '../../../engine/report/timing/regressions.ts';
import { withPortsOf } from '../../../engine/families/ice40/ports.ts';
import { findIllegalities } from '../../../engine/place/legality.ts';
import { summariseTiming } from '../../../engine/report/timing/summary.ts';
import type { TimingSummary } from '../../../engine/report/model/timing.ts';
import type { RoutedCloseRequest } from './request.ts';
import type { Candidate } from './search.ts';
import { constrainDesign } from '../../io/constrained-design.ts';
import type { ConstrainedDesign } from '../../io/constrained-design.ts';
import type { InputFile } from '../../io/files.ts';
import { readPlacedDesign } from '../../io/placed-design.ts';
import { madeFile, runNextpnr, ToolError } from '../../tools/run.ts';
import { verifyOnThisThread } from '../verify/verify.ts';
import type { Verification } from '../verify/job.ts';

export interface SignOff {
  request: RoutedCloseRequest;
  /** The input, and its timing. */
  design: ConstrainedDesign;
  before: TimingSummary;
  /** What to prove against: the first that works. */
  references: InputFile[];
  onStage(stage: 'routing' | 'proving'): void;
}

export interface Accepted {
  candidate: Candidate;
  json: Uint8Array;
  sdf: Uint8Array;
  asc: Uint8Array;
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
  let routed: Pick<Accepted, 'json' | 'sdf' | 'asc'>;
  try {
    routed = await throughNextpnr(candidate, job);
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

/** nextpnr checks every route, completes any that is missing, times the result and writes the bitstream's text. */
async function throughNextpnr(candidate: Candidate, { request, design }: SignOff) {
  const args = [
    ...[`--${design.device.name}`, '--package', design.packageName, '--json', 'in.json'],
    ...['--no-pack', '--no-place', '--timing-allow-fail'],
    ...['--write', 'out.json', '--sdf', 'out.sdf', '--asc', 'out.asc'],
  ];
  const result = await runNextpnr(args, { 'in.json': candidate.json }, { nextpnrPath: request.nextpnrPath });
  const [json, sdf, asc] = ['out.json', 'out.sdf', 'out.asc'].map((name) =>
    madeFile('nextpnr', result, name),
  );
  return { json: withPortsOf(design.module, json), sdf, asc };
}
