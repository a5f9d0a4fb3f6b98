// What an exception means depends on where its registers stand, so closure must leave them there.
import { NO_ARC } from '../../arch/delays.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { ClockedDesign } from '../clocks/network.ts';
import type { Exception } from './exceptions.ts';

/** The first reason given stands. */
function keep(netlist: Netlist, node: NodeId, reason: string): void {
  netlist.annotate(node, { keep: reason, ...netlist.annotation(node) });
}

/**
 * Marks what the exceptions rest on, and returns the cells of the registers among it. `originalCells` are those of
 * the input, for a result of closure: an exception must not come to cover a register that it did not.
 */
export function keepExcepted(
  design: ClockedDesign,
  exceptions: Exception[],
  originalCells?: ReadonlySet<string>,
): Set<string> {
  const { netlist } = design;
  const cells = new Set<string>();
  const cellOf = (node: NodeId): string => netlist.annotation(node)?.cell ?? netlist.nameOf(node);
  const isNew = (node: NodeId): boolean =>
    netlist.isRegister(node) && originalCells !== undefined && !originalCells.has(cellOf(node));
  const keepAll = (nodes: Iterable<NodeId>, reason: string): void => {
    for (const node of nodes) {
      if (netlist.isRegister(node)) cells.add(cellOf(node));
      if (netlist.isRegister(node) || netlist.isGate(node)) keep(netlist, node, reason);
    }
  };

  for (const { from, to, throughs, line } of exceptions) {
    const named = [from?.nodes, to?.nodes, ...throughs.flatMap(({ signals, ends }) => [signals, ends])];
    for (const nodes of named.filter((own) => own !== undefined)) {
      for (const node of [...nodes].filter(isNew)) nodes.delete(node);
      keepAll(nodes, `named in the timing exception on SDC line ${line}`);
    }
  }
  for (const exception of exceptions) {
    const { effect, from, to, throughs, line } = exception;
    const [anyStart, anyEnd] = [from, to].map((points) => !points || points.clocks.size > 0);
    if (throughs.length > 0) {
      const [first, last] = [throughs[0], throughs[throughs.length - 1]];
      const ends = [
        ...(anyStart
          ? registersBefore(
              design,
              [...first.signals].filter((node) => !netlist.isRegister(node)).concat(...first.ends),
            )
          : []),
        ...(anyEnd ? registersAfter(design, last.signals) : []),
      ];
      if (ends.some(isNew)) exception.effect = { kind: 'none' };
      keepAll(ends, `an end of the paths that SDC line ${line} names`);
    } else if (effect.kind === 'multicycle' && to && anyStart) {
      // The source must hold still for some cycles. The registers that a backward move would leave in its place need not.
      for (const source of registersBefore(design, to.nodes))
        keep(netlist, source, `the source of the multicycle path on SDC line ${line}`);
    }
  }
  return cells;
}

function registersBefore({ netlist, delays }: ClockedDesign, nodes: Iterable<NodeId>): NodeId[] {
  return reachedRegisters(netlist, nodes, (node) => [
    ...netlist.fanins(node).filter((_, pin) => delays.cellPs[netlist.faninEdge(node, pin)] !== NO_ARC),
    ...(delays.blockArcs.get(node) ?? []).map(({ from }) => from),
  ]);
}

function registersAfter({ netlist, delays }: ClockedDesign, nodes: Iterable<NodeId>): NodeId[] {
  return reachedRegisters(netlist, nodes, (node) => [
    ...netlist.fanouts(node).flatMap((edge) => (delays.cellPs[edge] === NO_ARC ? [] : netlist.sink(edge))),
    ...(delays.blockArcs.get(node) ?? []).map(({ to }) => to),
  ]);
}

function reachedRegisters(
  netlist: Netlist,
  nodes: Iterable<NodeId>,
  next: (node: NodeId) => NodeId[],
): NodeId[] {
  const [cone, registers] = [new Set(nodes), new Set<NodeId>()];
  for (const node of cone)
    for (const other of next(node)) (netlist.isRegister(other) ? registers : cone).add(other);
  return [...registers];
}
