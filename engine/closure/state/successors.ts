import { NO_SITE } from '../../arch/device.ts';
import type { Site } from '../../arch/device.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { Placement } from '../../place/placement.ts';
import { isSideSite } from '../../place/side-sites.ts';
import type { Layout } from './layout.ts';

/** For each logic cell of the input: the cells that now hold its parts, copies of them, or what replaced them. */
export type Successors = Map<string, Set<string>>;

/** Where LUTs and registers are cells apart, a LUT of the input keeps its cell, whatever register shares its site. */
function ownCellOf(placement: Placement, input: Placement, node: NodeId): string | undefined {
  const isOnLutSite = (own: Placement): boolean =>
    own.role(node) === Role.Lut && !isSideSite(own, own.siteOf(node));
  if (!placement.device.cell.sideSites || node >= input.netlist.nodeCount) return undefined;
  return isOnLutSite(placement) && isOnLutSite(input) ? input.netlist.annotation(node)?.cell : undefined;
}

export function successorsOf(
  { netlist, placement, lineage }: Layout,
  input: Placement,
  names: ReadonlyMap<Site, string>,
): Successors {
  const successors: Successors = new Map();
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
    const isGiven = node < input.netlist.nodeCount;
    const origin = isGiven ? input.netlist.annotation(node)?.cell : lineage.of(node).origin;
    if (origin === undefined || (isGiven ? input : placement).siteOf(node) === NO_SITE) continue;
    const seen = new Set<NodeId | undefined>();
    let heir: NodeId | undefined = node;
    while (heir !== undefined && placement.siteOf(heir) === NO_SITE && !seen.has(heir)) {
      seen.add(heir);
      heir = lineage.heirOf(heir);
    }
    const heirs = successors.get(origin) ?? new Set();
    const name =
      heir === undefined
        ? undefined
        : (ownCellOf(placement, input, heir) ?? names.get(placement.siteOf(heir)));
    successors.set(origin, name === undefined ? heirs : heirs.add(name));
  }
  return successors;
}
