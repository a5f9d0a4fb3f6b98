import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';

/** What other files call the cell that holds a node. Where the netlist names only signals, it is the one that the cell drives. */
export function cellNameOf(netlist: Netlist, node: NodeId): string {
  const kind = netlist.kind(node);
  if (kind === Kind.BoxInput || kind === Kind.BoxOutput) return netlist.boxPin(node).box.name;
  return netlist.annotation(node)?.cell ?? netlist.nameOf(node);
}
