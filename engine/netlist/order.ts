import { InputError } from '../support/errors.ts';
import type { Netlist } from './netlist.ts';
import type { EdgeId, NodeId } from './types.ts';

const OPEN = 1;
const DONE = 2;
const LISTED_LOOP_CELLS = 12;

/**
 * Every gate, each after the gates that it reads. A pin that the gate's function ignores orders nothing
 * and closes no loop, unless `isRead` says so. Throws an `InputError` that lists the cells of a true combinational loop,
 * unless `freezeLoops` has accepted it.
 */
export function gateOrder(netlist: Netlist, isRead?: (edge: EdgeId) => boolean): NodeId[] {
  const { order, loop } = sortCones(netlist, undefined, isRead);
  if (loop) throw loopError(netlist, loop);
  return order;
}

/** Whether a loop that was not accepted runs through one of these nodes, or through the logic before them. */
export function hasLoopBefore(netlist: Netlist, nodes: readonly NodeId[]): boolean {
  return sortCones(netlist, nodes).loop !== undefined;
}

/** The gates up to `roots`, or all of them. It stops at the first loop. */
function sortCones(
  netlist: Netlist,
  roots?: readonly NodeId[],
  isRead?: (edge: EdgeId) => boolean,
): { order: NodeId[]; loop?: NodeId[] } {
  const order: NodeId[] = [];
  const marks = new Uint8Array(netlist.nodeCount);
  const path: NodeId[] = [];
  const nextPins: number[] = [];
  const open = (gate: NodeId): void => {
    marks[gate] = OPEN;
    path.push(gate);
    nextPins.push(0);
  };

  for (let at = 0; at < (roots?.length ?? netlist.nodeCount); at++) {
    const root = roots?.[at] ?? (at as NodeId);
    if (marks[root] === 0 && netlist.isGate(root)) open(root);
    while (path.length > 0) {
      const gate = path[path.length - 1];
      const pin = nextPins[path.length - 1]++;
      if (pin === netlist.faninCount(gate)) {
        marks[gate] = DONE;
        order.push(gate);
        path.pop();
        nextPins.pop();
        continue;
      }
      const fanin = netlist.fanin(gate, pin);
      if (marks[fanin] === DONE || !netlist.isGate(fanin)) continue;
      if (!netlist.functionOf(gate).dependsOn(pin) && !isRead?.(netlist.faninEdge(gate, pin))) continue;
      if (marks[fanin] !== OPEN) open(fanin);
      else if (!netlist.annotation(gate)?.isOnLoop)
        return { order, loop: path.slice(path.indexOf(fanin)).reverse() };
    }
  }
  return { order };
}

function loopError(netlist: Netlist, loop: NodeId[]): InputError {
  const names = [...new Set(loop.map((gate) => netlist.annotation(gate)?.cell ?? netlist.nameOf(gate)))];
  const listed = names.slice(0, LISTED_LOOP_CELLS).join(' → ');
  const rest = names.length > LISTED_LOOP_CELLS ? ` and ${names.length - LISTED_LOOP_CELLS} more` : '';
  return new InputError(
    { place: `cell "${names[0]}"` },
    `a combinational loop runs through ${listed}${rest}`,
    'Break the loop with a register; an unintended latch is the usual cause',
  );
}
