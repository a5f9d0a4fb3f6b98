// The fast path search on an FPGA. Its switches are buffered, so no load reaches back through a wire: a label
// is a delay alone, and the wire from one cell to the next is a single move, timed by the device.
import FlatQueue from 'flatqueue';
import type { Device } from '../arch/device.ts';
import { nodeAt, pointOf } from './grid.ts';
import { LabelSearch, NO_LABEL } from './labels.ts';
import type { Point } from './problem.ts';

/** A connection between two tiles. Wires may go anywhere. */
export interface TileConnection {
  device: Pick<Device, 'width' | 'height' | 'wireDelayPs'>;
  source: Point;
  sink: Point;
  /** Asked only of the tiles that would be best, in that order, so it may be dear. */
  takesCell(x: number, y: number): boolean;
  /** Looks only so many tiles beyond the box around the two ends, which on a large die is far quicker. */
  margin?: number;
}

export interface CellSite {
  at: Point;
  /** From the source's output to the sink's pin, the cell included. */
  delayPs: number;
}

export interface RegisterTiming {
  setupPs: number;
  clockToOutputPs: number;
  /** The time that there is for the wire from the source and the setup. */
  budgetBeforePs: number;
  /** The time that there is for the clock to output and the wire to the sink. */
  budgetAfterPs: number;
}

export interface RegisterSite extends CellSite {
  /** The lesser of the two sides' slacks. */
  slackPs: number;
}

export interface RepeatedWire {
  /** From the source to the sink. Empty where the plain wire is as fast. */
  repeaters: Point[];
  delayPs: number;
}

/** Longer than any budget that matters. Unlike `Infinity`, it leaves the wires something to decide. */
const AMPLE_PS = 1e7;
/** Too little to outweigh a picosecond of slack. */
const TIE_BREAK = 1e-6;

/** The tile where one repeater or copied driver gives the least delay, even if the plain wire is faster. */
export function siteCell(connection: TileConnection, cellPs: number): CellSite | undefined {
  const best = bestTile(connection, cellPs, (wireBeforePs, afterPs) => wireBeforePs + afterPs);
  return best && { at: best.at, delayPs: best.wireBeforePs + best.afterPs };
}

/** The tile that leaves a register the most slack on its worse side, and then has the least wire. */
export function siteRegister(connection: TileConnection, timing: RegisterTiming): RegisterSite | undefined {
  const forWireBeforePs = Math.min(timing.budgetBeforePs, AMPLE_PS) - timing.setupPs;
  const slackPs = (wireBeforePs: number, afterPs: number): number =>
    Math.min(forWireBeforePs - wireBeforePs, Math.min(timing.budgetAfterPs, AMPLE_PS) - afterPs);
  const best = bestTile(
    connection,
    timing.clockToOutputPs,
    (wireBeforePs, afterPs) => TIE_BREAK * (wireBeforePs + afterPs) - slackPs(wireBeforePs, afterPs),
  );
  if (!best) return undefined;
  const { at, wireBeforePs, afterPs } = best;
  return { at, delayPs: wireBeforePs + afterPs + timing.setupPs, slackPs: slackPs(wireBeforePs, afterPs) };
}

/** With one cell, each tile has one label, so the search is a queue of the tiles. `afterPs` includes the cell. */
function bestTile(
  connection: TileConnection,
  cellPs: number,
  keyOf: (wireBeforePs: number, afterPs: number) => number,
): { at: Point; wireBeforePs: number; afterPs: number } | undefined {
  const { device, source, sink } = connection;
  const beforePs = (x: number, y: number): number => device.wireDelayPs(x - source[0], y - source[1]);
  const afterPs = (x: number, y: number): number => cellPs + device.wireDelayPs(sink[0] - x, sink[1] - y);
  const queue = new FlatQueue<number>();
  forEachTile(connection, (x, y) => queue.push(y * device.width + x, keyOf(beforePs(x, y), afterPs(x, y))));
  for (let tile = queue.pop(); tile !== undefined; tile = queue.pop()) {
    const at = pointOf(device, tile);
    if (connection.takesCell(...at)) return { at, wireBeforePs: beforePs(...at), afterPs: afterPs(...at) };
  }
  return undefined;
}

function forEachTile(
  { device, source, sink, margin = Infinity }: TileConnection,
  visit: (x: number, y: number) => void,
): void {
  const [left, bottom] = [0, 1].map((axis) => Math.max(Math.min(source[axis], sink[axis]) - margin, 0));
  const [right, top] = [device.width, device.height].map((size, axis) =>
    Math.min(Math.max(source[axis], sink[axis]) + margin, size - 1),
  );
  for (let y = bottom; y <= top; y++) for (let x = left; x <= right; x++) visit(x, y);
}

/** The fastest wiring with any number of repeaters, each of which is there only because it wins. */
export function repeatWire(connection: TileConnection, repeaterPs: number): RepeatedWire {
  const search = new TileSearch(connection, repeaterPs);
  // No wire is faster than one within a tile.
  const leastWirePs = connection.device.wireDelayPs(0, 0);
  let best: RepeatedWire = {
    repeaters: [],
    delayPs: wireBetweenPs(connection, connection.source, connection.sink),
  };
  for (let label = search.nextCell(); label !== NO_LABEL; label = search.nextCell()) {
    if (search.labels.delayPs[label] + leastWirePs >= best.delayPs) break;
    if (search.totalPs(label) < best.delayPs) {
      const repeaters = search.labels.trace(label).map((link) => search.tileOf(link));
      best = { repeaters, delayPs: search.totalPs(label) };
    }
    if (search.labels.delayPs[label] + repeaterPs + 2 * leastWirePs < best.delayPs) search.extend(label);
  }
  return best;
}

export function wireBetweenPs({ device }: TileConnection, from: Point, to: Point): number {
  return device.wireDelayPs(to[0] - from[0], to[1] - from[1]);
}

/** A label is a cell on a tile, with the delay from that cell's input to the sink. */
class TileSearch {
  readonly labels: LabelSearch;

  constructor(
    private readonly connection: TileConnection,
    private readonly cellPs: number,
  ) {
    this.labels = new LabelSearch(connection.device.width * connection.device.height);
    this.offerDrivers(connection.sink, NO_LABEL, 0);
  }

  /** The best label not yet taken whose tile can take the cell. */
  nextCell(): number {
    let label = this.labels.next();
    while (label !== NO_LABEL && !this.connection.takesCell(...this.tileOf(label)))
      label = this.labels.next();
    return label;
  }

  extend(label: number): void {
    this.offerDrivers(this.tileOf(label), label, this.labels.delayPs[label]);
  }

  tileOf(label: number): Point {
    return pointOf(this.connection.device, this.labels.node[label]);
  }

  /** The whole delay, if the source drives the label's cell. */
  totalPs(label: number): number {
    return (
      wireBetweenPs(this.connection, this.connection.source, this.tileOf(label)) + this.labels.delayPs[label]
    );
  }

  /** Offers a cell on every tile as the driver of the one at `target`. */
  private offerDrivers([targetX, targetY]: Point, parent: number, onwardPs: number): void {
    const { device } = this.connection;
    const label = { node: 0, parent, move: 0, loadFf: 0, delayPs: 0, congestion: 0, closed: false };
    forEachTile(this.connection, (x, y) => {
      label.node = nodeAt(device, [x, y]);
      label.delayPs = this.cellPs + device.wireDelayPs(targetX - x, targetY - y) + onwardPs;
      if (this.labels.admits(label)) this.labels.add(label, label.delayPs);
    });
  }
}
