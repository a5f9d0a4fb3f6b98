import { createStore } from 'zustand';
import type { StoreApi } from 'zustand';
import type { Floorplan } from '../../../service/contract.ts';
import type { Size } from '../../components/use-size.ts';

export interface Point {
  x: number;
  y: number;
}

/** What is in sight, whatever the canvas's size. At zoom 1 the whole device fits. */
export interface Viewpoint {
  zoom: number;
  /** The point in the middle, in tiles from the middle of the device. */
  centre: Point;
}

/** Outside React, so that panning redraws a canvas and nothing else. Two canvases may share one. */
export type Camera = StoreApi<Viewpoint>;

export const WHOLE_DEVICE: Viewpoint = { zoom: 1, centre: { x: 0, y: 0 } };
export const ZOOM_STEP = 1.5;
const MAX_ZOOM = 32;
const FRAME_TILES = 4;
/** Leaves room for the rulers. */
const MARGIN_PX = 24;

export const createCamera = (start = WHOLE_DEVICE): Camera => createStore(() => start);

const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** The closest view that has these tiles in sight, and a few around them. */
export function framing(tiles: Point[], { width, height }: Floorplan): Viewpoint {
  if (tiles.length === 0) return WHOLE_DEVICE;
  const [across, up] = (['x', 'y'] as const).map((axis) => {
    const values = new Set(tiles.map((tile) => tile[axis]));
    const [low, high] = [Math.min(...values), Math.max(...values) + 1];
    return { middle: (low + high) / 2, span: high - low + FRAME_TILES };
  });
  const zoom = Math.min(width / across.span, height / up.span);
  return zoom > 1
    ? { zoom, centre: { x: across.middle - width / 2, y: up.middle - height / 2 } }
    : WHOLE_DEVICE;
}

export function zoomBy(camera: Camera, factor: number): void {
  camera.setState(({ zoom }) => ({ zoom: clamp(zoom * factor, 1, MAX_ZOOM) }));
}

/** Maps tiles, whose y runs upward, to the pixels of one canvas. */
export class Projection {
  readonly tilePx: number;
  /** Where the corner of tile (0, 0) lies. */
  readonly origin: Point;

  constructor(
    private readonly device: Floorplan,
    readonly size: Size,
    private readonly viewpoint: Viewpoint,
  ) {
    const { zoom, centre } = viewpoint;
    const fitPx = Math.min(
      (size.width - 2 * MARGIN_PX) / device.width,
      (size.height - 2 * MARGIN_PX) / device.height,
    );
    this.tilePx = Math.max(1, fitPx) * zoom;
    // The device moves only as far as some of it is out of sight.
    const middle = (wanted: number, tiles: number, sizePx: number): number => {
      const play = Math.max(0, (tiles - (sizePx - 2 * MARGIN_PX) / this.tilePx) / 2);
      return tiles / 2 + clamp(wanted, -play, play);
    };
    this.origin = {
      x: size.width / 2 - middle(centre.x, device.width, size.width) * this.tilePx,
      y: size.height / 2 + middle(centre.y, device.height, size.height) * this.tilePx,
    };
  }

  /** For a canvas that just holds the device at this scale. */
  static ofWhole(device: Floorplan, tilePx: number): Projection {
    const [width, height] = [device.width, device.height].map((tiles) => tiles * tilePx + 2 * MARGIN_PX);
    return new Projection(device, { width, height }, WHOLE_DEVICE);
  }

  toPixels({ x, y }: Point): Point {
    return { x: this.origin.x + x * this.tilePx, y: this.origin.y - y * this.tilePx };
  }

  toTiles({ x, y }: Point): Point {
    return { x: (x - this.origin.x) / this.tilePx, y: (this.origin.y - y) / this.tilePx };
  }

  isInSight(point: Point): boolean {
    const { x, y } = this.toPixels(point);
    return x > 0 && y > 0 && x < this.size.width && y < this.size.height;
  }

  centredOn({ x, y }: Point, zoom = this.viewpoint.zoom): Viewpoint {
    const { width, height } = this.device;
    return { zoom, centre: { x: x - width / 2, y: y - height / 2 } };
  }

  panned(dxPx: number, dyPx: number): Viewpoint {
    return this.centredOn(this.toTiles({ x: this.size.width / 2 - dxPx, y: this.size.height / 2 - dyPx }));
  }

  /** The point under `pixel` stays there. */
  zoomedAt(pixel: Point, factor: number): Viewpoint {
    const zoom = clamp(this.viewpoint.zoom * factor, 1, MAX_ZOOM);
    const tilePx = (this.tilePx * zoom) / this.viewpoint.zoom;
    const { x, y } = this.toTiles(pixel);
    const { width, height } = this.size;
    return this.centredOn(
      { x: x + (width / 2 - pixel.x) / tilePx, y: y - (height / 2 - pixel.y) / tilePx },
      zoom,
    );
  }
}
