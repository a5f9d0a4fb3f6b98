// The two usual ways to wire a long net: choose the path first, and buffer it afterwards.
import { assert, present } from '../support/errors.ts';
import { distancesFrom, weighEdges } from './distances.ts';
import { FastPath } from './fast-path.ts';
import type { Walk } from './fast-path.ts';
import { buildGraph } from './graph.ts';
import { driverBound } from './net.ts';
import type { Net } from './net.ts';

/** Wire over a block counts this many times, so that it is used only where no detour is left. */
const OVER_BLOCK = 2 ** 16;

/** `distanceUm` is each node's distance from the source. */
export function shortestThenBuffers(net: Net, distanceUm: Float64Array): Walk {
  return bufferAlong(net, edgesToSource(net, distanceUm, net.graph.lengthUm));
}

export function avoidingThenBuffers(net: Net): Walk {
  const { graph } = net;
  const weights = weighEdges(graph, (edge, from) => {
    const blockedEnds = 2 - graph.takesBuffer[from] - graph.takesBuffer[graph.neighbour[edge]];
    return graph.lengthUm[edge] * (1 + blockedEnds * OVER_BLOCK);
  });
  return bufferAlong(net, edgesToSource(net, distancesFrom(graph, net.source, weights), weights));
}

/** Always the first of equally good edges, which on a grid makes long straight runs. */
function edgesToSource(
  { graph, source, sink }: Net,
  distance: Float64Array,
  weights: Float64Array,
): number[] {
  const through = (edge: number): number => distance[graph.neighbour[edge]] + weights[edge];
  const edges = [];
  for (let node = sink; node !== source;) {
    let best = graph.firstEdge[node];
    for (let edge = best + 1; edge < graph.firstEdge[node + 1]; edge++) {
      if (through(edge) < through(best)) best = edge;
    }
    assert(distance[graph.neighbour[best]] < distance[node], 'each step comes nearer to the source');
    edges.push(best);
    node = graph.neighbour[best];
  }
  return edges;
}

/** The best buffers and layers for a fixed path: the same search, on a graph that is that path, one way. */
function bufferAlong(net: Net, edgesFromSink: number[]): Walk {
  const { graph } = net;
  const nodes = [net.sink, ...edgesFromSink.map((edge) => graph.neighbour[edge])];
  const chain = buildGraph(
    Uint8Array.from(nodes, (node) => graph.takesBuffer[node]),
    (add) => edgesFromSink.forEach((edge, step) => add(step, step + 1, graph.lengthUm[edge], 0)),
  );
  const search = new FastPath(
    { ...net, graph: chain, sink: 0, source: edgesFromSink.length },
    { bound: driverBound(net) },
  );
  const walk = present(search.run(), 'a way along a path');
  return { ...walk, nodes: nodes.reverse(), edges: edgesFromSink.toReversed() };
}
