/** A device's wires and the switches between them. The switches that leave one wire have consecutive ids. */
export interface RoutingGraph {
  readonly wireCount: number;
  /** By wire, with one entry more at the end. */
  readonly firstSwitch: Int32Array;
  readonly switchSource: Int32Array;
  readonly switchTarget: Int32Array;
  readonly switchPs: Int16Array;
  /** By switch, where switches load the wire that they leave: what each other one in use on that wire adds. */
  readonly siblingPs?: Uint16Array;
  /** By wire: 1 for those that run between tiles. Any other wire leads only to pins of its own tile. */
  readonly isSpan: Uint8Array;
  /** By wire: the first column and row in which it can be reached. */
  readonly left: Uint8Array;
  readonly bottom: Uint8Array;

  /** The switches that can drive `wire`, but for those that pass through a cell. */
  switchesInto(wire: number): Int32Array;

  /** True for a switch that passes a net through an empty logic cell. */
  isThroughCell(via: number): boolean;

  /** About the least that a route takes from a span to one that the tile at `x`, `y` can read. */
  leastOnwardPs(wire: number, x: number, y: number): number;
}

export const NO_SWITCH = -1;

/** By wire: the switch that drives it, or `NO_SWITCH`. This is all there is to the routing of a design. */
export type Routes = Int32Array;

/** The switches that lead to `wire`, and the wire from which they start. */
export function traceRoute(
  graph: RoutingGraph,
  routes: Routes,
  wire: number,
): { source: number; path: number[] } {
  const path: number[] = [];
  let source = wire;
  // The bound ends the walk even on a file whose routing runs in a circle.
  while (routes[source] !== NO_SWITCH && path.length < graph.wireCount) {
    path.push(routes[source]);
    source = graph.switchSource[routes[source]];
  }
  return { source, path: path.reverse() };
}

export function pathDelayPs(graph: RoutingGraph, path: readonly number[]): number {
  return path.reduce((sum, via) => sum + graph.switchPs[via], 0);
}
