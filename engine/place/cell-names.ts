import type { Site } from '../arch/device.ts';
import { UniqueNames } from '../formats/netlist/signal-names.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { NO_NODE } from '../netlist/types.ts';
import type { NodeId } from '../netlist/types.ts';
import { Role } from './placement.ts';
import type { Placement } from './placement.ts';
import { isSideSite } from './side-sites.ts';

/** In the order in which the parts of a cell hand down its name. */
const NAMING_ROLES = [Role.Register, Role.Carry, Role.Lut] as const;

/**
 * Names the logic cells of a changed placement. A cell of the input passes its name to the cell that stands
 * on its site with one of its parts, else to wherever its register, carry or LUT has gone. Other cells are named after their signals,
 * less the part that `madeUp` matches.
 */
export function nameCells(placement: Placement, input: Placement, madeUp: RegExp): Map<Site, string> {
  const { netlist } = placement;
  const sites = Array.from({ length: placement.siteCount }, (_, site) => site as Site).filter(
    (site) => placement.occupant(site, Role.Lut) !== NO_NODE,
  );
  const givenName = (node: NodeId): string | undefined =>
    node !== NO_NODE && node < input.netlist.nodeCount ? input.netlist.annotation(node)?.cell : undefined;
  const names = new Map<Site, string>();
  const inherited = new Set<string>();
  for (const mustBeAtHome of [true, false]) {
    for (const role of NAMING_ROLES) {
      for (const site of sites) {
        const node = placement.occupant(site, role);
        // What stands on a side site is part of another's cell, and has no name to hand down.
        const isPart =
          role === Role.Lut && (isSideSite(input, input.siteOf(node)) || isSideSite(placement, site));
        const name = isPart ? undefined : givenName(node);
        if (
          name === undefined ||
          names.has(site) ||
          inherited.has(name) ||
          (mustBeAtHome && input.siteOf(node) !== site)
        )
          continue;
        names.set(site, name);
        inherited.add(name);
      }
    }
  }
  const fresh = new UniqueNames();
  for (let node = 0 as NodeId; node < input.netlist.nodeCount; node++) fresh.claim(givenName(node) ?? '');
  for (const site of sites.filter((own) => !names.has(own))) {
    const register = placement.occupant(site, Role.Register);
    const below =
      register === NO_NODE && isSideSite(placement, site) ? names.get((site - 1) as Site) : undefined;
    const signal = register === NO_NODE ? placement.occupant(site, Role.Lut) : register;
    names.set(site, below ?? fresh.claim(`${readableName(netlist, signal, madeUp)}_LC`));
  }
  return names;
}

const SEARCHED_READERS = 64;

/** The signal's name if its author chose it, else that of the nearest such signal. */
function readableName(netlist: Netlist, node: NodeId, madeUp: RegExp): string {
  const kind = netlist.isRegister(node) ? 'retimed' : 'logic';
  const reached = new Set([node]);
  for (const signal of reached) {
    const name = netlist.nameOf(signal);
    const chosen = name.replace(madeUp, '');
    if (chosen !== '') return signal === node && chosen === name ? name : `${chosen}_${kind}`;
    const readers =
      reached.size < SEARCHED_READERS ? netlist.fanouts(signal).map((edge) => netlist.sink(edge)) : [];
    for (const reader of readers.sort((a, b) => a - b)) reached.add(reader);
  }
  return kind;
}
