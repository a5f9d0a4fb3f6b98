import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';

interface Located {
  netlist: Netlist;
  logic: Map<string, NodeId>;
}

export function borrowNames(model: Located, copy: Located): void {
  for (const [site, node] of copy.logic) {
    const partner = model.logic.get(site);
    if (partner === undefined || copy.netlist.kind(node) === Kind.Vacant) continue;
    copy.netlist.rename(node, model.netlist.nameOf(partner));
    copy.netlist.annotate(node, model.netlist.annotation(partner));
  }
}
