import { afterEach, describe, expect, test, vi } from 'vitest';
import { CHECK_STAGE, SEARCH_STAGE } from '../../../../engine/prove/verdict.ts';
import { verifyFiles } from '../../../../service/jobs/verify/job.ts';
import { runInWorker, WorkerLostError } from '../../../../service/workers/workers.ts';

vi.mock(import('node:os'), async (original) => ({ ...(await original()), availableParallelism: () => 2 }));
vi.mock(import('../../../../service/workers/workers.ts'), async (original) => ({
  ...(await original()),
  runInWorker: vi.fn(),
}));

const file = { name: 'a.blif', bytes: new Uint8Array() };

test('a prover thread that runs out of memory gives "undecided" and no certificate', async () => {
  vi.mocked(runInWorker).mockRejectedValue(new WorkerLostError('The verify worker ran out of memory.'));
  const { report, certificate } = await verifyFiles({ first: file, second: file });
  expect(report).toMatchObject({ verdict: 'undecided', limit: 'memory' });
  expect(certificate.size).toBe(0);
});

describe('the thread that looks for a difference', () => {
  afterEach(() => vi.useRealTimers());

  /** Starts a comparison whose threads, by their half of the schedule, do only what the test tells them. */
  function start(readingMs) {
    vi.useFakeTimers();
    const threads = {};
    vi.mocked(runInWorker).mockImplementation(
      (_, { half }, { signal, onProgress }) =>
        new Promise((resolve, reject) => {
          signal.addEventListener('abort', () => reject(signal.reason));
          threads[half] = { signal, onProgress, answer: (report) => resolve({ report }) };
        }),
    );
    const result = verifyFiles({ first: file, second: file });
    vi.advanceTimersByTime(readingMs);
    threads.proof.onProgress({ stage: SEARCH_STAGE });
    return { threads, result };
  }

  test('starts once the search has taken as long as reading, and its difference ends the proof', async () => {
    const { threads, result } = start(8000);
    vi.advanceTimersByTime(7000);
    expect(threads.refutation).toBeUndefined();
    vi.advanceTimersByTime(1000);
    threads.refutation.answer({ verdict: 'different' });
    expect((await result).report.verdict).toBe('different');
    expect(threads.proof.signal.aborted).toBe(true);
  });

  test.for(['equivalent', 'undecided'])('ends when the checker begins, which may end %s', async (verdict) => {
    const { threads, result } = start(0);
    vi.advanceTimersByTime(5000);
    threads.proof.onProgress({ stage: CHECK_STAGE });
    expect(threads.refutation.signal.aborted).toBe(true);
    await vi.runAllTimersAsync();
    threads.proof.answer({ verdict });
    expect((await result).report.verdict).toBe(verdict);
  });
});
