import { NO_ARC } from '../../arch/delays.ts';
import type { Delays } from '../../arch/delays.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind, NO_NODE } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';

export interface TimingOrder {
  /** The gates, and the box pins that have arcs, each after those whose arcs lead to it. */
  sequence: NodeId[];
  /** The combinational loops, each with the edge that closes it. */
  loops: { nodes: NodeId[]; closing: EdgeId }[];
}

const OPEN = 1;
const DONE = 2;

/** A depth-first search against the timing arcs. */
export function timingOrder(netlist: Netlist, { cellPs, blockArcs }: Delays): TimingOrder {
  const order: TimingOrder = { sequence: [], loops: [] };
  const marks = new Uint8Array(netlist.nodeCount);
  const path: NodeId[] = [];
  const nextInputs: number[] = [];
  const inBlocks = new Uint8Array(netlist.nodeCount);
  for (const pin of blockArcs.keys()) inBlocks[pin] = 1;
  const isNew = (node: NodeId): boolean =>
    marks[node] === 0 && (netlist.isGate(node) || inBlocks[node] === 1);
  const open = (node: NodeId): void => {
    marks[node] = OPEN;
    path.push(node);
    nextInputs.push(0);
  };

  for (let root = 0 as NodeId; root < netlist.nodeCount; root++) {
    if (isNew(root)) open(root);
    while (path.length > 0) {
      const node = path[path.length - 1];
      const arcs = inBlocks[node] && netlist.kind(node) === Kind.BoxOutput ? blockArcs.get(node) : undefined;
      const count = arcs ? arcs.length : netlist.faninCount(node);
      let input = nextInputs[path.length - 1];
      let source = NO_NODE;
      for (; input < count; input++) {
        source = arcs ? arcs[input].from : netlist.fanin(node, input);
        if (!arcs && cellPs[netlist.faninEdge(node, input)] === NO_ARC) continue;
        if (isNew(source)) break;
        if (marks[source] !== OPEN) continue;
        // An arc inside a block is no edge, so such a loop is cut before the block's pin.
        const closing = arcs ? netlist.faninEdge(source, 0) : netlist.faninEdge(node, input);
        order.loops.push({ nodes: path.slice(path.indexOf(source)).reverse(), closing });
      }
      nextInputs[path.length - 1] = input + 1;
      if (input < count) open(source);
      else {
        marks[node] = DONE;
        order.sequence.push(node);
        path.pop();
        nextInputs.pop();
      }
    }
  }
  return order;
}

/** Takes one arc out of every combinational loop, and returns the nodes of each. No period bounds a way round one. */
export function cutLoops(netlist: Netlist, delays: Delays): NodeId[][] {
  const { loops } = timingOrder(netlist, delays);
  delays.cutEdges = loops.map(({ closing }) => closing);
  for (const edge of delays.cutEdges) delays.cellPs[edge] = NO_ARC;
  return loops.map(({ nodes }) => nodes);
}
