import type { ClockTiming, TimingReport } from '../../../service/contract.ts';
import { Badge } from '../../components/controls.tsx';
import { Slack } from '../../components/heat.tsx';
import * as format from '../../format.ts';
import { selectPath } from '../../state/store.ts';

export const misses = ({ slackPs, targetMhz }: ClockTiming): boolean =>
  targetMhz !== null && (slackPs ?? 0) < 0;

export function ClockBadge({ clock }: { clock: ClockTiming }) {
  if (clock.targetMhz === null) return <Badge>No target</Badge>;
  return (
    <Badge tone={misses(clock) ? 'bad' : 'good'}>
      {misses(clock) ? 'Misses' : 'Meets'} {Number(clock.targetMhz.toFixed(2))} MHz
    </Badge>
  );
}

/** The frequency as a bar, with a tick at the target. */
function Gauge({ clock }: { clock: ClockTiming }) {
  const { mhz, targetMhz } = clock;
  if (mhz === null || targetMhz === null) return null;
  const percent = (value: number): string => `${(100 * value) / (1.1 * Math.max(mhz, targetMhz))}%`;
  return (
    <div className="gauge" aria-hidden>
      <div className={misses(clock) ? 'failing' : undefined} style={{ width: percent(mhz) }} />
      <i style={{ left: percent(targetMhz) }} />
    </div>
  );
}

export function Clocks({ timing }: { timing: TimingReport }) {
  const clocks = Object.entries(timing.clocks);
  if (clocks.length === 0) return <p className="muted padded">This design has no clock.</p>;
  return clocks.map(([name, clock]) => (
    <button
      key={name}
      type="button"
      className={`clock ${clocks.length > 2 ? 'compact' : ''}`}
      title={`Select the worst path of ${name}`}
      onClick={() =>
        selectPath(
          Math.max(
            0,
            timing.paths.findIndex((path) => path.to === name),
          ),
        )
      }
    >
      <span className="inline">
        <span className="mono clip">{format.clockName(name)}</span>
        <span className="grow" />
        <ClockBadge clock={clock} />
      </span>
      <span className="inline baseline">
        <span className="figure">{format.mhz(clock.mhz)}</span>
        <span className="muted grow">MHz</span>
        <span className="muted clip">
          {clock.targetMhz === null ? (
            format.counted(clock.endpoints, 'end point')
          ) : (
            <>
              slack <Slack ps={clock.slackPs} /> ns · {format.whole(clock.failingEndpoints)} of{' '}
              {format.whole(clock.endpoints)} fail
            </>
          )}
        </span>
      </span>
      <Gauge clock={clock} />
      {clock.targetSource && <span className="muted clip">Target from {clock.targetSource.text}</span>}
      {clock.whyDifferent && (
        <span className="muted">
          nextpnr: {format.mhz(clock.nextpnrMhz)} MHz. {clock.whyDifferent}
        </span>
      )}
    </button>
  ));
}
