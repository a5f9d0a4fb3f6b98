// Elmore delay sums each resistance times each capacitance downstream of it. Swapping resistance with
// capacitance, and the source with the sink, therefore leaves the delay of every route as it was.
import type { Walk } from './fast-path.ts';
import type { Net } from './net.ts';

/** The search from this net's sink is one from the original's source, with resistances where it has loads. */
export function mirrorNet(net: Net): Net {
  return {
    ...net,
    source: net.sink,
    sourceOhms: net.sinkFf,
    sink: net.source,
    sinkFf: net.sourceOhms,
    layers: net.layers.map(({ ohmsPerUm, fFPerUm }) => ({ ohmsPerUm: fFPerUm, fFPerUm: ohmsPerUm })),
    buffers: net.buffers.map((buffer) => ({ ...buffer, ohms: buffer.fF, fF: buffer.ohms })),
  };
}

export function mirrorWalk({ nodes, edges, layers, buffers, delayPs }: Walk): Walk {
  return {
    nodes: nodes.toReversed(),
    edges: edges.toReversed(),
    layers: layers.toReversed(),
    buffers: buffers.map(({ step, type }) => ({ step: edges.length - step, type })).reverse(),
    delayPs,
  };
}
