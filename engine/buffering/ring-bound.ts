// A lower bound on the delay that is still to come, which is exact in the open.
//
// The nodes at one distance from the source form a ring. Merging each ring into one node keeps every route
// and folds a grid into a line, on which the best ways from the driver to each ring are quickly found. Unlike
// the block bound, this one knows that buffers stand on nodes and that each layer has its drawback.
import { FastPath } from './fast-path.ts';
import { buildGraph, NO_NODE } from './graph.ts';
import type { RoutingGraph } from './graph.ts';
import { mirrorNet } from './mirror.ts';
import { drivePs, driverBound } from './net.ts';
import type { DelayBound, Net } from './net.ts';

/** Undefined unless all edges are equally long, as other graphs do not fold. */
export function ringBound(net: Net, distanceUm: Float64Array): DelayBound | undefined {
  const { stepUm } = net.graph;
  if (stepUm === undefined) return undefined;
  const ringOf = new Int32Array(distanceUm.length);
  for (let node = 0; node < ringOf.length; node++) {
    ringOf[node] = distanceUm[node] < Infinity ? Math.round(distanceUm[node] / stepUm) : NO_NODE;
  }
  const line = fold(net.graph, ringOf, stepUm);

  // With no pin to reach, the search outward from the source's ring labels every ring.
  const outward = mirrorNet({ ...net, graph: line, source: 0, sink: NO_NODE });
  const mirror = new FastPath(outward, { bound: driverBound(outward) });
  mirror.run();
  const { labels } = mirror;
  const fronts = Array.from({ length: line.nodeCount }, (_, ring) =>
    Float64Array.from(
      labels.front(ring).flatMap((label) => [labels.delayPs[label], drivePs(labels.loadFf[label], 1)]),
    ),
  );

  return (node, loadFf) => {
    // Pairs of a delay and its growth with the load.
    const front = fronts[ringOf[node]];
    let leastPs = Infinity;
    for (let at = 0; at < front.length; at += 2) {
      const delayPs = front[at] + front[at + 1] * loadFf;
      if (delayPs < leastPs) leastPs = delayPs;
    }
    return leastPs;
  };
}

function fold(graph: RoutingGraph, ringOf: Int32Array, stepUm: number): RoutingGraph {
  const ringCount = ringOf.reduce((most, ring) => Math.max(most, ring)) + 1;
  const takesBuffer = new Uint8Array(ringCount);
  const hasInnerEdge = new Uint8Array(ringCount);
  for (let node = 0; node < graph.nodeCount; node++) {
    const ring = ringOf[node];
    if (ring === NO_NODE) continue;
    takesBuffer[ring] |= graph.takesBuffer[node];
    for (let edge = graph.firstEdge[node]; edge < graph.firstEdge[node + 1]; edge++) {
      if (ringOf[graph.neighbour[edge]] === ring) hasInnerEdge[ring] = 1;
    }
  }
  return buildGraph(takesBuffer, (add) => {
    for (let ring = 0; ring < ringCount; ring++) {
      if (ring > 0) add(ring, ring - 1, stepUm, 0);
      if (ring + 1 < ringCount) add(ring, ring + 1, stepUm, 0);
      if (hasInnerEdge[ring]) add(ring, ring, stepUm, 0);
    }
  });
}
