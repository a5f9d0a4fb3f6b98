// What a round must pass before it is delivered. Every check is made on the bytes that are written.
import { UnroutedError } from '../../../engine/families/family.ts';
import { findIllegalities } from '../../../engine/place/legality.ts';
import type { TimingSummary } from '../../../engine/report/model/timing.ts';
import { findRegressions } from '../../../engine/report/timing/regressions.ts';
import { summariseTiming } from '../../../engine/report/timing/summary.ts';
import { findBrokenRules } from '../../../engine/retime/protected-audit.ts';
import type { InputFile } from '../../io/files.ts';
import { ToolError } from '../../tools/run.ts';
import type { Finished } from '../../tools/toolchain.ts';
import { certifyBitstream } from '../check/bitstream.ts';
import type { Verification } from '../verify/request.ts';
import { verifyOnThisThread } from '../verify/verify.ts';
import { finish } from './finish.ts';
import type { Finishing, Written } from './finish.ts';
import { withHoldMended } from './mend-hold.ts';
import type { Candidate } from './search.ts';

export interface SignOff extends Finishing {
  /** The input's timing. */
  before: TimingSummary;
  /** What to prove against: the first that works. */
  references: InputFile[];
  onStage(stage: 'writing' | 'proving'): void;
}

export interface Accepted extends Finished, Pick<Written, 'design'> {
  candidate: Candidate;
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
  job.onStage('writing');
  try {
    const written = await finish(candidate, job);
    const mended = await withHoldMended(candidate, written, job);
    const outcome = mended && (await judge(mended.candidate, mended.written, job));
    return outcome && !('reason' in outcome) ? outcome : await judge(candidate, written, job);
  } catch (error) {
    if (error instanceof UnroutedError) return { reason: error.message };
    if (!(error instanceof ToolError) || candidate.stage === undefined) throw error;
    return { reason: `${error.tool} refused it (${error.said})` };
  }
}

async function judge(candidate: Candidate, written: Written, job: SignOff): Promise<Accepted | Dropped> {
  const { design } = written;
  const closed = { name: 'closed.json', bytes: written.json };
  const after = design === job.design ? job.before : summariseTiming(design);
  const [fault] = [
    ...findIllegalities(design.placement),
    ...(design === job.design ? [] : findBrokenRules(job.design, design, job.request.pinned)),
    ...findRegressions(job.before, after),
  ];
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
    if (verdict !== 'equivalent') continue;
    const bitstreams = await written.bitstreams;
    const files = Array.from(bitstreams, ([extension, bytes]) => ({
      name: `closed.${extension}`,
      bytes,
    }));
    const certified = await certifyBitstream(
      { design, file: closed },
      files.reverse(),
      verification.certificate,
    );
    if ('reason' in certified) return certified;
    return {
      candidate,
      ...written,
      bitstreams,
      after,
      reference,
      verification: { ...verification, certificate: certified.certificate },
    };
  }
  return {
    reason:
      verdict === 'different'
        ? 'the prover found that it differs from the input'
        : 'it could not be proved in time',
  };
}
