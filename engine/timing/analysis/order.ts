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
  const hasArcs = blockArcs.size > 0;
  const isPassed = (node: NodeId): boolean => netlist.isGate(node) || (hasArcs && blockArcs.has(node));
  const open = (node: NodeId): void => {
    marks[node] = OPEN;
    path.push(node);
    nextInputs.push(0);
  };
  /** `NO_NODE` for an input with no arc, and undefined after the last. */
  const inputOf = (node: NodeId, input: number): NodeId | undefined => {
    if (netlist.kind(node) === Kind.BoxOutput) return blockArcs.get(node)?.[input]?.from;
    if (input === netlist.faninCount(node)) return undefined;
    return cellPs[netlist.faninEdge(node, input)] === NO_ARC ? NO_NODE : netlist.fanin(node, input);
  };

  for (let root = 0 as NodeId; root < netlist.nodeCount; root++) {
    if (marks[root] === 0 && isPassed(root)) open(root);
    while (path.length > 0) {
      const node = path[path.length - 1];
      const input = nextInputs[path.length - 1]++;
      const source = inputOf(node, input);
      if (source === undefined) {
        marks[node] = DONE;
        order.sequence.push(node);
        path.pop();
        nextInputs.pop();
      } else if (source !== NO_NODE && marks[source] === OPEN) {
        // An arc inside a block is no edge, so such a loop is cut before the block's pin.
        const isInside = netlist.kind(node) === Kind.BoxOutput;
        const closing = isInside ? netlist.faninEdge(source, 0) : netlist.faninEdge(node, input);
        order.loops.push({ nodes: path.slice(path.indexOf(source)).reverse(), closing });
      } else if (source !== NO_NODE && marks[source] === 0 && isPassed(source)) open(source);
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
