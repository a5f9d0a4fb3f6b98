// What was changed, and what was left alone on purpose.
import { scaleLinear } from 'd3-scale';
import { curveStepAfter, line } from 'd3-shape';
import type { CellChange, Change, ClosureReport, CurvePoint } from '../model/closure.ts';
import { counted, labelOf, nanoseconds, signed, siteText } from '../wording.ts';
import { facts, html, section, table } from './markup.ts';
import type { Content } from './markup.ts';
import { folded, foldedIfLong, name, names, source } from './parts.ts';

const CHART = { width: 976, height: 230, left: 44, right: 16, top: 24, bottom: 38 };
const LISTED_CHANGES = 30;
const PLACE_MAP_PX = 110;
const CHANGE_KINDS: CellChange['change'][] = ['added', 'removed', 'rewritten', 'moved'];

export function changesSection(report: ClosureReport): Content {
  const { changes, changeList = [], nameMap } = report;
  if (changes.length + changeList.length === 0) return false;
  const total = (of: (change: Change) => unknown[]): number => changeList.flatMap(of).length;
  const entries = changeList.map((change, index) => changeEntry(change, index + 1, report.die));
  const renamed = Object.entries(nameMap);
  return section(
    'What changed',
    changeList.length > 0 &&
      html`<p>
        ${counted(changeList.length, 'change')}, with
        ${counted(
          total(({ cells }) => cells),
          'cell',
        )}
        and
        ${counted(
          total(({ nets }) => nets),
          'rerouted net',
        )}.
        Those on the input's worst paths come first. Each shows the slack that the worst path through it
        gained.
      </p>`,
    entries.slice(0, LISTED_CHANGES),
    entries.length > LISTED_CHANGES &&
      folded(`${entries.length - LISTED_CHANGES} more`, entries.slice(LISTED_CHANGES)),
    curveChart(report),
    CHANGE_KINDS.map((kind) => {
      const cells = changes.filter(({ change }) => change === kind);
      return (
        cells.length > 0 &&
        folded(`By their names in the netlist: ${counted(cells.length, 'cell')} ${kind}`, changeTable(cells))
      );
    }),
    renamed.length > 0 &&
      folded(
        `Old names to new: ${counted(renamed.length, 'cell')}`,
        table(renamed, [
          { heading: 'In the input', cell: ([old]) => name(old, 60) },
          {
            heading: 'In the result',
            cell: ([, cells]) => (cells.length > 0 ? names(cells, 60) : 'no longer needed'),
          },
        ]),
      ),
  );
}

function changeEntry(
  { summary, sources, logic, slackPs, cells, nets, frozen }: Change,
  number: number,
  die: ClosureReport['die'],
): Content {
  const { before, after } = slackPs;
  const isTimed = before !== null && after !== null;
  const sentence = summary.split('`').map((part, index) => (index % 2 ? html`<code>${part}</code>` : part));
  const sites = cells.map(({ from, to }) =>
    [...new Set([from ? siteText(from) : 'new', to ? siteText(to) : 'removed'])].join(' → '),
  );
  const rows: [string, Content][] = [
    ['Source', sources.length > 0 && source(sources)],
    ['Slack', isTimed && `${nanoseconds(before)} → ${nanoseconds(after)} ns`],
    ['Before', logic.before.length > 0 && names(logic.before, Infinity)],
    ['After', logic.after.length > 0 && names(logic.after, Infinity)],
    ['Cells', sites.length > 0 && html`<code>${sites.join(', ')}</code>`],
    ['Rerouted', nets.length > 0 && html`<code>${nets.map(({ label }) => label).join(', ')}</code>`],
    [
      'To reject it',
      frozen.length > 0 &&
        html`<code>${frozen.map((each) => `--freeze '${each.replaceAll("'", "'\\''")}'`).join(' ')}</code>`,
    ],
  ];
  return html`<details class="change">
    <summary>
      <span class="gain">${isTimed && `${signed((after - before) / 1000, 2)} ns`}</span>${number}. ${sentence}
    </summary>
    ${die && placeMap(cells, die)}${facts(rows.filter(([, value]) => value))}
  </details>`;
}

function placeMap(cells: Change['cells'], { width, height }: NonNullable<ClosureReport['die']>): Content {
  const tilePx = PLACE_MAP_PX / Math.max(width, height);
  const at = (tiles: number): string => (tiles * tilePx).toFixed(0);
  const dots = new Set(
    cells
      .flatMap(({ from, to }) => to ?? from ?? [])
      .map(({ x, y }) => `${at(x + 0.5)},${at(height - y - 0.5)}`),
  );
  return (
    dots.size > 0 &&
    html`<svg
      class="place"
      width="${at(width)}"
      height="${at(height)}"
      role="img"
      aria-label="Its place on the die"
    >
      <rect width="100%" height="100%" />
      ${[...dots].map((dot) => html`<circle r="3" transform="translate(${dot})" />`)}
    </svg>`
  );
}

function changeTable(changes: CellChange[]): Content {
  const sites = ({ from, to }: CellChange) =>
    [...new Set([from, to].filter(Boolean).map(siteText))].join(' → ');
  const others = ({ cell, origins }: CellChange) => origins.filter((origin) => origin !== cell);
  const origins = { heading: 'Comes from', cell: (change: CellChange) => names(others(change), 34) };
  return table(changes, [
    { heading: 'Cell', cell: ({ cell }) => name(cell) },
    { heading: 'Site', cell: (change) => html`<code class="whole">${sites(change)}</code>` },
    { heading: 'Source', cell: ({ sources }) => source(sources) },
    ...(changes.some((change) => others(change).length > 0) ? [origins] : []),
  ]);
}

function curveChart({ curve: { points, chosen }, clocks }: ClosureReport): Content {
  if (points.length < 2) return false;
  const { width, height, left, right, top, bottom } = CHART;
  const targetMhz = Object.values(clocks)[0]?.targetMhz ?? null;
  const levels = [...points.map(({ mhz }) => mhz), targetMhz ?? points[0].mhz];
  const mostCells = Math.max(1, ...points.map(({ touchedCells }) => touchedCells));
  const x = scaleLinear()
    .domain([0, mostCells])
    .rangeRound([left, width - right])
    .nice();
  const y = scaleLinear()
    .domain([Math.min(...levels), Math.max(...levels)])
    .rangeRound([height - bottom, top])
    .nice(5);
  const steps = line<CurvePoint>(
    ({ touchedCells }) => x(touchedCells),
    ({ mhz }) => y(mhz),
  ).curve(curveStepAfter);

  const rules = y
    .ticks(5)
    .map(
      (mhz) =>
        html`<path class="grid" d="M${left},${y(mhz)}H${width - right}" />
          <text x="${left - 6}" y="${y(mhz) + 4}" text-anchor="end">${mhz}</text>`,
    );
  const ticks = x
    .ticks(8)
    .filter(Number.isInteger)
    .map(
      (cells) => html`<text x="${x(cells)}" y="${height - bottom + 15}" text-anchor="middle">${cells}</text>`,
    );
  const target =
    targetMhz !== null &&
    html`<path class="target" d="M${left},${y(targetMhz)}H${width - right}" />
      <text x="${left + 4}" y="${y(targetMhz) - 5}">target</text>`;
  const { mhz, touchedCells } = points[chosen];
  return html`<figure>
    <svg viewBox="0 0 ${width} ${height}" role="img" aria-label="Predicted frequency against changed cells">
      ${rules}${ticks}${target}
      <text x="${left - 6}" y="10" text-anchor="end">MHz</text>
      <text x="${(left + width - right) / 2}" y="${height - 4}" text-anchor="middle">changed cells</text>
      <path class="curve" d="${steps(points)}" />
      <circle class="chosen" cx="${x(touchedCells)}" cy="${y(mhz)}" r="5" />
    </svg>
    <figcaption>What each amount of change was predicted to buy. The ring marks this result.</figcaption>
  </figure>`;
}

export function protectedSection({ protectedRegisters: registers }: ClosureReport): Content {
  if (registers.length === 0) return false;
  return section(
    'Protected registers',
    html`<p>
      A proof of equivalence cannot see glitches, metastability or timing exceptions, so these registers were
      kept from retiming.
    </p>`,
    foldedIfLong(
      counted(registers.length, 'register'),
      registers.length,
      table(registers, [
        { heading: 'Register', cell: (register) => name(labelOf(register)) },
        { heading: 'Source', cell: ({ sources }) => source(sources) },
        { heading: 'It stays because it', cell: ({ reason }) => reason },
      ]),
    ),
  );
}
