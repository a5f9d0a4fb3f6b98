import { scaleLinear } from 'd3-scale';
import { curveStepBefore, line } from 'd3-shape';
import type { RetimeReport } from '../../retime/standalone/report.ts';
import { html } from '../html/markup.ts';
import type { Markup } from '../html/markup.ts';

type Point = RetimeReport['curve'][number];

const PANEL = { width: 400, height: 300, left: 64, right: 20, top: 36, bottom: 48 };

const STYLE = `text { font: 12px system-ui, sans-serif; fill: #57606a }
.title { font-size: 13px; font-weight: 600; fill: #1f2328 }
.grid { stroke: #e4e8ec }
.curve { fill: none; stroke: #0072b2; stroke-width: 2; stroke-linejoin: round }
.point { fill: #0072b2 }
.chosen { fill: #fff; stroke: #d55e00; stroke-width: 3 }
.target { stroke: #d55e00; stroke-dasharray: 5 4 }`;

/** Moves and registers against the period, side by side. The point that was written is ringed. */
export function drawCurve(report: RetimeReport): string {
  const [width, height] = [2 * PANEL.width, PANEL.height];
  return html`<svg
    xmlns="http://www.w3.org/2000/svg"
    width="${width}"
    height="${height}"
    viewBox="0 0 ${width} ${height}"
  >
    <title>What each period costs</title>
    <style>
      ${STYLE}
    </style>
    <rect width="${width}" height="${height}" fill="#fff" />
    ${panel(report, 'moves', 'Moves')}
    <g transform="translate(${PANEL.width})">${panel(report, 'registers', 'Registers')}</g>
  </svg>`.text;
}

function panel(
  { curve, unit, target, moves }: RetimeReport,
  cost: 'moves' | 'registers',
  title: string,
): Markup {
  const { width, height, left, right, top, bottom } = PANEL;
  const floor = height - bottom;
  const x = scale(
    [...curve.map(({ period }) => period), ...(target === null ? [] : [target])],
    [left, width - right],
  );
  const y = scale(
    curve.map((point) => point[cost]),
    [floor, top],
  );
  const path = line<Point>(
    (point) => x(point.period),
    (point) => y(point[cost]),
  )
    .curve(curveStepBefore)
    .digits(1);
  const chosen = curve.findLast((point) => point.moves === moves.total);
  return html`<text class="title" x="${left}" y="${top - 14}">${title}</text>
    ${y
      .ticks(5)
      .filter(Number.isInteger)
      .map(
        (tick) =>
          html`<line class="grid" x1="${left}" x2="${width - right}" y1="${y(tick)}" y2="${y(tick)}" />
            <text x="${left - 10}" y="${y(tick) + 4}" text-anchor="end"
              >${tick.toLocaleString('en-US')}</text
            >`,
      )}
    ${x
      .ticks(7)
      .filter((tick) => unit === 'ns' || Number.isInteger(tick))
      .map((tick) => html`<text x="${x(tick)}" y="${floor + 20}" text-anchor="middle">${tick}</text>`)}
    <text x="${(left + width - right) / 2}" y="${height - 10}" text-anchor="middle">Period (${unit})</text>
    ${
      target !== null &&
      html`<line class="target" x1="${x(target)}" x2="${x(target)}" y1="${top}" y2="${floor}" />
        <text x="${x(target) + 6}" y="${floor - 6}">target</text>`
    }
    <path class="curve" d="${path(curve)}" />
    ${curve.map(
      (point) =>
        html`<circle
          class="${point === chosen ? 'chosen' : 'point'}"
          cx="${x(point.period)}"
          cy="${y(point[cost])}"
          r="${point === chosen ? 5 : 3}"
        >
          <title>${point.period} ${unit}: ${point.moves} moves, ${point.registers} registers</title></circle
        >`,
    )}`;
}

function scale(values: number[], range: number[]) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return scaleLinear(least < most ? [least, most] : [Math.max(0, least - 1), most + 1], range).nice(5);
}
