import FlatQueue from 'flatqueue';
import type { RoutingGraph } from './graph.ts';

/** By edge; the same in both directions. */
export type EdgeWeights = Float64Array | Uint32Array;

export function distancesFrom(graph: RoutingGraph, start: number, weights: EdgeWeights): Float64Array {
  const distance = new Float64Array(graph.nodeCount).fill(Infinity);
  distance[start] = 0;
  return spreadDistances(graph, distance, weights);
}

/** Dijkstra's search from every node at once, each starting at its entry in `distance`, which is lowered. */
export function spreadDistances(
  graph: RoutingGraph,
  distance: Float64Array,
  weights: EdgeWeights,
): Float64Array {
  const { firstEdge, neighbour } = graph;
  const queue = new FlatQueue();
  for (let node = 0; node < graph.nodeCount; node++) {
    if (startsWave(graph, distance, weights, node)) queue.push(node, distance[node]);
  }
  while (queue.length > 0) {
    const reached = queue.peekValue() as number;
    const node = queue.pop() as number;
    if (reached > distance[node]) continue;
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      const further = reached + weights[edge];
      if (further < distance[neighbour[edge]]) {
        distance[neighbour[edge]] = further;
        queue.push(neighbour[edge], further);
      }
    }
  }
  return distance;
}

/** Only a node that lowers a neighbour, and that none lowers, need be queued at the start. */
function startsWave(
  graph: RoutingGraph,
  distance: Float64Array,
  weights: EdgeWeights,
  node: number,
): boolean {
  if (distance[node] === Infinity) return false;
  let lowersNeighbour = false;
  for (let edge = graph.firstEdge[node]; edge < graph.firstEdge[node + 1]; edge++) {
    const there = distance[graph.neighbour[edge]];
    if (there + weights[edge] < distance[node]) return false;
    lowersNeighbour ||= distance[node] + weights[edge] < there;
  }
  return lowersNeighbour;
}

/** The weights that `weigh` gives to each edge and the node that it leaves. */
export function weighEdges(graph: RoutingGraph, weigh: (edge: number, from: number) => number): Float64Array {
  const weights = new Float64Array(graph.neighbour.length);
  for (let node = 0; node < graph.nodeCount; node++) {
    for (let edge = graph.firstEdge[node]; edge < graph.firstEdge[node + 1]; edge++) {
      weights[edge] = weigh(edge, node);
    }
  }
  return weights;
}
