// Combinational loops that a design has on purpose: latches made of LUTs, ring oscillators.
import type { Netlist } from './netlist.ts';
import { Kind } from './types.ts';
import type { NodeId } from './types.ts';

/** The type of the box that stands for the delay in a loop. */
export const LOOP_CUT = '$loop';

const UNSEEN = 0;
const FINISHED = 2 ** 31 - 1;

/**
 * The gates of each loop, where loops that share a gate are one: Tarjan's strongly connected components.
 * A pin that its gate ignores closes no loop.
 */
export function findLoops(netlist: Netlist): NodeId[][] {
  const loops: NodeId[][] = [];
  const lowLinks = new Int32Array(netlist.nodeCount);
  const open: NodeId[] = [];
  const path: { gate: NodeId; rank: number; nextPin: number; readsItself: boolean }[] = [];
  const enter = (gate: NodeId): void => {
    lowLinks[gate] = open.push(gate);
    path.push({ gate, rank: open.length, nextPin: 0, readsItself: false });
  };
  for (const root of netlist.nodesOfKind(Kind.Gate)) {
    if (lowLinks[root] === UNSEEN) enter(root);
    for (let step = path.at(-1); step; step = path.at(-1)) {
      const { gate, rank, nextPin } = step;
      if (nextPin === netlist.faninCount(gate)) {
        path.pop();
        if (lowLinks[gate] < rank) continue;
        const component = open.splice(rank - 1);
        for (const member of component) lowLinks[member] = FINISHED;
        if (component.length > 1 || step.readsItself) loops.push(component);
        continue;
      }
      const fanin = netlist.fanin(gate, nextPin);
      const isRead = netlist.isGate(fanin) && netlist.functionOf(gate).dependsOn(nextPin);
      if (isRead && lowLinks[fanin] === UNSEEN) {
        enter(fanin);
        continue;
      }
      if (isRead) lowLinks[gate] = Math.min(lowLinks[gate], lowLinks[fanin]);
      step.readsItself ||= isRead && fanin === gate;
      step.nextPin++;
    }
  }
  return loops;
}

/** Accepts the loops that the netlist has, and has everything leave them alone. */
export function freezeLoops(netlist: Netlist): void {
  for (const gate of findLoops(netlist).flat())
    netlist.annotate(gate, { ...netlist.annotation(gate), keep: 'in a combinational loop', isOnLoop: true });
}

/**
 * Puts a box behind each of these gates. Netlists that are equivalent when cut in the same places are so for any
 * delays of their loops, since the boxes' outputs may be anything.
 */
export function cutLoops(netlist: Netlist, gates: readonly NodeId[]): void {
  for (const gate of gates) {
    const name = netlist.nameOf(gate);
    const box = netlist.addBox({ name, type: LOOP_CUT, parameters: {}, attributes: {} });
    netlist.redirect(gate, netlist.defineBoxOutput(netlist.declare(name), box, 'Y'));
    netlist.addBoxInput(box, 'A', gate);
  }
}
