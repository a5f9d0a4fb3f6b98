import type { RoutingGraph } from '../../../arch/routing-graph.ts';
import { present } from '../../../support/errors.ts';
import type { ChipDatabase } from './chip-database.ts';

const SHORT_SPAN_TILES = 4;
const LONG_SPAN_TILES = 12;

/** The iCE40's routing graph, packed for searching. */
export class Fabric implements RoutingGraph {
  readonly wireCount: number;
  readonly firstSwitch: Int32Array;
  readonly switchSource: Int32Array;
  readonly switchTarget: Int32Array;
  readonly switchPs: Int16Array;
  readonly isSpan: Uint8Array;
  readonly left: Uint8Array;
  readonly right: Uint8Array;
  readonly bottom: Uint8Array;
  readonly top: Uint8Array;
  /** By switch: its number in the database. */
  readonly pips: Int32Array;

  private readonly uphill = new Map<number, Int32Array>();
  private readonly leastAxisPs: number[];

  constructor(
    readonly database: ChipDatabase,
    isFastPart: boolean,
  ) {
    const { wireCount, pipCount } = database;
    this.wireCount = wireCount;
    this.firstSwitch = new Int32Array(wireCount + 1);
    [this.pips, this.switchSource, this.switchTarget] = [0, 1, 2].map(() => new Int32Array(pipCount));
    this.switchPs = new Int16Array(pipCount);
    for (let wire = 0; wire < wireCount; wire++) this.addSwitchesOf(wire, isFastPart);

    this.isSpan = new Uint8Array(wireCount);
    [this.left, this.bottom] = [0, 1].map(() => new Uint8Array(wireCount).fill(255));
    [this.right, this.top] = [0, 1].map(() => new Uint8Array(wireCount));
    for (let wire = 0; wire < wireCount; wire++) this.measureWire(wire);
    this.leastAxisPs = this.measureAxis();
  }

  switchesInto(wire: number): Int32Array {
    let switches = this.uphill.get(wire);
    if (switches) return switches;
    const pips = this.database.pipsInto(wire).filter((pip) => !this.database.passesThroughCell(pip));
    this.uphill.set(wire, (switches = pips.map((pip) => this.switchOf(pip)).sort()));
    return switches;
  }

  switchOf(pip: number): number {
    return this.pips.indexOf(pip, this.firstSwitch[this.database.pipSource(pip)]);
  }

  isThroughCell(via: number): boolean {
    return !this.isSpan[this.switchTarget[via]] && this.database.passesThroughCell(this.pips[via]);
  }

  leastSpanPs(dx: number, dy: number): number {
    return this.leastAxisPs[dx] + this.leastAxisPs[dy];
  }

  leastOnwardPs(wire: number, x: number, y: number): number {
    const dx = Math.max(this.left[wire] - x, x - this.right[wire], 0);
    const dy = Math.max(this.bottom[wire] - y, y - this.top[wire], 0);
    return this.leastSpanPs(dx, dy);
  }

  switchBetween(source: number, target: number): number | undefined {
    const offset = this.switchTarget
      .subarray(this.firstSwitch[source], this.firstSwitch[source + 1])
      .indexOf(target);
    return offset < 0 ? undefined : this.firstSwitch[source] + offset;
  }

  /** A wire of a logic tile, such as `lutff_3:out`. */
  tileWire(x: number, y: number, name: string): number {
    return present(this.database.wireNamed(`X${x}/Y${y}/${name}`), `the wire ${name} of a logic tile`);
  }

  private addSwitchesOf(wire: number, isFastPart: boolean): void {
    const { database } = this;
    const pips = database.pipsOutOf(wire);
    const first = this.firstSwitch[wire];
    this.firstSwitch[wire + 1] = first + pips.length;
    for (let offset = 0; offset < pips.length; offset++) {
      const pip = pips[offset];
      this.pips[first + offset] = pip;
      this.switchSource[first + offset] = wire;
      this.switchTarget[first + offset] = database.pipTarget(pip);
      this.switchPs[first + offset] = database.pipDelayPs(pip, isFastPart);
    }
  }

  private measureWire(wire: number): void {
    this.isSpan[wire] = Number(this.database.isSpan(wire));
    this.database.forEachTileOf(wire, (x, y) => {
      this.left[wire] = Math.min(this.left[wire], x);
      this.right[wire] = Math.max(this.right[wire], x);
      this.bottom[wire] = Math.min(this.bottom[wire], y);
      this.top[wire] = Math.max(this.top[wire], y);
    });
  }

  /** By distance along one axis: the cheapest mix of short and long spans. */
  private measureAxis(): number[] {
    const output = this.tileWire(2, 2, 'lutff_0:out');
    const spanDelays = Array.from(
      this.switchPs.subarray(this.firstSwitch[output], this.firstSwitch[output + 1]),
    ).filter((_, offset) => this.isSpan[this.switchTarget[this.firstSwitch[output] + offset]]);
    const [shortPs, longPs] = [Math.min(...spanDelays), Math.max(...spanDelays)];
    const least = [0];
    const upTo = (tiles: number): number => least[Math.max(tiles, 0)];
    for (let tiles = 1; tiles < Math.max(this.database.width, this.database.height); tiles++) {
      least.push(Math.min(upTo(tiles - SHORT_SPAN_TILES) + shortPs, upTo(tiles - LONG_SPAN_TILES) + longPs));
    }
    return least;
  }
}
