export const NO_NODE = -1;

/** Any routing graph. The edges that leave node n are `firstEdge[n]` up to `firstEdge[n + 1]`. */
export interface RoutingGraph {
  nodeCount: number;
  takesBuffer: Uint8Array;
  firstEdge: Int32Array;
  neighbour: Int32Array;
  lengthUm: Float64Array;
  /** Whole numbers. */
  congestion: Uint32Array;
  /** The length of every edge, where all are alike, as on a grid. */
  stepUm?: number;
}

export type AddEdge = (from: number, to: number, lengthUm: number, congestion: number) => void;

/** `listEdges` is called twice, to count and then to fill. It lists a two-way edge in both directions. */
export function buildGraph(takesBuffer: Uint8Array, listEdges: (add: AddEdge) => void): RoutingGraph {
  const nodeCount = takesBuffer.length;
  const firstEdge = new Int32Array(nodeCount + 1);
  listEdges((from) => firstEdge[from + 1]++);
  for (let node = 0; node < nodeCount; node++) firstEdge[node + 1] += firstEdge[node];

  const edgeCount = firstEdge[nodeCount];
  const graph: RoutingGraph = {
    nodeCount,
    takesBuffer,
    firstEdge,
    neighbour: new Int32Array(edgeCount),
    lengthUm: new Float64Array(edgeCount),
    congestion: new Uint32Array(edgeCount),
  };
  const nextEdge = firstEdge.slice();
  listEdges((from, to, lengthUm, congestion) => {
    const edge = nextEdge[from]++;
    graph.neighbour[edge] = to;
    graph.lengthUm[edge] = lengthUm;
    graph.congestion[edge] = congestion;
  });
  graph.stepUm = commonValue(graph.lengthUm);
  return graph;
}

function commonValue(values: Float64Array): number | undefined {
  for (let index = 1; index < values.length; index++) if (values[index] !== values[0]) return undefined;
  return values[0];
}
