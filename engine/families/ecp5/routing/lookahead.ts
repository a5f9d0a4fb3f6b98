// How long a route from a wire to a tile takes at least. On the ECP5 that depends on the kind of wire as much as
// on the distance: some are dear to enter and free to leave, others the reverse.
import FlatQueue from 'flatqueue';
import type { ChipDatabase } from './chip-database.ts';

/** The table reaches this many tiles each way. Beyond, routes run on the longest wires. */
const RADIUS = 12;
const SIDE = 2 * RADIUS + 1;
const LONGEST_WIRE_TILES = 6;
const UNKNOWN = 0x7fff;

export class Lookahead {
  /** By kind of wire and its offset from the tile. */
  private readonly delaysPs: Int16Array;
  private readonly tilePs: number;

  /** `kinds` is by wire, and 0 for all that are not of the general routing. */
  constructor(
    private readonly database: ChipDatabase,
    private readonly kinds: Uint8Array,
    classPs: readonly number[],
  ) {
    this.delaysPs = new Int16Array(256 * SIDE * SIDE).fill(UNKNOWN);
    this.measure(classPs);
    // A wire of no kind is a cell's output, which is no further from anywhere than the best wire of its tile.
    for (let cell = 0; cell < SIDE * SIDE; cell++) {
      let leastPs = UNKNOWN;
      for (let kind = 1; kind < 256; kind++)
        leastPs = Math.min(leastPs, this.delaysPs[kind * SIDE * SIDE + cell]);
      for (let kind = 0; kind < 256; kind++)
        if (this.delaysPs[kind * SIDE * SIDE + cell] === UNKNOWN)
          this.delaysPs[kind * SIDE * SIDE + cell] = leastPs;
    }
    const diagonalPs = (tiles: number): number => this.delaysPs[(RADIUS + tiles) * (SIDE + 1)];
    this.tilePs = (diagonalPs(RADIUS) - diagonalPs(RADIUS - LONGEST_WIRE_TILES)) / (2 * LONGEST_WIRE_TILES);
  }

  /** To the switch before the fastest LUT pins of a tile. */
  delayPs(wire: number, x: number, y: number): number {
    let dx = this.database.wireXs[wire] - x;
    let dy = this.database.wireYs[wire] - y;
    let skipped = 0;
    for (; dx > RADIUS; dx -= LONGEST_WIRE_TILES) skipped++;
    for (; dx < -RADIUS; dx += LONGEST_WIRE_TILES) skipped++;
    for (; dy > RADIUS; dy -= LONGEST_WIRE_TILES) skipped++;
    for (; dy < -RADIUS; dy += LONGEST_WIRE_TILES) skipped++;
    const cell = (this.kinds[wire] * SIDE + dx + RADIUS) * SIDE + dy + RADIUS;
    return this.delaysPs[cell] + skipped * LONGEST_WIRE_TILES * this.tilePs;
  }

  /** Dijkstra's search, backward from the pins of a tile in the middle of the die. */
  private measure(classPs: readonly number[]): void {
    const { database, kinds } = this;
    const [centreX, centreY] = [database.width >> 1, (database.height >> 1) + 3];
    const reachedPs = new Map<number, number>();
    const queue = new FlatQueue<number>();
    const reach = (wire: number, delayPs: number): void => {
      const [dx, dy] = [database.wireXs[wire] - centreX, database.wireYs[wire] - centreY];
      if (Math.abs(dx) > RADIUS || Math.abs(dy) > RADIUS || delayPs >= (reachedPs.get(wire) ?? Infinity))
        return;
      reachedPs.set(wire, delayPs);
      queue.push(wire, delayPs);
      if (kinds[wire]) this.delaysPs[(kinds[wire] * SIDE + dx + RADIUS) * SIDE + dy + RADIUS] = delayPs;
    };
    for (let slot = 0; slot < 8; slot++) reach(database.wireAt(centreX, centreY, `D${slot}`) ?? 0, 0);
    while (queue.length > 0) {
      const [delayPs = 0, wire = 0] = [queue.peekValue(), queue.pop()];
      if (delayPs > (reachedPs.get(wire) ?? 0)) continue;
      for (const { source, timingClass } of database.pipsInto(wire))
        if (kinds[source]) reach(source, delayPs + classPs[timingClass]);
    }
  }
}
