// What was changed, and what was left alone on purpose.
import { scaleLinear } from 'd3-scale';
import { curveStepAfter, line } from 'd3-shape';
import type { CellChange, ClosureReport, CurvePoint } from '../model/closure.ts';
import { counted, siteText } from '../wording.ts';
import { html, section, table } from './markup.ts';
import type { Content } from './markup.ts';
import { foldedIfLong, name, names, source } from './parts.ts';

const CHART = { width: 600, height: 230, left: 44, right: 16, top: 24, bottom: 38 };
const CHANGE_KINDS: CellChange['change'][] = ['added', 'removed', 'rewritten', 'moved'];

export function changesSection(report: ClosureReport): Content {
  const { changes, moves, nameMap } = report;
  if (changes.length === 0) return false;
  const tally = (heading: string, counts: [string, number][]) =>
    table(
      counts.filter(([, count]) => count > 0),
      [
        { heading, cell: ([kind]) => kind },
        { heading: '', cell: ([, count]) => count, style: 'number' },
      ],
    );
  const byKind = CHANGE_KINDS.map((kind) => changes.filter(({ change }) => change === kind));
  const renamed = Object.entries(nameMap);
  return section(
    'Changes',
    html`<div class="beside">
      ${curveChart(report)}
      <div>
        ${tally(
          'Cells',
          byKind.map((cells, index) => [CHANGE_KINDS[index], cells.length]),
        )}
        ${tally('Moves', Object.entries(moves))}
      </div>
    </div>`,
    byKind.map((cells, index) =>
      foldedIfLong(
        `${counted(cells.length, 'cell')} ${CHANGE_KINDS[index]}`,
        cells.length,
        changeTable(cells),
      ),
    ),
    foldedIfLong(
      `Old names to new: ${counted(renamed.length, 'cell')}`,
      renamed.length,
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
    <figcaption>
      What each amount of change was predicted to buy. The ring marks the point that was realised.
    </figcaption>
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
        { heading: 'Register', cell: ({ signal }) => name(signal) },
        { heading: 'Source', cell: ({ sources }) => source(sources) },
        { heading: 'It stays because it', cell: ({ reason }) => reason },
      ]),
    ),
  );
}
