// What closure did, cell by cell, read from the two designs as they are written.
import type { Successors } from '../../closure/state/successors.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { Placement } from '../../place/placement.ts';
import { appendTo } from '../../support/arrays.ts';
import { DesignIndex } from '../design-index.ts';
import type { MappedDesign } from '../design-index.ts';
import { gateAsWritten } from './gate-as-written.ts';
import type { CellChange, ClosureReport } from '../model/closure.ts';

export function describeChanges(
  before: MappedDesign,
  after: MappedDesign,
  successors: Successors,
): Pick<ClosureReport, 'changes' | 'nameMap'> {
  if (before === after) return { changes: [], nameMap: {} };
  const [old, now] = [DesignIndex.of(before), DesignIndex.of(after)];
  const origins = new Map<string, string[]>();
  for (const [cell, heirs] of successors)
    for (const heir of heirs) if (heir !== cell) appendTo(origins, heir, cell);

  const changes: CellChange[] = [];
  for (const cell of new Set([...old.cells.keys(), ...now.cells.keys()])) {
    const [oldNodes, newNodes] = [old.cells.get(cell), now.cells.get(cell)];
    const [from, to] = [oldNodes ? old.site(oldNodes[0]) : null, newNodes ? now.site(newNodes[0]) : null];
    let change: CellChange['change'] | undefined;
    if (!oldNodes || !newNodes) change = oldNodes ? 'removed' : 'added';
    else if (logicOf(before.placement, oldNodes) !== logicOf(after.placement, newNodes)) change = 'rewritten';
    else if (JSON.stringify(from) !== JSON.stringify(to)) change = 'moved';
    if (!change) continue;
    const known = oldNodes ? [cell] : (origins.get(cell) ?? []);
    const sources =
      known.map((name) => old.cellSources(name)).find((lines) => lines.length > 0) ??
      (newNodes ? now.cellSources(cell) : []);
    changes.push({ cell, change, from, to, sources, origins: origins.get(cell) ?? [] });
  }
  const renamed = [...successors].filter(([cell, heirs]) => heirs.size !== 1 || !heirs.has(cell));
  return { changes, nameMap: Object.fromEntries(renamed.map(([cell, heirs]) => [cell, [...heirs]])) };
}

/**
 * Equal for two cells that compute the same from the same pins of the same cells. Where LUTs and registers are cells
 * apart, a signal often passes to another cell, so there it is known by its name.
 */
function logicOf(placement: Placement, nodes: readonly NodeId[]): string {
  const { netlist } = placement;
  const pinOf = (node: NodeId): string =>
    netlist.kind(node) === Kind.BoxOutput || netlist.kind(node) === Kind.BoxInput
      ? netlist.boxPin(node).pin
      : placement.role(node) === Role.Carry
        ? 'carry'
        : 'output';
  const driverOf = (node: NodeId): string =>
    placement.device.cell.sideSites
      ? netlist.nameOf(node)
      : `${netlist.annotation(node)?.cell ?? netlist.nameOf(node)}/${pinOf(node)}`;
  const definitionOf = (node: NodeId): unknown => {
    const drivers = netlist.fanins(node).map(driverOf);
    if (netlist.isGate(node)) return gateAsWritten(placement, node, drivers);
    if (!netlist.isRegister(node)) return [pinOf(node), drivers];
    const { fallingEdge, resetMode, resetValue } = netlist.register(node);
    return [fallingEdge, resetMode, resetValue, drivers];
  };
  return nodes
    .map((node) => JSON.stringify(definitionOf(node)))
    .sort()
    .join();
}
