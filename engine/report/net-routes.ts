// The routes in nextpnr's JSON, as lines on the floorplan. They are read from the names of the switches alone.
import type { YosysBit, YosysModule, YosysNet } from '../formats/yosys/document.ts';

/** Tiles, each with a switch that the signal passes. */
export type Polyline = [x: number, y: number][];

/** A design's routes as plain data, which can leave the thread that has read the design. */
export interface DesignRouting {
  /** By net: nextpnr's `wire;switch;strength` triples. */
  routes: Map<string, string>;
  /** By cell: its tile, and the routed nets on its pins. */
  cells: Map<string, { x: number; y: number; drives: string[]; reads: string[] }>;
}

const TILE = /^X(\d+)\/Y(\d+)\//;
/** nextpnr spells a switch's source in two ways: with its tile, or with its offset from the switch. */
const ABSOLUTE_SOURCE = /^X\d+\/Y\d+\/(\d+)\.(\d+)\.(.*)\.->/;
const RELATIVE_SOURCE = /^X\d+\/Y\d+\/(-?\d+)_(-?\d+)_(.*)->/;

const tileOf = (name: string): [number, number] => {
  const [, x, y] = TILE.exec(name) ?? [];
  return [Number(x), Number(y)];
};

export const routingOf = (net: YosysNet | undefined): string => String(net?.attributes.ROUTING ?? '').trim();

/** By wire: the switch that drives it, which is empty for the net's source. */
export function switchesOf(routing: string): Map<string, string> {
  return new Map(Array.from(routing.matchAll(/([^;]+);([^;]*);\d+/g), ([, wire, via]) => [wire, via]));
}

export function readRouting({ netnames, cells }: YosysModule): DesignRouting {
  const routed = Object.entries(netnames).filter(([, net]) => routingOf(net) !== '');
  const names = new Map<YosysBit, string>(routed.map(([name, { bits }]) => [bits[0], name]));
  const described = Object.entries(cells).map(([name, { attributes, connections, port_directions }]) => {
    const netsOn = (direction: string): string[] =>
      Object.entries(connections).flatMap(([pin, bits]) =>
        port_directions?.[pin] === direction ? bits.flatMap((bit) => names.get(bit) ?? []) : [],
      );
    const [x, y] = tileOf(String(attributes.NEXTPNR_BEL));
    return [name, { x, y, drives: netsOn('output'), reads: netsOn('input') }] as const;
  });
  return { routes: new Map(routed.map(([name, net]) => [name, routingOf(net)])), cells: new Map(described) };
}

function sourceOf(via: string): string | undefined {
  const absolute = ABSOLUTE_SOURCE.exec(via);
  if (absolute) return `X${absolute[1]}/Y${absolute[2]}/${absolute[3]}`;
  const [relative, [x, y]] = [RELATIVE_SOURCE.exec(via), tileOf(via)];
  return relative ? `X${x + Number(relative[1])}/Y${y + Number(relative[2])}/${relative[3]}` : undefined;
}

/** One line from the net's source to each of its ends. */
export function netLines({ routes }: DesignRouting, net: string): Polyline[] {
  const switches = switchesOf(routes.get(net) ?? '');
  const sources = new Map(Array.from(switches, ([wire, via]) => [wire, sourceOf(via)]));
  const passed = new Set(sources.values());
  return [...switches.keys()]
    .filter((wire) => !passed.has(wire))
    .map((end) => {
      // A set ends the walk even on a file whose routing runs in a circle.
      const wires = new Set([end]);
      for (const wire of wires) wires.add(sources.get(wire) ?? wire);
      const tiles = [...wires].reverse().map((wire) => tileOf(switches.get(wire) || wire));
      return tiles.filter((tile, at) => String(tile) !== String(tiles[at - 1]));
    });
}

/** For each cell but the first, the line from the cell before it. It is empty where they share no routed net. */
export function pathLines(routing: DesignRouting, cells: string[]): Polyline[] {
  return cells.slice(1).map((name, at) => {
    const [from, to] = [routing.cells.get(cells[at]), routing.cells.get(name)];
    if (!from || !to) return [];
    // A block's pins lie in several tiles, so the nearest end stands for it.
    const missOf = (line: Polyline): number =>
      Math.hypot(line[line.length - 1][0] - to.x, line[line.length - 1][1] - to.y);
    const lines = from.drives
      .filter((net) => to.reads.includes(net))
      .flatMap((net) => netLines(routing, net));
    return lines.sort((a, b) => missOf(a) - missOf(b)).at(0) ?? [];
  });
}
