import type {
  CellSite,
  Floorplan,
  KeepOut,
  Polyline,
  TimedCell,
  TimingPath,
  TimingReport,
} from '../../../service/contract.ts';
import type { Palette } from '../../state/theme.ts';
import { Projection } from './camera.ts';
import type { Point } from './camera.ts';
import { boxOf, middleOf } from './geometry.ts';
import type { Box } from './geometry.ts';

type Token = keyof Palette;
type Context = CanvasRenderingContext2D;

/** Boxes by colour, in the order of painting. Made once for a design, and painted in every frame. */
export type Layers = Map<Token, Box[]>;

export interface Scene {
  device: Floorplan;
  layers: Layers;
  path?: TimingPath;
  /** Real wires, from switch to switch. A path without them is drawn in straight lines. */
  routes?: Polyline[];
  oldRoutes?: Polyline[];
  /** Cells that stood elsewhere, or are gone. */
  moves?: { from: CellSite | null; to: CellSite | null }[];
  selected?: TimedCell;
  keepOuts?: KeepOut[];
}

const TILE_TOKENS = { logic: 'tile', io: 'tile-io', ram: 'tile-ram', dsp: 'tile-ram' } as const;
const TILE_GAP = 0.04;
const HATCH_PX = 9;
const RULER_LABEL_PX = 26;
/** The longest side of a device that is kept as one picture. Beyond it, few enough cells are in sight to paint each. */
const PICTURE_PX = 4096;

/** A cell without a colour is left out, and a tile without one has that of its kind. */
export function layersOf(
  { floorplan, cells }: TimingReport,
  tokenOf: (cell: TimedCell) => Token | undefined,
  tileTokenOf?: (tile: Point) => Token | undefined,
): Layers {
  const layers: Layers = new Map();
  const add = (token: Token, box: Box): unknown => layers.get(token)?.push(box) ?? layers.set(token, [box]);
  const side = 1 - 2 * TILE_GAP;
  for (const { x, y, kind } of floorplan.tiles) {
    add(tileTokenOf?.({ x, y }) ?? TILE_TOKENS[kind], {
      x: x + TILE_GAP,
      y: y + TILE_GAP,
      width: side,
      height: side,
    });
  }
  for (const cell of cells) {
    const token = tokenOf(cell);
    if (cell.site && token) add(token, boxOf(cell.site, floorplan));
  }
  return layers;
}

function pixelsOf(box: Box, view: Projection): [x: number, y: number, width: number, height: number] {
  const { x, y } = view.toPixels({ x: box.x, y: box.y + box.height });
  return [x, y, box.width * view.tilePx, box.height * view.tilePx];
}

function paintLayers(
  context: CanvasRect & CanvasFillStrokeStyles,
  layers: Layers,
  view: Projection,
  palette: Palette,
): void {
  for (const [token, boxes] of layers) {
    context.fillStyle = palette[token];
    for (const box of boxes) {
      const [x, y, width, height] = pixelsOf(box, view);
      if (x < view.size.width && y < view.size.height && x + width > 0 && y + height > 0) {
        context.fillRect(x, y, width, height);
      }
    }
  }
}

const pictures = new WeakMap<Layers, { canvas: OffscreenCanvas; tilePx: number; palette: Palette }>();

/**
 * The device is painted once and then copied. While the view moves, a picture of another zoom is stretched to fit.
 * Returns whether it is sharp.
 */
function paintDevice(
  context: Context,
  scene: Scene,
  view: Projection,
  palette: Palette,
  isMoving: boolean,
): boolean {
  const { device, layers } = scene;
  const density = context.getTransform().a;
  const tilePx = view.tilePx * density;
  if (tilePx * Math.max(device.width, device.height) > PICTURE_PX) {
    paintLayers(context, layers, view, palette);
    return true;
  }
  let picture = pictures.get(layers);
  if (picture?.palette !== palette || (picture.tilePx !== tilePx && !isMoving)) {
    const whole = Projection.ofWhole(device, tilePx);
    picture = {
      canvas: new OffscreenCanvas(Math.ceil(whole.size.width), Math.ceil(whole.size.height)),
      tilePx,
      palette,
    };
    paintLayers(picture.canvas.getContext('2d') as OffscreenCanvasRenderingContext2D, layers, whole, palette);
    pictures.set(layers, picture);
  }
  const stretch = tilePx / picture.tilePx;
  const corner = view.toPixels({ x: 0, y: device.height });
  const inset = Projection.ofWhole(device, picture.tilePx).toPixels({ x: 0, y: device.height });
  context.save();
  context.resetTransform();
  context.imageSmoothingEnabled = false;
  context.drawImage(
    picture.canvas,
    Math.round(corner.x * density - inset.x * stretch),
    Math.round(corner.y * density - inset.y * stretch),
    picture.canvas.width * stretch,
    picture.canvas.height * stretch,
  );
  context.restore();
  return stretch === 1;
}

function paintKeepOut(context: Context, [x1, y1, x2, y2]: KeepOut, view: Projection, palette: Palette): void {
  const area = pixelsOf({ x: x1, y: y1, width: x2 - x1 + 1, height: y2 - y1 + 1 }, view);
  context.save();
  context.fillStyle = context.strokeStyle = palette.mark;
  context.lineWidth = 1.5;
  context.setLineDash([5, 3]);
  context.strokeRect(...area);
  // Hatched, so that it cannot pass for a RAM column.
  const [x, y, width, height] = area;
  const [outline, hatching] = [new Path2D(), new Path2D()];
  outline.rect(...area);
  for (let offset = 0; offset < width + height; offset += HATCH_PX) {
    hatching.moveTo(x + offset, y);
    hatching.lineTo(x + offset - height, y + height);
  }
  context.clip(outline);
  context.setLineDash([]);
  context.globalAlpha = 0.35;
  context.stroke(hatching);
  context.restore();
}

/** A carry chain is drawn from its first cell to its last; cell by cell it would be a scribble. */
const isInsideChain = ({ steps }: TimingPath, index: number): boolean =>
  [-1, 0, 1].every((offset) => steps[index + offset]?.kind === 'carry');

const waypoints = (path: TimingPath): CellSite[] =>
  path.steps.flatMap(({ site }, index) => (site && !isInsideChain(path, index) ? [site] : []));

/** `wires` has a line for each step but the first. The cells take the place of its two ends. */
function pathLine(path: TimingPath, wires: Point[][], centreOf: (site: CellSite) => Point): Point[] {
  return path.steps.flatMap(({ site }, index) =>
    site && !isInsideChain(path, index) ? [...(wires[index - 1] ?? []).slice(1, -1), centreOf(site)] : [],
  );
}

/** On a halo, so that they show over cells of any colour. */
function paintLines(context: Context, lines: Point[][], palette: Palette, isFormer = false): void {
  const outline = new Path2D();
  for (const line of lines)
    line.forEach(({ x, y }, index) => (index === 0 ? outline.moveTo(x, y) : outline.lineTo(x, y)));
  context.lineJoin = 'round';
  context.strokeStyle = palette.surface;
  context.lineWidth = 3.5;
  context.stroke(outline);
  context.strokeStyle = isFormer ? palette.muted : palette.text;
  context.lineWidth = 1.5;
  context.setLineDash(isFormer ? [4, 3] : []);
  context.stroke(outline);
  context.setLineDash([]);
}

/** A hollow square where the path starts, a full one where it ends, and a dot for each cell between. */
function paintStops(context: Context, points: Point[], palette: Palette): void {
  points.forEach(({ x, y }, index) => {
    const mark = new Path2D();
    if (index === 0 || index === points.length - 1) mark.rect(x - 4, y - 4, 8, 8);
    else mark.arc(x, y, 1.75, 0, 2 * Math.PI);
    context.fillStyle = index === 0 ? palette.surface : palette.text;
    context.fill(mark);
    context.stroke(mark);
  });
}

/** Tile numbers along the device's left and lower edge, or the canvas's where those are out of sight. */
function paintRulers(context: Context, device: Floorplan, view: Projection, palette: Palette): void {
  const { width, height } = view.size;
  const step = [1, 2, 5].find((tiles) => tiles * view.tilePx >= RULER_LABEL_PX) ?? 10;
  const [left, bottom] = [Math.max(view.origin.x, 22), Math.min(view.origin.y, height - 20)];
  context.fillStyle = palette.surface;
  context.fillRect(0, 0, left, height);
  context.fillRect(0, bottom, width, height);
  context.fillStyle = palette.muted;
  context.font = '10px Inter';
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  for (let tile = 0; tile < Math.max(device.width, device.height); tile += step) {
    const { x, y } = view.toPixels({ x: tile + 0.5, y: tile + 0.5 });
    if (tile < device.width && x > left) context.fillText(String(tile), x, bottom + 10);
    if (tile < device.height && y < bottom && y > RULER_LABEL_PX / 4)
      context.fillText(String(tile), left - 11, y);
  }
}

/** Returns false if it has cut a corner for the sake of a moving view, and should be called again at rest. */
export function paint(
  canvas: HTMLCanvasElement,
  scene: Scene,
  view: Projection,
  palette: Palette,
  isMoving: boolean,
): boolean {
  const context = canvas.getContext('2d', { alpha: false }) as Context;
  const { device, path, routes, oldRoutes = [], moves = [], selected, keepOuts = [] } = scene;
  const density = canvas.width / view.size.width;
  context.setTransform(density, 0, 0, density, 0, 0);
  context.fillStyle = palette.surface;
  context.fillRect(0, 0, view.size.width, view.size.height);
  const isSharp = paintDevice(context, scene, view, palette, isMoving);
  for (const keepOut of keepOuts) paintKeepOut(context, keepOut, view, palette);
  const centreOf = (site: CellSite): Point => view.toPixels(middleOf(boxOf(site, device)));
  const wires = (lines: Polyline[]): Point[][] =>
    lines.map((line) => line.map(([x, y]) => view.toPixels({ x: x + 0.5, y: y + 0.5 })));
  const stops = path ? waypoints(path).map(centreOf) : [];
  paintLines(
    context,
    [...wires(oldRoutes), ...moves.flatMap(({ from, to }) => (from && to ? [[from, to].map(centreOf)] : []))],
    palette,
    true,
  );
  for (const { from } of moves) if (from) context.strokeRect(...pixelsOf(boxOf(from, device), view));
  paintLines(context, path ? [pathLine(path, wires(routes ?? []), centreOf)] : wires(routes ?? []), palette);
  paintStops(context, stops, palette);
  if (selected?.site) {
    const [x, y, width, height] = pixelsOf(boxOf(selected.site, device), view);
    context.strokeStyle = palette.accent;
    context.lineWidth = 2.5;
    context.strokeRect(x - 3, y - 3, width + 6, height + 6);
  }
  paintRulers(context, device, view, palette);
  return isSharp;
}
