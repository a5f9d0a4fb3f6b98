// The worst paths before and after: drawn to one scale, then step by step.
import { scaleLinear } from 'd3-scale';
import type { ClosureReport } from '../model/closure.ts';
import type { PathStep, StepKind, TimingPath, TimingSummary } from '../model/timing.ts';
import { ABSENT, clockLabel, labelOf, nanoseconds, siteText } from '../wording.ts';
import { html, section, table } from './markup.ts';
import type { Content, Markup } from './markup.ts';
import { folded, name, source } from './parts.ts';

const LISTED_PATHS = 10;
const CHART = { width: 976, left: 52, right: 70, top: 20, row: 30, bar: 18, bottom: 20 };

const KIND_NAMES: Record<StepKind, string> = {
  pad: 'pad',
  register: 'register',
  block: 'block',
  lut: 'LUT',
  carry: 'carry',
  buffer: 'buffer',
};

interface LabelledPath {
  label: string;
  path: TimingPath;
}

export function pathsSection({ clocks, timing, outcome }: ClosureReport): Content {
  const stages: [label: string, summary: TimingSummary][] = [['Before', timing.before]];
  if (outcome.kind !== 'unchanged') stages.push(['After', timing.after]);
  const byClock = Object.entries(clocks).map(([clock, { targetMhz }]) => {
    const worst = stages.flatMap(([label, { paths }]) => {
      const path = paths.find(({ from, to }) => from === clock && to === clock);
      return path ? [{ label, path }] : [];
    });
    return (
      worst.length > 0 && [
        html`<h3>${name(clockLabel(clock))}</h3>`,
        pathChart(worst, targetMhz),
        worst.map(pathDetails),
      ]
    );
  });
  const lists = stages.map(([label, { paths }]) =>
    folded(`${label}: the worst end points of all clocks`, pathList(paths.slice(0, LISTED_PATHS))),
  );
  const { hold, crossings } = timing.after;
  const others = {
    'After: the tightest hold paths': hold.paths ?? [],
    'After: the worst path of each clock crossing': crossings.flatMap(({ path }) => path ?? []),
  };
  for (const [title, paths] of Object.entries(others))
    if (paths.length > 0) lists.push(folded(title, pathList(paths.slice(0, LISTED_PATHS))));
  return (
    timing.before.paths.length > 0 && section('Worst paths', byClock, html`<h3>Next in line</h3>`, lists)
  );
}

function pathChart(rows: LabelledPath[], targetMhz: number | null): Markup {
  const deadlinePs = targetMhz === null ? 0 : rows[rows.length - 1].path.deadlinePs;
  const longestPs = Math.max(deadlinePs, ...rows.map(({ path }) => path.delayPs));
  const x = scaleLinear([0, longestPs], [CHART.left, CHART.width - CHART.right]);
  const at = (ps: number): string => x(ps).toFixed(1);
  const axisY = CHART.top + rows.length * CHART.row;

  const bars = rows.map(({ label, path }, row) => {
    const y = CHART.top + row * CHART.row + 2;
    const piece = (style: string, endPs: number, lengthPs: number, what: string) =>
      lengthPs > 0 &&
      html`<rect
        class="${style}"
        x="${at(endPs - lengthPs)}"
        y="${y}"
        width="${(x(lengthPs) - x(0)).toFixed(1)}"
        height="${CHART.bar}"
        ><title>${what}: ${nanoseconds(lengthPs)} ns</title></rect
      >`;
    const pieces = path.steps.map((step) => [
      piece('wire', step.arrivalPs - step.logicPs, step.wirePs, `wire to ${labelOf(step)}`),
      piece('logic', step.arrivalPs, step.logicPs, `${KIND_NAMES[step.kind]} ${labelOf(step)}`),
    ]);
    return html`<text y="${y + 13}">${label}</text>${pieces}
      <text class="figure" x="${at(longestPs)}" dx="8" y="${y + 13}">${nanoseconds(path.delayPs)} ns</text>`;
  });
  const ticks = x
    .ticks(10)
    .map((ps) => html`<text x="${at(ps)}" y="${axisY + 12}" text-anchor="middle">${ps / 1000}</text>`);
  const deadline =
    deadlinePs > 0 &&
    html`<path class="target" d="M${at(deadlinePs)},${CHART.top - 4}V${axisY}" />
      <text x="${at(deadlinePs)}" y="${CHART.top - 8}" text-anchor="middle"
        >target ${nanoseconds(deadlinePs)} ns</text
      >`;

  return html`<figure>
    <svg viewBox="0 0 ${CHART.width} ${axisY + CHART.bottom}" role="img" aria-label="The worst path's delay">
      ${bars}${ticks}${deadline}
    </svg>
    <figcaption>
      <i class="key logic"></i> cell delay <i class="key wire"></i> wire delay, in nanoseconds
    </figcaption>
  </figure>`;
}

function pathDetails({ label, path }: LabelledPath): Markup {
  const { steps, delayPs, wirePs } = path;
  const summary = html`${label}: ${name(labelOf(steps[0]), 32)} to
  ${name(labelOf(steps[steps.length - 1]), 32)}, ${steps.length - 2} steps of logic,
  ${Math.round((100 * wirePs) / delayPs)}% in wires`;
  const number = (heading: string, ps: (step: PathStep) => number) => ({
    heading,
    cell: (step: PathStep) => (ps(step) === 0 ? ABSENT : nanoseconds(ps(step))),
    style: 'number' as const,
  });
  return folded(
    summary,
    table(steps, [
      { heading: 'Step', cell: ({ kind }) => KIND_NAMES[kind] },
      { heading: 'Signal', cell: (step) => name(labelOf(step)) },
      { heading: 'Pin', cell: ({ pin }) => name(pin) },
      { heading: 'Site', cell: ({ site }) => name(siteText(site)) },
      { heading: 'Source', cell: ({ sources }) => source(sources) },
      { heading: 'Fan-out', cell: ({ fanout }) => fanout, style: 'number' },
      number('Wire', ({ wirePs }) => wirePs),
      number('Cell', ({ logicPs }) => logicPs),
      number('Total, ns', ({ arrivalPs }) => arrivalPs),
    ]),
  );
}

function pathList(paths: TimingPath[]): Markup {
  const end = (step: PathStep) =>
    html`${name(labelOf(step), 28)} <span class="muted">${source(step.sources)}</span>`;
  const time = (heading: string, ps: (path: TimingPath) => number | null | undefined) => ({
    heading,
    cell: (path: TimingPath) => nanoseconds(ps(path) ?? null),
    style: 'number' as const,
  });
  return table(paths, [
    { heading: 'From', cell: ({ steps }) => end(steps[0]) },
    { heading: 'To', cell: ({ steps }) => end(steps[steps.length - 1]) },
    time('Arrival', ({ arrivalPs }) => arrivalPs),
    time('Required', ({ requiredPs, hasTarget }) => (hasTarget === false ? null : requiredPs)),
    time('Skew', ({ skewPs }) => skewPs),
    time('Slack, ns', ({ slackPs, hasTarget }) => (hasTarget === false ? null : slackPs)),
  ]);
}
