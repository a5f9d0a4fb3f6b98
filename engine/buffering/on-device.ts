import type { Placement } from '../place/placement.ts';
import { isSideSite } from '../place/side-sites.ts';
import type { Connection } from './connections.ts';
import { isKeptOut } from './keep-out.ts';
import type { PlacedBuffer, Point, Rectangle } from './problem.ts';
import { repeatWire, siteCell, wireBetweenPs } from './tile-search.ts';
import type { CellSite } from './tile-search.ts';

/** Delays are those of the device's wire model, but for `routedPs`. */
export interface RoutedConnection extends Omit<Connection, 'pinPs'> {
  /** The least delay, with repeaters where they win. */
  delayPs: number;
  /** A sketch over the tiles, source first. The model does not say which tracks a wire takes. */
  path: Point[];
  buffers: PlacedBuffer[];
  /** The delay with no repeater. */
  plainPs: number;
  /** Where one cell in the connection costs least, whether it wins or not. Absent if no tile is free. */
  bestSite?: CellSite;
}

export interface DeviceRoutes {
  device: string;
  width: number;
  height: number;
  /** All the tiles that can take no cell: those of other kinds than logic, full ones, and those kept out. */
  noBuffer: Rectangle[];
  keepOut: Rectangle[];
  connections: RoutedConnection[];
}

const REPEATER = 'LUT';

export function routeOnDevice(
  placement: Placement,
  connections: readonly Connection[],
  keepOut: Rectangle[],
): DeviceRoutes {
  const { device } = placement;
  const takesCell = freeTiles(placement, keepOut);
  const repeaterPs = Math.min(...device.cellDelays.lutPs);

  const routed = connections.map(({ pinPs, ...connection }): RoutedConnection => {
    const tiles = { device, source: connection.from.at, sink: connection.to.at, takesCell };
    const { repeaters, delayPs } = repeatWire(tiles, repeaterPs);
    const site = siteCell(tiles, repeaterPs);
    return {
      ...connection,
      delayPs: delayPs + pinPs,
      ...sketch(tiles.source, repeaters, tiles.sink),
      plainPs: wireBetweenPs(tiles, tiles.source, tiles.sink) + pinPs,
      bestSite: site && { at: site.at, delayPs: site.delayPs + pinPs },
    };
  });
  const { name, width, height } = device;
  return {
    device: name,
    width,
    height,
    noBuffer: blockedRuns(width, height, takesCell),
    keepOut,
    connections: routed,
  };
}

/** The test for a logic tile that has a free slot and is not kept out. */
export function freeTiles(
  placement: Placement,
  keepOut: readonly Rectangle[],
): (x: number, y: number) => boolean {
  const { device } = placement;
  const slots = Array.from({ length: device.slotsPerTile }, (_, slot) => slot);
  return (x, y) =>
    device.tileKind(x, y) === 'logic' &&
    !isKeptOut(keepOut, x, y) &&
    slots
      .map((slot) => placement.siteAt(x, y, slot))
      .some((site) => placement.isFree(site) && !isSideSite(placement, site));
}

/** From each cell to the next: along x, then along y. */
function sketch(source: Point, repeaters: Point[], sink: Point): Pick<RoutedConnection, 'path' | 'buffers'> {
  const path = [source];
  const walkTo = ([toX, toY]: Point): number => {
    let [x, y] = path[path.length - 1];
    while (x !== toX) path.push([(x += Math.sign(toX - x)), y]);
    while (y !== toY) path.push([x, (y += Math.sign(toY - y))]);
    return path.length - 1;
  };
  const buffers = repeaters.map((at) => ({ at, type: REPEATER, step: walkTo(at) }));
  walkTo(sink);
  return { path, buffers };
}

/** The tiles that take no cell, as runs up each column. */
function blockedRuns(
  width: number,
  height: number,
  takesCell: (x: number, y: number) => boolean,
): Rectangle[] {
  const runs: Rectangle[] = [];
  for (let x = 0; x < width; x++) {
    for (let y = 0; y < height; y++) {
      if (takesCell(x, y)) continue;
      const last = runs.at(-1);
      if (last?.[0] === x && last[3] === y - 1) last[3] = y;
      else runs.push([x, y, x, y]);
    }
  }
  return runs;
}
