import type { RoutingGraph } from '../../../arch/routing-graph.ts';
import type { SpeedGrade } from '../speed-grades.ts';
import { FIFTH_OUTPUTS, unbilledPs } from '../timing/fifth-output.ts';
import type { ChipDatabase } from './chip-database.ts';
import { Lookahead } from './lookahead.ts';
import { BLOCK_ENTRY } from './steps.ts';

/** Wires that run 1, 2 or 6 tiles, and those that stay in theirs. */
const GENERAL_WIRE = /^[HV]0[0126][NSEWLRTB]\d{4}$/;
const LOCAL_TRACK = /^[HV]00/;
/** Where a logic tile's LUTs and registers, or with a J a hard block, meet the general routing. */
const EXIT = /^J?[FQ][0-7]$/;
const GLOBAL_WIRE = /^[GLR]_/;

const Use = { Pin: 0, Track: 1, Span: 2, Exit: 3, BlockExit: 4, Global: 5 } as const;

/** The ECP5's routing graph, packed for searching. It has no switches between a LUT's pins, nor any on clock networks. */
export class Fabric implements RoutingGraph {
  readonly wireCount: number;
  readonly firstSwitch: Int32Array;
  readonly switchSource: Int32Array;
  readonly switchTarget: Int32Array;
  readonly switchPs: Int16Array;
  readonly siblingPs: Uint16Array;
  readonly isSpan: Uint8Array;
  readonly left: Uint8Array;
  readonly bottom: Uint8Array;

  private readonly uses: Uint8Array;
  private readonly lookahead: Lookahead;

  constructor(
    readonly database: ChipDatabase,
    grade: SpeedGrade,
  ) {
    // One wire more, which leads nowhere: see `close`.
    const wireCount = (this.wireCount = database.wireCount + 1);
    [this.left, this.bottom] = [database.wireXs, database.wireYs];
    const firstSwitch = (this.firstSwitch = new Int32Array(wireCount + 1));
    database.forEachSwitch((source) => firstSwitch[source + 1]++);
    for (let wire = 0; wire < wireCount; wire++) firstSwitch[wire + 1] += firstSwitch[wire];

    const delays = database.pipDelays(grade.index);
    const classPs = delays.map(({ basePs, fanoutPs }) => basePs + fanoutPs);
    const fanoutsPs = delays.map(({ fanoutPs }) => fanoutPs);
    const count = firstSwitch[wireCount];
    const [sources, targets] = ([this.switchSource, this.switchTarget] = [0, 1].map(
      () => new Int32Array(count),
    ));
    const switchPs = (this.switchPs = new Int16Array(count));
    const siblingPs = (this.siblingPs = new Uint16Array(count));
    const next = firstSwitch.slice();
    database.forEachSwitch((source, target, timingClass) => {
      const via = next[source]++;
      sources[via] = source;
      targets[via] = target;
      switchPs[via] = classPs[timingClass];
      siblingPs[via] = fanoutsPs[timingClass];
    });

    const { uses, kinds } = classifyWires(database, wireCount);
    this.uses = uses;
    this.isSpan = uses.map((use) => Number(use === Use.Span || use === Use.Exit || use === Use.BlockExit));
    uses.forEach((use, wire) => use === Use.BlockExit && this.openWayTo(wire));
    this.billFifthOutputs(grade);
    this.lookahead = new Lookahead(database, kinds, classPs);
  }

  /** A cell's own outputs are left out, so that the least delay into a pin is that from afar. */
  switchesInto(wire: number): Int32Array {
    const isFeed = (source: number): boolean => this.uses[source] < Use.Exit;
    const pips = this.database
      .pipsInto(wire)
      .filter(({ source, isPermutation }) => !isPermutation && isFeed(source));
    return Int32Array.from(pips.flatMap(({ source }) => this.switchBetween(source, wire) ?? []));
  }

  isThroughCell(): boolean {
    return false;
  }

  leastOnwardPs(wire: number, x: number, y: number): number {
    return this.lookahead.delayPs(wire, x, y);
  }

  switchBetween(source: number, target: number): number | undefined {
    for (let via = this.firstSwitch[source]; via < this.firstSwitch[source + 1]; via++)
      if (this.switchTarget[via] === target) return via;
    return undefined;
  }

  /** Keeps every route off a wire, by leading the switches into it nowhere. */
  close(wire: number): void {
    for (const { source } of this.database.pipsInto(wire)) {
      const via = this.switchBetween(source, wire);
      if (via !== undefined) this.switchTarget[via] = this.database.wireCount;
    }
  }

  private billFifthOutputs(grade: SpeedGrade): void {
    const { database, firstSwitch } = this;
    for (let tile = 0; tile < database.width * database.height; tile++) {
      for (const name of FIFTH_OUTPUTS) {
        const wire = database.wireAt(tile % database.width, Math.floor(tile / database.width), name);
        for (let via = firstSwitch[wire ?? 0]; wire !== undefined && via < firstSwitch[wire + 1]; via++)
          this.switchPs[via] += unbilledPs(name, database.baseName(this.switchTarget[via]), grade);
      }
    }
  }

  /** A hard block's output passes a few wires of its own before it meets the general routing. */
  private openWayTo(exit: number): void {
    const pending = [exit];
    for (const wire of pending) {
      for (const { source, isFixed } of this.database.pipsInto(wire)) {
        if (!isFixed || this.uses[source] !== Use.Pin || this.isSpan[source]) continue;
        if (BLOCK_ENTRY.test(this.database.baseName(source))) continue;
        this.isSpan[source] = 1;
        pending.push(source);
      }
    }
  }
}

/** A wire of the general routing gets a kind from 1 up, which it shares with those of its name. */
function classifyWires(database: ChipDatabase, wireCount: number): { uses: Uint8Array; kinds: Uint8Array } {
  const [uses, kinds] = [0, 1].map(() => new Uint8Array(wireCount));
  const kindsByName = new Map<string, number>();
  const kindOf = (name: string): number => {
    if (GENERAL_WIRE.test(name) && !kindsByName.has(name)) kindsByName.set(name, kindsByName.size + 1);
    return kindsByName.get(name) ?? 0;
  };
  const byType = new Map<readonly string[], [Uint8Array, Uint8Array]>();
  for (let tile = 0; tile < database.width * database.height; tile++) {
    const names = database.wireNamesOf(tile);
    const own = byType.get(names) ?? [Uint8Array.from(names, useOf), Uint8Array.from(names, kindOf)];
    byType.set(names, own);
    uses.set(own[0], database.firstWires[tile]);
    kinds.set(own[1], database.firstWires[tile]);
  }
  return { uses, kinds };
}

function useOf(name: string): number {
  if (GENERAL_WIRE.test(name)) return LOCAL_TRACK.test(name) ? Use.Track : Use.Span;
  if (EXIT.test(name)) return name.startsWith('J') ? Use.BlockExit : Use.Exit;
  return GLOBAL_WIRE.test(name) ? Use.Global : Use.Pin;
}
