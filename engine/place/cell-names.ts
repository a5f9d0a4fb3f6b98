import type { Site } from '../arch/device.ts';
import { UniqueNames } from '../formats/netlist/signal-names.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { NO_NODE } from '../netlist/types.ts';
import type { NodeId } from '../netlist/types.ts';
import { Role } from './placement.ts';
import type { Placement } from './placement.ts';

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
    (site) => !placement.isFree(site),
  );
  const givenName = (node: NodeId): string | undefined =>
    node !== NO_NODE && node < input.netlist.nodeCount ? input.netlist.annotation(node)?.cell : undefined;
  const names = new Map<Site, string>();
  const inherited = new Set<string>();
  for (const mustBeAtHome of [true, false]) {
    for (const role of NAMING_ROLES) {
      for (const site of sites) {
        const node = placement.occupant(site, role);
        const name = givenName(node);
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
    names.set(
      site,
      fresh.claim(
        `${readableName(netlist, register === NO_NODE ? placement.occupant(site, Role.Lut) : register, madeUp)}_LC`,
      ),
    );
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
