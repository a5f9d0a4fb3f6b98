import { clipped } from '../../buffering/grid.ts';
import type { DeviceRoutes, RoutedConnection } from '../../buffering/on-device.ts';
import type { Point, Rectangle, Route, RoutedResult, RouteProblem } from '../../buffering/problem.ts';
import { html } from '../html/markup.ts';
import { counted, nanoseconds, shortened } from '../wording.ts';

/** What all panels of a drawing share. */
interface Ground extends Pick<
  RouteProblem,
  'width' | 'height' | 'noBuffer' | 'noWire' | 'congestion' | 'edges'
> {
  keepOut?: Rectangle[];
}

interface Panel {
  title: string;
  caption: string;
  route: Pick<Route, 'path' | 'buffers'> & Partial<Pick<Route, 'layers'>>;
}

const PANEL_PX = 340;
const MARGIN_PX = 20;
const HEADING_PX = 46;
const LEGEND_PX = 28;
const COLUMNS = 3;
const NAME_LENGTH = 15;
const LAYER_COLOURS = ['#0072b2', '#009e73', '#cc79a7', '#56b4e9', '#6b4c9a'];

const STYLE = `text { font: 13px system-ui, sans-serif; fill: #1f2328 }
.title { font-weight: 600 }
.ground { fill: #fafafa; stroke: #afb8c1 }
.no-buffer { fill: #d4dae0; shape-rendering: crispEdges }
.no-wire { fill: #424a53 }
.congested { fill: #d1242f; fill-opacity: 0.16 }
.keep-out { fill: #8250df; fill-opacity: 0.25 }
.edge { fill: none; stroke: #afb8c1 }
.wire { fill: none; stroke-width: 2; stroke-linejoin: round; stroke-linecap: round }
.buffer { fill: #e69f00; stroke: #5c3d00; stroke-width: 0.75 }
.source { fill: #1f2328; stroke: #fff }
.sink { fill: #fff; stroke: #1f2328; stroke-width: 2 }`;

/** The optimum and its baselines, each under its name. */
export function routeTitles(problem: RouteProblem, result: RoutedResult): [title: string, route: Route][] {
  const isLeastCongested = problem.maxDelayPs !== undefined && result.status === 'routed';
  return [
    [isLeastCongested ? `Least congestion within ${problem.maxDelayPs} ps` : 'Least delay', result],
    ['Shortest path, then buffers', result.baselines.shortest],
    ['Around the blocks, then buffers', result.baselines.avoiding],
  ];
}

/** The optimum and both baselines, side by side. */
export function drawProblem(problem: RouteProblem, result: RoutedResult): string {
  const panels = routeTitles(problem, result).map(([title, route]) => ({
    title,
    caption: routeCaption(route),
    route,
  }));
  return drawPanels(problem, panels, problem.layers.length);
}

/** Each connection on the device's tiles. */
export function drawConnections(routes: DeviceRoutes): string {
  const panels = routes.connections.map((connection) => ({
    title: [connection.from, connection.to].map(({ cell }) => shortened(cell, NAME_LENGTH)).join(' → '),
    caption: connectionCaption(connection),
    route: connection,
  }));
  return drawPanels({ ...routes, noWire: [] }, panels);
}

function connectionCaption({ routedPs, delayPs, buffers }: RoutedConnection): string {
  const best = `${nanoseconds(delayPs)} ns at best, ${counted(buffers.length, 'repeater')}`;
  return routedPs === undefined ? best : `${nanoseconds(routedPs)} ns now; ${best}`;
}

function routeCaption({ delayPs, lengthUm, buffers, doublesBack }: Route): string {
  const count = counted(buffers.length, 'buffer');
  return `${delayPs.toFixed(1)} ps, ${(lengthUm / 1000).toFixed(1)} mm, ${count}${doublesBack ? ', doubles back' : ''}`;
}

/** One picture of the ground for each route. As on a die, y runs upward. */
function drawPanels(ground: Ground, panels: readonly Panel[], layerCount = 1): string {
  const canvas = new Canvas(ground);
  const rowPx = HEADING_PX + canvas.heightPx + MARGIN_PX;
  const widthPx = MARGIN_PX + Math.min(COLUMNS, Math.max(panels.length, 2)) * (PANEL_PX + MARGIN_PX);
  const legendY = MARGIN_PX / 2 + Math.ceil(panels.length / COLUMNS) * rowPx;
  const drawn = panels.map(({ title, caption, route }, index) => {
    const x = MARGIN_PX + (index % COLUMNS) * (PANEL_PX + MARGIN_PX);
    const y = MARGIN_PX / 2 + Math.floor(index / COLUMNS) * rowPx + HEADING_PX;
    return [
      `<g transform="translate(${x} ${y})">`,
      `<text class="title" y="-27">${escaped(title)}</text>`,
      `<text y="-10">${escaped(caption)}</text>`,
      ...canvas.backdrop(),
      ...canvas.route(route),
      '</g>',
    ].join('\n');
  });
  const heightPx = Math.ceil(legendY + LEGEND_PX);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${widthPx}" height="${heightPx}" viewBox="0 0 ${widthPx} ${heightPx}">`,
    `<style>${STYLE}</style>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...drawn,
    legend(ground, layerCount, legendY + 6),
    '</svg>\n',
  ].join('\n');
}

const MARKS = {
  source: '<circle class="source" r="5"/>',
  sink: '<circle class="sink" r="4"/>',
  buffer: '<path class="buffer" d="M0 -4.5L4 3H-4Z"/>',
};

const layerColour = (layer: number): string => LAYER_COLOURS[layer % LAYER_COLOURS.length];

function legend(ground: Ground, layerCount: number, y: number): string {
  const swatch = (kind: string): string => `<rect class="${kind}" x="-6" y="-6" width="12" height="12"/>`;
  const entries = Object.entries(MARKS);
  if (ground.noBuffer.length > 0) entries.push(['no buffers', swatch('no-buffer')]);
  if (ground.noWire.length > 0) entries.push(['no wires', swatch('no-wire')]);
  if (ground.congestion?.length) entries.push(['congested', swatch('congested')]);
  if (ground.keepOut?.length) entries.push(['kept out', swatch('keep-out')]);
  for (let layer = 0; layerCount > 1 && layer < layerCount; layer++) {
    entries.push([`layer ${layer}`, `<path class="wire" stroke="${layerColour(layer)}" d="M-6 0H6"/>`]);
  }
  let x = MARGIN_PX + 6;
  return entries
    .map(([name, mark]) => {
      const entry = `<g transform="translate(${x} ${y})">${mark}<text x="11" y="4">${name}</text></g>`;
      x += 36 + 7 * name.length;
      return entry;
    })
    .join('\n');
}

/** XML has no way to write a control character. */
function escaped(text: string): string {
  return html`${text.replace(/\p{Cc}/gu, ' ')}`.text;
}

/** Turns nodes into the pixels of one panel. */
class Canvas {
  readonly heightPx: number;
  private readonly pxPerNode: number;

  constructor(private readonly ground: Ground) {
    this.pxPerNode = PANEL_PX / Math.max(ground.width, ground.height);
    this.heightPx = Math.ceil(ground.height * this.pxPerNode);
  }

  backdrop(): string[] {
    const { width, height, noBuffer, noWire, congestion = [], keepOut = [], edges = [] } = this.ground;
    return [
      this.area('ground', [0, 0, width - 1, height - 1]),
      ...noBuffer.map((area) => this.area('no-buffer', area)),
      ...congestion.map(({ area }) => this.area('congested', area)),
      ...keepOut.map((area) => this.area('keep-out', area)),
      ...noWire.map((area) => this.area('no-wire', area)),
      ...edges.map(({ from, to }) => `<path class="edge" d="M${this.at(from)}L${this.at(to)}"/>`),
    ];
  }

  route({ path, buffers, layers = [] }: Panel['route']): string[] {
    const runs: { layer: number; points: Point[] }[] = [];
    path.slice(1).forEach((point, step) => {
      const layer = layers[step] ?? 0;
      if (runs.at(-1)?.layer !== layer) runs.push({ layer, points: [path[step]] });
      runs[runs.length - 1].points.push(point);
    });
    return [
      ...runs.map(({ layer, points }) => {
        const corners = points.map((point) => this.at(point)).join(' ');
        return `<polyline class="wire" stroke="${layerColour(layer)}" points="${corners}"/>`;
      }),
      this.mark('source', path[0], 'source'),
      this.mark('sink', path[path.length - 1], 'sink'),
      ...buffers.map(({ at, type }) => this.mark('buffer', at, type)),
    ];
  }

  private mark(kind: keyof typeof MARKS, point: Point, name: string): string {
    const hint = `<title>${escaped(name)} at (${point.join(', ')})</title>`;
    return `<g transform="translate(${this.at(point)})">${MARKS[kind]}${hint}</g>`;
  }

  private area(kind: string, area: Rectangle): string {
    const inside = clipped(this.ground, area);
    if (!inside) return '';
    const [x1, y1, x2, y2] = inside;
    const corner = `x="${this.px(x1)}" y="${this.px(this.ground.height - 1 - y2)}"`;
    return `<rect class="${kind}" ${corner} width="${this.px(x2 - x1 + 1)}" height="${this.px(y2 - y1 + 1)}"/>`;
  }

  private at([x, y]: Point): string {
    return `${this.px(x + 0.5)},${this.px(this.ground.height - 0.5 - y)}`;
  }

  private px(nodes: number): number {
    return Math.round(nodes * this.pxPerNode * 100) / 100;
  }
}
