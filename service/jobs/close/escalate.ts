// From no change to the whole search: the first candidate that passes its sign-off is delivered.
import { unpack } from '../../../engine/formats/text/text.ts';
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

export async function escalate(
  job: SignOff,
  [first, ...others]: SearchRequest[],
  onProgress: ProgressListener,
): Promise<Delivery> {
  const dropped: string[] = [];
  let search: Search | undefined;
  const deliver = async (
    searched: Searched | undefined,
    candidates = searched?.candidates ?? [],
  ): Promise<Delivery | undefined> => {
    for (const candidate of candidates) {
      const outcome = await signOff(candidate, { ...job, wiring: search?.editable.wiring });
      if (!('reason' in outcome)) return { searched, accepted: outcome, dropped };
      dropped.push(outcome.reason);
    }
    return undefined;
  };

  let searched: Searched | undefined;
  if (hasWork(job.design, first)) {
    const opened = (search = await Search.open(job.design, first, onProgress));
    const local = await deliver(opened.local());
    if (local) return local;
    searched = await searchSideBySide(() => opened.whole(), others);
    const whole = await deliver(searched);
    if (whole) return whole;
  }
  const asGiven = await deliver(searched, [unchanged(job, searched)]);
  if (asGiven) return asGiven;
  throw new Error(`The unchanged design failed its sign-off: ${dropped.at(-1)}`);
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
