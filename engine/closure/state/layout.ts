import type { Delays } from '../../arch/delays.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { Placement } from '../../place/placement.ts';
import type { Lineage } from './lineage.ts';

/** One state of the design. Node ids mean the same in every layout that descends from one input. */
export interface Layout {
  netlist: Netlist;
  placement: Placement;
  delays: Delays;
  lineage: Lineage;
  /** How many moves of each kind led here. */
  moves: Map<string, number>;
}

export function cloneLayout(layout: Layout): Layout {
  const netlist = layout.netlist.clone();
  return {
    netlist,
    placement: layout.placement.cloneFor(netlist),
    delays: layout.delays.cloneFor(netlist),
    lineage: layout.lineage.cloneFor(netlist.journal),
    moves: new Map(layout.moves),
  };
}
