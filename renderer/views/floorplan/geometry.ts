import type { CellSite, Floorplan, KeepOut, TimedCell } from '../../../service/contract.ts';
import type { Point } from './camera.ts';

/** In tiles, from the bottom left corner. */
export interface Box extends Point {
  width: number;
  height: number;
}

const TILE_INSET = 0.1;
const LOGIC_ROWS = 4;
const CELL_GAP = 0.035;

/** The part of a tile that is given by a place in a grid of `columns` by `rows`. */
function part({ x, y }: Point, index: number, columns: number, rows: number): Box {
  const pitch = (count: number): number => (1 - 2 * TILE_INSET + CELL_GAP) / count;
  return {
    x: x + TILE_INSET + (index % columns) * pitch(columns),
    y: y + TILE_INSET + Math.floor(index / columns) * pitch(rows),
    width: pitch(columns) - CELL_GAP,
    height: pitch(rows) - CELL_GAP,
  };
}

/** The number of a logic site such as `lc5`, or `SLICEC.FF1` where a register has a site apart from its LUT. */
function logicIndex(slot: string): number | undefined {
  const [, whole, slice, half, number] = /^(?:lc(\d+)|SLICE([A-Z])\.(K|FF)(\d))$/.exec(slot) ?? [];
  if (whole) return Number(whole);
  return slice
    ? 4 * (slice.charCodeAt(0) - 'A'.charCodeAt(0)) + 2 * Number(number) + Number(half === 'FF')
    : undefined;
}

export const isLogicSite = ({ slot }: CellSite): boolean => logicIndex(slot) !== undefined;

/** Logic cells fill a tile in four rows from the bottom. Pads lie below the global buffer of their tile. */
export function boxOf(site: CellSite, { cellsPerTile }: Floorplan): Box {
  const index = logicIndex(site.slot);
  if (index !== undefined) return part(site, index, Math.ceil(cellsPerTile / LOGIC_ROWS), LOGIC_ROWS);
  const [, pad] = /^(?:io|PIO)([01A-D])$/.exec(site.slot) ?? [];
  if (pad) return part(site, Math.max('01'.indexOf(pad), 'ABCD'.indexOf(pad)), 2, 2);
  return site.slot === 'gb' ? part(site, 1, 1, 2) : part(site, 0, 1, 1);
}

export const middleOf = ({ x, y, width, height }: Box): Point => ({ x: x + width / 2, y: y + height / 2 });

/** The nearest cell in the tile under `point`. */
export function cellAt(point: Point, cells: TimedCell[], device: Floorplan): TimedCell | undefined {
  let [nearest, least] = [undefined as TimedCell | undefined, Infinity];
  for (const cell of cells) {
    if (cell.site?.x !== Math.floor(point.x) || cell.site.y !== Math.floor(point.y)) continue;
    const middle = middleOf(boxOf(cell.site, device));
    const distance = Math.hypot(middle.x - point.x, middle.y - point.y);
    if (distance < least) [nearest, least] = [cell, distance];
  }
  return nearest;
}

/** The whole tiles of a grid that two corners span. */
export function spanned(from: Point, to: Point, grid: { width: number; height: number }): KeepOut {
  const range = (a: number, b: number, count: number): number[] =>
    [Math.min(a, b), Math.max(a, b)].map((value) => Math.min(count - 1, Math.max(0, Math.floor(value))));
  const [[x1, x2], [y1, y2]] = [range(from.x, to.x, grid.width), range(from.y, to.y, grid.height)];
  return [x1, y1, x2, y2];
}
