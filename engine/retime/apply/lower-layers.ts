import { hasSyncReset, resetKey, signalKey } from '../../netlist/control-sets.ts';
import { lowerControls } from '../../netlist/lower-controls.ts';
import type { NodeId } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import { UnionFind } from '../../support/union-find.ts';
import { Crossings } from '../graph/crossings.ts';
import type { RetimingGraph } from '../graph/graph.ts';
import type { Lags } from '../problem.ts';

/**
 * Where `lags` move registers together that differ in enable or synchronous reset, turns what they
 * differ in into logic. Returns the new gate before each such register. The graph is stale if there are any.
 */
export function lowerUnlikeControls(graph: RetimingGraph, lags: Lags): Map<NodeId, NodeId> {
  const { netlist } = graph;
  const lowerings = layersOf(graph, lags).map((layer) => {
    const registers = layer.map((node) => netlist.register(node));
    const enablesDiffer = new Set(registers.map(({ enable }) => signalKey(netlist, enable))).size > 1;
    const resetsDiffer = new Set(registers.map((register) => resetKey(netlist, register))).size > 1;
    // The control that ranks lower cannot stay alone, as it would differ from register to register.
    const hasMode = (mode: string): boolean =>
      registers.some((register) => hasSyncReset(register) && register.resetMode === mode);
    const enable = enablesDiffer || (resetsDiffer && hasMode('sync'));
    return { layer, enable, reset: resetsDiffer || (enable && hasMode('sync-enabled')) };
  });
  const gates = new Map<NodeId, NodeId>();
  for (const { layer, ...lowering } of lowerings)
    for (const register of layer)
      for (const gate of lowerControls(netlist, register, lowering)) gates.set(register, gate);
  return gates;
}

/** The sets of old registers that must be of one class. */
function layersOf(graph: RetimingGraph, lags: Lags): NodeId[][] {
  const both = [graph.forward, graph.backward].map((direction) => new Crossings(graph, lags, direction));
  const sets = new UnionFind(graph.vertexCount);
  const taken = new Set<NodeId>();
  for (const crossings of both) {
    crossings.models.forEach((model, crossing) => {
      for (const item of crossings.itemsTaken(crossing)) {
        const register =
          crossings.crossingOf(item) < 0 ? (item as NodeId) : crossings.models[crossings.crossingOf(item)];
        taken.add(register);
        sets.join(model, register);
      }
    });
  }
  const layers = new Map<number, NodeId[]>();
  for (const register of taken) appendTo(layers, sets.find(register), register);
  return [...layers.values()];
}
