import type { TimingReport } from '../../service/contract.ts';
import * as format from '../format.ts';

/** The upper ends of the first four classes: slack above the worst, as a share of the worst path's delay. */
const CLASS_ENDS = [0.03, 0.1, 0.25, 0.5];

/** Where paths fail, two classes are theirs, and these are the ends of the next two above zero. */
const PASSING_ENDS = [0.1, 0.3];

/** Slacks are whole picoseconds. */
const LAST_FAILING_PS = -0.5;

export type HeatToken = `heat-${0 | 1 | 2 | 3 | 4}`;

export interface HeatScale {
  endsPs: number[];
  tokenOf(slackPs: number | null): HeatToken;
}

export function heatScale({ region, paths }: TimingReport): HeatScale {
  const [worstPs, delayPs] = [region.worstSlackPs, paths[0]?.delayPs ?? 0];
  const endsPs =
    worstPs < 0
      ? [worstPs / 2, LAST_FAILING_PS, ...PASSING_ENDS.map((share) => share * delayPs)]
      : CLASS_ENDS.map((share) => worstPs + share * delayPs);
  return {
    endsPs,
    tokenOf: (slackPs) => `heat-${endsPs.filter((end) => (slackPs ?? Infinity) > end).length}` as HeatToken,
  };
}

export function HeatLegend({ scale: { endsPs } }: { scale: HeatScale }) {
  return (
    <div
      className="heat-legend"
      role="img"
      aria-label="Colours by slack, orange for the least and blue for the most"
    >
      <span>Slack, ns</span>
      {[...endsPs, undefined].map((endPs, index) => (
        <i key={index} style={{ borderColor: `var(--heat-${index})` }}>
          {endPs === undefined ? 'more' : endPs === LAST_FAILING_PS ? '< 0' : `≤ ${format.slackNs(endPs)}`}
        </i>
      ))}
    </div>
  );
}

export function Slack({ ps }: { ps: number | null }) {
  return <span className={ps !== null && ps < 0 ? 'bad' : undefined}>{format.slackNs(ps)}</span>;
}
