export type Point = [x: number, y: number];
/** In nodes, with both corners inside. */
export type Rectangle = [x1: number, y1: number, x2: number, y2: number];

export interface Layer {
  ohmsPerUm: number;
  fFPerUm: number;
}

export interface BufferType {
  name: string;
  /** Output resistance. */
  ohms: number;
  /** Input capacitance. */
  fF: number;
  /** Intrinsic delay. */
  ps: number;
}

/** A two-way edge of a graph that is given outright. */
export interface ListedEdge {
  from: Point;
  to: Point;
  /** By default the Manhattan distance between the ends. */
  lengthUm?: number;
  congestion?: number;
}

/** One two-pin net to route, as the problem file states it. */
export interface RouteProblem {
  width: number;
  height: number;
  pitchUm: number;
  source: { at: Point; ohms: number };
  sink: { at: Point; fF: number };
  layers: Layer[];
  buffers: BufferType[];
  /** Wires may cross these; buffers may not stand in them. */
  noBuffer: Rectangle[];
  noWire: Rectangle[];
  /** Whether one node may hold several buffers in series. */
  cascades?: boolean;
  /** Costs are whole numbers, and add up where areas overlap. An edge costs as much as its dearer end. */
  congestion?: { area: Rectangle; cost: number }[];
  /** If given, the goal is the least congestion within this delay, and then the least delay. */
  maxDelayPs?: number;
  /** If given, these replace the edges between each node and its four neighbours. */
  edges?: ListedEdge[];
}

export interface PlacedBuffer {
  at: Point;
  type: string;
  /** Its index in the path, which tells visits apart where a route doubles back. */
  step: number;
}

/** Every list runs from the source to the sink. */
export interface Route {
  delayPs: number;
  lengthUm: number;
  congestion: number;
  path: Point[];
  /** For each edge of the path, an index into the problem's layers. */
  layers: number[];
  buffers: PlacedBuffer[];
  /** The path visits a node twice, so it needs two tracks there. */
  doublesBack: boolean;
}

/** The two usual ways, which fix the path first and then buffer it as well as it can be buffered. */
export interface Baselines {
  shortest: Route;
  /** Where the blocks cannot all be avoided, the path that runs over them least. */
  avoiding: Route;
}

export interface RoutedResult extends Route {
  /** With `too-slow` no route meets `maxDelayPs`, and this one is the fastest. */
  status: 'routed' | 'too-slow';
  /** Why the target was missed. */
  message?: string;
  baselines: Baselines;
  /** How many labels the search made: a measure of its work. */
  labels: number;
}

export type RouteResult = RoutedResult | { status: 'walled-in'; message: string };

export function contains([x1, y1, x2, y2]: Rectangle, x: number, y: number): boolean {
  return x >= x1 && x <= x2 && y >= y1 && y <= y2;
}
