// Searches from unlike seeds. Which one is delivered never depends on which ends first.
import { runInWorker } from '../../workers/workers.ts';
import type { JobControl } from '../../workers/workers.ts';
import { CLOSE_DEFAULTS } from './request.ts';
import type { RoutedCloseRequest, SearchRequest } from './request.ts';
import type { Searched } from './search.ts';

const SEED_STRIDE = 1_000_003;
/** No one temperature suits every design. */
const HEATS = [1, 2];

/** One for each job. More jobs add searches, and leave the first ones as they are. */
export function searchRequests(request: RoutedCloseRequest): SearchRequest[] {
  const { seed = CLOSE_DEFAULTS.seed, jobs = CLOSE_DEFAULTS.jobs } = request;
  const startedAtMs = Date.now();
  return Array.from({ length: jobs }, (_, index) => ({
    ...request,
    startedAtMs,
    searchSeed: seed + SEED_STRIDE * index,
    heat: HEATS[index % HEATS.length],
  }));
}

export const searchInWorker = (request: SearchRequest, control: JobControl): Promise<Searched> =>
  runInWorker('close-search', request, control);

/** Starts the other searches, runs the first, and stops at the earliest in the list that meets the targets. */
export async function searchSideBySide(
  first: () => Searched | Promise<Searched>,
  others: readonly SearchRequest[],
): Promise<Searched> {
  const needless = new AbortController();
  const running = others.map((request) => searchInWorker(request, { signal: needless.signal }));
  // One that is stopped, or fails while another is awaited, must not end the thread.
  for (const search of running) search.catch(() => {});
  try {
    const done = [await first()];
    for (const search of running) {
      if (done.some(({ candidates }) => candidates[0]?.meetsTargets)) break;
      done.push(await search);
    }
    return {
      ...done[0],
      candidates: done.flatMap(({ candidates }) => candidates).sort((a, b) => a.cost - b.cost),
      wasCutShort: done.some(({ wasCutShort }) => wasCutShort),
    };
  } finally {
    needless.abort();
  }
}
