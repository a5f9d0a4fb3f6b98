import type { Netlist } from '../netlist/netlist.ts';
import type { EdgeId, NodeId } from '../netlist/types.ts';
import { withRoom } from '../support/arrays.ts';

/** The `cellPs` of a pin that starts no timing arc, such as a clock pin or one that its LUT ignores. */
export const NO_ARC = -Infinity;

/** A way through a hard block, from an input pin to an output pin, with no register on it. */
export interface BlockArc {
  from: NodeId;
  to: NodeId;
  delayPs: number;
}

/** Delays on a netlist's connections and pins. */
export class Delays {
  /** By edge: from the driver's output to the pin. */
  wirePs = new Float64Array(0);
  /** By edge: from the pin to its gate's output, or the setup time where the pin ends a path. */
  cellPs = new Float64Array(0);
  /** By node: when a register, input or box output changes, counted from its clock edge. */
  launchPs = new Float64Array(0);
  /** By box pin: the arcs that start or end there. Blocks never change, so clones share them. */
  blockArcs: ReadonlyMap<NodeId, readonly BlockArc[]> = new Map();
  /** Where the design's combinational loops are cut open. */
  cutEdges: readonly EdgeId[] = [];
  /** By edge of the design as it was read: what its `wirePs` holds for a LUT pin other than the netlist's. */
  pinSwapsPs: ReadonlyMap<EdgeId, number> = new Map();

  constructor(netlist: Netlist) {
    this.cover(netlist);
  }

  /** Makes room for the nodes and edges that the netlist has gained. */
  cover(netlist: Netlist): void {
    this.wirePs = withRoom(this.wirePs, netlist.edgeCount);
    this.cellPs = withRoom(this.cellPs, netlist.edgeCount);
    this.launchPs = withRoom(this.launchPs, netlist.nodeCount);
  }

  /** The same delays for a clone of the netlist. */
  cloneFor(netlist: Netlist): Delays {
    const copy = new Delays(netlist);
    [copy.wirePs, copy.cellPs, copy.launchPs] = [
      this.wirePs.slice(),
      this.cellPs.slice(),
      this.launchPs.slice(),
    ];
    [copy.blockArcs, copy.cutEdges, copy.pinSwapsPs] = [this.blockArcs, this.cutEdges, this.pinSwapsPs];
    return copy;
  }

  edgePs(edge: EdgeId): number {
    return this.wirePs[edge] + this.cellPs[edge];
  }
}
