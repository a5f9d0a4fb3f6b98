// From no change to the whole search: the first candidate that passes its sign-off is delivered.
import { unpack } from '../../../engine/formats/text/text.ts';
import { InputError } from '../../../engine/support/errors.ts';
import type { ProgressListener } from '../../../engine/support/progress.ts';
import type { SearchRequest } from './request.ts';
import { hasWork, Search } from './search.ts';
import type { Candidate, Searched } from './search.ts';
import { searchSideBySide } from './side-by-side.ts';
import { signOff } from './sign-off.ts';
import type { Accepted, SignOff } from './sign-off.ts';

export interface Delivery {
  /** The last search that ran, if any did. */
  searched: Searched | undefined;
  accepted: Accepted;
  /** Why each better candidate was not delivered. */
  dropped: string[];
}

/** Where sign-off finds a clock slower than the search did, the search runs again for that much more, and a little. */
const MOST_ATTEMPTS = 3;
const EXTRA_MARGIN = 1.002;

export async function escalate(
  job: SignOff,
  searches: SearchRequest[],
  onProgress: ProgressListener,
): Promise<Delivery> {
  const dropped: string[] = [];
  let searched: Searched | undefined;
  let best: Accepted | undefined;
  let margin = 1;
  const attempts = hasWork(job.design, searches[0]) ? MOST_ATTEMPTS : 0;
  for (let attempt = 0; attempt < attempts; attempt++) {
    const [first, ...others] = searches.map((request) => ({ ...request, margin }));
    const search = await Search.open(job.design, first, onProgress);
    const wired = { ...job, wiring: search.editable.wiring };
    searched = search.local();
    let accepted = await firstAccepted(searched?.candidates ?? [], wired, dropped);
    if (!accepted) {
      searched = await searchSideBySide(() => search.whole(), others);
      accepted = await firstAccepted(searched.candidates, wired, dropped);
    }
    if (!accepted) break;
    if (!best || latenessOf(accepted) < latenessOf(best)) best = accepted;
    if (latenessOf(accepted) <= 1 || !accepted.candidate.meetsTargets || first.stopAt) break;
    margin *= latenessOf(accepted) * EXTRA_MARGIN;
  }
  best ??= await firstAccepted([unchanged(job, searched)], job, dropped);
  if (!best)
    throw new InputError(
      { file: job.request.design.name },
      `even unchanged, the design fails its sign-off, because ${dropped.at(-1)}`,
      'Mend that in the design. If it is sound, this is a fault in Reflop: please report it with the input',
    );
  return { searched, accepted: best, dropped };
}

/** Adds to `dropped` why each candidate before it failed. */
async function firstAccepted(
  candidates: readonly Candidate[],
  job: SignOff,
  dropped: string[],
): Promise<Accepted | undefined> {
  for (const candidate of candidates) {
    const outcome = await signOff(candidate, job);
    if (!('reason' in outcome)) return outcome;
    dropped.push(outcome.reason);
  }
  return undefined;
}

/** The target over the sign-off figure, of the clock that is furthest from its own. */
function latenessOf({ after }: Accepted): number {
  return Math.max(
    0,
    ...Object.values(after.clocks).map(({ mhz, targetMhz }) => (targetMhz ?? 0) / (mhz ?? Infinity)),
  );
}

function unchanged({ request, before }: SignOff, searched: Searched | undefined): Candidate {
  const frequencies = Object.entries(before.clocks).flatMap(([name, { mhz }]) =>
    mhz === null ? [] : [[name, mhz] as const],
  );
  const mhz = before.clocks[searched?.clock ?? '']?.mhz;
  return {
    json: unpack(request.design.bytes),
    stage: undefined,
    cost: Infinity,
    meetsTargets: false,
    predictedMhz: new Map(frequencies),
    curve: { points: mhz ? [{ mhz, touchedCells: 0, addedCells: 0 }] : [], chosen: 0 },
    moves: {},
    successors: new Map(),
  };
}
