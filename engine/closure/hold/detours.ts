// Slower routes for single connections, over wires that nothing uses.
import FlatQueue from 'flatqueue';
import { NO_SWITCH, pathDelayPs } from '../../arch/routing-graph.ts';
import type { Routes, RoutingGraph } from '../../arch/routing-graph.ts';

/** The delays that a route may have. */
export interface DelayWindow {
  leastPs: number;
  mostPs: number;
}

/** How far from its pin a detour may stray, and how many wires one search may try. */
const REACH_PS = 4000;
const MAX_STEPS = 5000;

/** The fastest way on from a free wire to the pin. */
interface Onward {
  delayPs: number;
  via: number;
}

export class Detours {
  /** By wire: how many switches in use leave it. */
  private readonly branches: Uint16Array;

  /** `routes` is changed in place. */
  constructor(
    private readonly graph: RoutingGraph,
    private readonly routes: Routes,
  ) {
    this.branches = new Uint16Array(graph.wireCount);
    for (const via of routes) if (via !== NO_SWITCH) this.branches[graph.switchSource[via]]++;
  }

  /** Replaces the part of a route that no other connection shares. Returns the new route, or undefined and keeps the old. */
  lengthen(path: readonly number[], window: DelayWindow): number[] | undefined {
    const { graph, branches } = this;
    const fork = Math.max(
      0,
      path.findLastIndex((via) => branches[graph.switchSource[via]] > 1),
    );
    const own = path.slice(fork);
    this.switchAll(own, false);
    const onward = this.waysTo(graph.switchTarget[path[path.length - 1]]);
    // It may leave the net at any wire. The source has the most ways out, so it comes first.
    for (const { wire, start } of this.treeFrom(graph.switchSource[path[0]])) {
      const detour = this.wander(wire, start, onward, window);
      if (!detour) continue;
      this.switchAll(detour, true);
      return [...start, ...detour];
    }
    this.switchAll(own, true);
    return undefined;
  }

  /** The wires of a net, each with the switches that lead to it. */
  private treeFrom(source: number): { wire: number; start: number[] }[] {
    const { graph, routes } = this;
    const tree = [{ wire: source, start: [] as number[] }];
    for (const { wire, start } of tree)
      for (let via = graph.firstSwitch[wire]; via < graph.firstSwitch[wire + 1]; via++)
        if (routes[graph.switchTarget[via]] === via)
          tree.push({ wire: graph.switchTarget[via], start: [...start, via] });
    return tree;
  }

  private switchAll(path: readonly number[], isOn: boolean): void {
    for (const via of path) {
      this.routes[this.graph.switchTarget[via]] = isOn ? via : NO_SWITCH;
      this.branches[this.graph.switchSource[via]] += isOn ? 1 : -1;
    }
  }

  /** Dijkstra's search backward from the pin. A wire that no switch drives is a cell's output, and not free. */
  private waysTo(pin: number): Map<number, Onward> {
    const { graph, routes, branches } = this;
    const onward = new Map<number, Onward>([[pin, { delayPs: 0, via: NO_SWITCH }]]);
    const queue = new FlatQueue<[wire: number, delayPs: number]>();
    queue.push([pin, 0], 0);
    for (let next = queue.pop(); next; next = queue.pop()) {
      const [wire, wirePs] = next;
      if (wirePs > (onward.get(wire)?.delayPs ?? 0)) continue;
      for (const via of graph.switchesInto(wire)) {
        const [source, delayPs] = [graph.switchSource[via], wirePs + graph.switchPs[via]];
        const isFree = routes[source] === NO_SWITCH && branches[source] === 0;
        if (!isFree || delayPs >= (onward.get(source)?.delayPs ?? REACH_PS)) continue;
        onward.set(source, { delayPs, via });
        queue.push([source, delayPs], delayPs);
      }
    }
    return onward;
  }

  /** A depth-first walk that stays near the pin, until the fastest way from where it stands is slow enough. */
  private wander(
    first: number,
    start: readonly number[],
    onward: ReadonlyMap<number, Onward>,
    { leastPs, mostPs }: DelayWindow,
  ): number[] | undefined {
    const { graph } = this;
    const seen = new Set<number>();
    const totalPs = ({ wire, delayPs }: { wire: number; delayPs: number }): number =>
      delayPs + (onward.get(wire)?.delayPs ?? 0);
    const stack = [{ wire: first, delayPs: pathDelayPs(graph, start), walk: [] as number[] }];
    for (let step = stack.pop(); step && seen.size < MAX_STEPS; step = stack.pop()) {
      const { wire, delayPs, walk } = step;
      if (seen.has(wire)) continue;
      seen.add(wire);
      const whole = walk.length > 0 && totalPs(step) >= leastPs ? this.completed(walk, onward) : undefined;
      if (whole) return whole;
      const nexts = [];
      for (let via = graph.firstSwitch[wire]; via < graph.firstSwitch[wire + 1]; via++) {
        const next = {
          wire: graph.switchTarget[via],
          delayPs: delayPs + graph.switchPs[via],
          walk: [...walk, via],
        };
        const isOpen = graph.isSpan[next.wire] && onward.has(next.wire) && !graph.isThroughCell(via);
        if (isOpen && totalPs(next) <= mostPs) nexts.push(next);
      }
      stack.push(...nexts.sort((a, b) => totalPs(b) - b.delayPs - (totalPs(a) - a.delayPs)));
    }
    return undefined;
  }

  /** The walk and the fastest way on, unless the two cross. */
  private completed(walk: readonly number[], onward: ReadonlyMap<number, Onward>): number[] | undefined {
    const { switchTarget } = this.graph;
    const whole = [...walk];
    const nextOf = (): number => onward.get(switchTarget[whole[whole.length - 1]])?.via ?? NO_SWITCH;
    for (let via = nextOf(); via !== NO_SWITCH; via = nextOf()) whole.push(via);
    return new Set(whole.map((via) => switchTarget[via])).size === whole.length ? whole : undefined;
  }
}
