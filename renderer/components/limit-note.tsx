import type { Limit } from '../../service/contract.ts';
import * as format from '../format.ts';
import { Bullets } from './panel.tsx';

/** What holds one clock, and the edits of the RTL that would free it. */
export function LimitNote({ limit, showsClock }: { limit: Limit; showsClock: boolean }) {
  // Reports from before `retimingMhz` advised edits that did not hold.
  const whatIfs = limit.retimingMhz === undefined ? [] : limit.whatIfs;
  return (
    <div className="stack tight">
      <h3>
        {showsClock && `${format.clockName(limit.clock)}: `}
        {limit.headline}
      </h3>
      <p className="wrap">{limit.explanation}</p>
      {limit.advice && <p className="muted wrap">{limit.advice}</p>}
      {whatIfs.length > 0 && (
        <Bullets items={whatIfs.map(({ change, mhz }) => `${change}: about ${Math.floor(mhz)} MHz.`)} />
      )}
    </div>
  );
}
