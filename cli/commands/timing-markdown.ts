// The timing as a comment on a pull request, in GitHub's Markdown.
import type { Landmark, TimingPath } from '../../engine/report/model/timing.ts';
import type { TimingResult } from '../../service/jobs/timing/request.ts';
import { briefSource, megahertz, nanoseconds, printable, shortened } from '../../service/wording.ts';
import { clockStanding } from './timing-text.ts';

const NAME_LENGTH = 60;

/** Names hold all of Markdown's marks, and a `$` would start a formula. */
const plain = (text: string): string => printable(text).replace(/[\\`*_[\]<>|$~&#@]/g, '\\$&');

/** `detailed` is how many paths to give step by step. */
export function timingMarkdown(report: TimingResult, detailed: number): string[] {
  const { verdict, clocks, paths } = report;
  const clockRows = Object.entries(clocks).map(([clock, timing]) => [
    timing.label ?? clock,
    ...[timing.mhz, timing.nextpnrMhz ?? null, timing.targetMhz].map(megahertz),
    nanoseconds(timing.slackPs),
    clockStanding(timing),
  ]);
  const pathRows = paths.map(({ slackPs, delayPs, hasTarget, steps }) => [
    nanoseconds(hasTarget ? slackPs : null),
    nanoseconds(delayPs),
    ...[steps[0], steps[steps.length - 1]].map(located),
  ]);
  const blocks = [
    [`### Timing of ${plain(report.design)} on ${report.device}`],
    [`**${plain(verdict?.headline ?? '')}**`],
    bullets(verdict?.caveats ?? []),
    table('lrrrrl', ['Clock', 'MHz', 'nextpnr', 'Target', 'Slack, ns', ''], clockRows),
    bullets(
      Object.entries(clocks).flatMap(([clock, { label = clock, whyDifferent }]) =>
        whyDifferent ? `${label}: ${whyDifferent}` : [],
      ),
    ),
    table('rrll', ['Slack, ns', 'Delay, ns', 'From', 'To'], pathRows),
    ...paths.slice(0, detailed).map(pathDetails),
  ];
  return blocks.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).slice(1);
}

function pathDetails({ steps }: TimingPath, index: number): string[] {
  const rows = steps.map((step) => [
    ...[step.wirePs, step.logicPs, step.arrivalPs].map(nanoseconds),
    step.kind,
    located(step),
  ]);
  const lines = table('rrrll', ['Wire', 'Cell', 'Total', 'Step', 'Signal'], rows);
  return [`<details><summary>Path ${index + 1}, step by step</summary>`, '', ...lines, '', '</details>'];
}

function located({ label, signal, sources }: Landmark): string {
  const line = briefSource(sources);
  return shortened(label ?? signal, NAME_LENGTH) + (line && ` (${line})`);
}

function bullets(items: string[]): string[] {
  return items.map((item) => `- ${plain(item)}`);
}

function table(alignments: string, headings: string[], rows: string[][]): string[] {
  const rule = [...alignments].map((alignment) => (alignment === 'r' ? '--:' : '---'));
  const lines = [headings, rule, ...rows.map((row) => row.map(plain))].map(
    (cells) => `| ${cells.join(' | ')} |`,
  );
  return rows.length > 0 ? lines : [];
}
