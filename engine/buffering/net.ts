import type { RoutingGraph } from './graph.ts';
import type { BufferType, Layer } from './problem.ts';

/** A two-pin net on any routing graph, with what may be used to wire it. */
export interface Net {
  graph: RoutingGraph;
  source: number;
  sourceOhms: number;
  sink: number;
  sinkFf: number;
  layers: readonly Layer[];
  buffers: readonly BufferType[];
  cascades: boolean;
}

/** A lower bound on the delay from the driver to `node`, where the rest of the route is a load of `loadFf`. */
export type DelayBound = (node: number, loadFf: number) => number;

/** One ohm charging one femtofarad takes a femtosecond. */
const PS_PER_OHM_FF = 1e-3;

export function drivePs(ohms: number, loadFf: number): number {
  return ohms * loadFf * PS_PER_OHM_FF;
}

/** The Elmore delay of a wire: its resistance charges the load and half of its own capacitance. */
export function wirePs(layer: Layer, lengthUm: number, loadFf: number): number {
  return drivePs(layer.ohmsPerUm * lengthUm, loadFf + (layer.fFPerUm * lengthUm) / 2);
}

export function strongestDriverOhms({ sourceOhms, buffers }: Net): number {
  return Math.min(sourceOhms, ...buffers.map((buffer) => buffer.ohms));
}

/** The plainest bound: something must drive the load. Under it, a label is seldom beaten by a later one. */
export function driverBound(net: Net): DelayBound {
  const ohms = strongestDriverOhms(net);
  return (_, loadFf) => drivePs(ohms, loadFf);
}
