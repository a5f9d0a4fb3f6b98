import { ascending } from '../../logic/resynthesis/term.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';

/** Those of `nodes` that exist, with each gate after the gates among them that it reads. */
export function sortRegion(netlist: Netlist, nodes: Iterable<NodeId>): NodeId[] {
  const unsorted = new Set(
    [...nodes]
      .filter((node) => node < netlist.nodeCount && netlist.kind(node) !== Kind.Vacant)
      .sort(ascending),
  );
  const sorted: NodeId[] = [];
  for (const root of unsorted) {
    const path = [root];
    unsorted.delete(root);
    while (path.length > 0) {
      const node = path[path.length - 1];
      const isPending = (fanin: NodeId, pin: number): boolean =>
        unsorted.has(fanin) && netlist.functionOf(node).dependsOn(pin);
      const next = netlist.isGate(node) ? netlist.fanins(node).find(isPending) : undefined;
      if (next === undefined) sorted.push(...path.splice(-1));
      else {
        unsorted.delete(next);
        path.push(next);
      }
    }
  }
  return sorted;
}
