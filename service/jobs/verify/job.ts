import { availableParallelism } from 'node:os';
import type { Half } from '../../../engine/prove/schedule.ts';
import { CHECK_STAGE, SEARCH_STAGE } from '../../../engine/prove/verdict.ts';
import type { VerifyReport } from '../../../engine/report/model/verify.ts';
import type { Progress, ProgressListener } from '../../../engine/support/progress.ts';
import { runInWorker, WorkerLostError } from '../../workers/workers.ts';
import type { JobControl } from '../../workers/workers.ts';
import { lostReport } from './lost-worker.ts';
import type { Verification, VerifyRequest } from './request.ts';

export { describeVerification } from '../../../engine/report/model/verify.ts';
export type { VerifyReport };

/** Most pairs are decided by then. Until then they need the second core for V8's compilers. */
const LEAST_REFUTATION_DELAY_MS = 5000;

const PLAIN_NETLIST = /\.(aig|aag|bench|blif)$/i;
const SMALL_FILE_BYTES = 8000;
/** A few tenths of a second, during which nothing can interrupt the run. */
const PROMPT_EFFORT = 20;

/**
 * Compares two files on a worker thread, while bounded model checking looks for a difference on a second one.
 * Code that runs on a worker already can call `verifyOnThisThread` instead.
 */
export async function verifyFiles(request: VerifyRequest, control: JobControl = {}): Promise<Verification> {
  const startMs = performance.now();
  if (request.engine !== undefined || availableParallelism() < 2) return onWorker(request, startMs, control);

  const [proving, refuting] = [new AbortController(), new AbortController()];
  const runHalf = (half: Half, { signal }: AbortController, onProgress?: ProgressListener) =>
    onWorker({ ...request, half }, startMs, {
      signal: control.signal ? AbortSignal.any([control.signal, signal]) : signal,
      onProgress,
    });
  let timer: NodeJS.Timeout | undefined;
  let refutation: Promise<Verification> | undefined;
  const refute = (): Promise<Verification> => (refutation ??= runHalf('refutation', refuting));
  try {
    return await new Promise<Verification>((resolve, reject) => {
      const race = (): void => {
        refute().then(
          (result) => result.report.verdict === 'different' && resolve(result),
          (error) => refuting.signal.aborted || reject(error),
        );
      };
      const follow = (progress: Progress): void => {
        control.onProgress?.(progress);
        if (progress.stage === CHECK_STAGE) refuting.abort();
        // The second thread must read the files anew, which pays only once the search has taken as long.
        const delayMs = Math.max(LEAST_REFUTATION_DELAY_MS, performance.now() - startMs);
        if (progress.stage === SEARCH_STAGE) timer ??= setTimeout(race, delayMs);
        else {
          clearTimeout(timer);
          timer = undefined;
        }
      };
      runHalf('proof', proving, follow)
        .then(async (proof) => {
          const isOpen = proof.report.verdict === 'undecided' && proof.report.limit !== 'boxes';
          resolve(isOpen && !refuting.signal.aborted ? combined(proof, await refute()) : proof);
        })
        .catch(reject);
    });
  } finally {
    clearTimeout(timer);
    proving.abort();
    refuting.abort();
  }
}

/**
 * Like `verifyFiles`, for a caller that can spare its thread for a moment. Starting a worker takes longer than most
 * small pairs do, so those are first tried here.
 */
export async function verifyPromptly(
  request: VerifyRequest,
  control: JobControl = {},
): Promise<Verification> {
  const { first, second, effortLimit = Infinity, timeLimitSeconds = Infinity } = request;
  const isSmall = [first, second].every(
    ({ name, bytes }) => bytes.length < SMALL_FILE_BYTES && PLAIN_NETLIST.test(name),
  );
  if (!isSmall || effortLimit <= PROMPT_EFFORT) return verifyFiles(request, control);
  const startMs = performance.now();
  const { verifyOnThisThread } = await import('./verify.ts');
  const result = await verifyOnThisThread({ ...request, effortLimit: PROMPT_EFFORT }, control.onProgress);
  const { report } = result;
  const isCutShort =
    report.verdict === 'undecided' ? report.limit === 'effort' : report.statistics.effort > PROMPT_EFFORT;
  if (!isCutShort) return result;
  return verifyFiles(
    { ...request, timeLimitSeconds: timeLimitSeconds - (performance.now() - startMs) / 1000 },
    control,
  );
}

/** The time limit counts from `startMs`. A thread that is lost leaves the pair undecided. */
async function onWorker(request: VerifyRequest, startMs: number, control: JobControl): Promise<Verification> {
  const elapsedSeconds = (): number => (performance.now() - startMs) / 1000;
  const timeLimitSeconds = (request.timeLimitSeconds ?? Infinity) - elapsedSeconds();
  try {
    return await runInWorker('verify', { ...request, timeLimitSeconds }, control);
  } catch (error) {
    if (!(error instanceof WorkerLostError)) throw error;
    return { report: lostReport(request, error, elapsedSeconds()), certificate: new Map() };
  }
}

/** What both threads have learnt, when the proof has failed. */
function combined(proof: Verification, refutation: Verification): Verification {
  const [open, other] = [proof.report, refutation.report];
  if (open.verdict !== 'undecided' || other.verdict !== 'undecided') return refutation;
  const attempts = [...open.statistics.attempts, ...other.statistics.attempts];
  const safeCycles = Math.max(open.safeCycles, other.safeCycles);
  return { ...proof, report: { ...open, safeCycles, statistics: { ...open.statistics, attempts } } };
}
