import { buildGraph } from './graph.ts';
import type { AddEdge } from './graph.ts';
import type { Net } from './net.ts';
import type { Point, Rectangle, RouteProblem } from './problem.ts';

export interface GridSize {
  width: number;
  height: number;
}

/** Nodes are numbered row by row. */
export function nodeAt({ width }: GridSize, [x, y]: Point): number {
  return y * width + x;
}

export function pointOf({ width }: GridSize, node: number): Point {
  return [node % width, Math.floor(node / width)];
}

export function manhattan([x1, y1]: Point, [x2, y2]: Point): number {
  return Math.abs(x1 - x2) + Math.abs(y1 - y2);
}

/** The part of a rectangle that lies on the grid, if any does. */
export function clipped({ width, height }: GridSize, [x1, y1, x2, y2]: Rectangle): Rectangle | undefined {
  if (x2 < 0 || y2 < 0 || x1 >= width || y1 >= height) return undefined;
  return [Math.max(x1, 0), Math.max(y1, 0), Math.min(x2, width - 1), Math.min(y2, height - 1)];
}

/** The problem as a net on a graph. A node where wires are forbidden has no edges. */
export function netOf(problem: RouteProblem): Net {
  const { source, sink, layers, buffers, cascades = false } = problem;
  const nodeCount = problem.width * problem.height;
  const takesWire = new Uint8Array(nodeCount).fill(1);
  const takesBuffer = new Uint8Array(nodeCount).fill(1);
  const cost = new Uint32Array(nodeCount);
  for (const area of problem.noWire) forEachRow(problem, area, (start, end) => takesWire.fill(0, start, end));
  for (const area of [...problem.noBuffer, ...problem.noWire]) {
    forEachRow(problem, area, (start, end) => takesBuffer.fill(0, start, end));
  }
  for (const congested of problem.congestion ?? []) {
    forEachRow(problem, congested.area, (start, end) => {
      for (let node = start; node < end; node++) cost[node] += congested.cost;
    });
  }

  const graph = buildGraph(takesBuffer, (add) =>
    listEdges(problem, (from, to, lengthUm, ownCost) => {
      if (!takesWire[from] || !takesWire[to]) return;
      const congestion = ownCost + Math.max(cost[from], cost[to]);
      add(from, to, lengthUm, congestion);
      add(to, from, lengthUm, congestion);
    }),
  );
  return {
    graph,
    source: nodeAt(problem, source.at),
    sourceOhms: source.ohms,
    sink: nodeAt(problem, sink.at),
    sinkFf: sink.fF,
    layers,
    buffers,
    cascades,
  };
}

function forEachRow(size: GridSize, area: Rectangle, visit: (start: number, end: number) => void): void {
  const inside = clipped(size, area);
  if (!inside) return;
  const [x1, y1, x2, y2] = inside;
  for (let y = y1; y <= y2; y++) visit(nodeAt(size, [x1, y]), nodeAt(size, [x2, y]) + 1);
}

/** Each edge once, blocked or not. */
function listEdges(problem: RouteProblem, visit: AddEdge): void {
  const { width, height, pitchUm, edges } = problem;
  if (edges) {
    for (const { from, to, lengthUm = pitchUm * manhattan(from, to), congestion = 0 } of edges) {
      visit(nodeAt(problem, from), nodeAt(problem, to), lengthUm, congestion);
    }
    return;
  }
  for (let y = 0, node = 0; y < height; y++) {
    for (let x = 0; x < width; x++, node++) {
      if (x + 1 < width) visit(node, node + 1, pitchUm, 0);
      if (y + 1 < height) visit(node, node + width, pitchUm, 0);
    }
  }
}
