import type { Netlist } from './netlist.ts';
import type { NodeId } from './types.ts';

const OWN_SUFFIX = /_(rt|copy|next|part|valid)\d*$/;

/** What to call a node in a message. */
export function labelOf(netlist: Netlist, node: NodeId): string {
  return netlist.nameOf(node) || (netlist.annotation(node)?.cell ?? `node ${node}`);
}

/**
 * Declares a node that is named after `signal` and inherits the `src` of `parent`. Suffixes of earlier
 * moves are dropped, so that names stay short; the writers make them unique.
 */
export function declareDerived(netlist: Netlist, signal: NodeId, suffix: string, parent = signal): NodeId {
  const stem = netlist.nameOf(signal) || (netlist.annotation(signal)?.cell ?? `n${signal}`);
  const node = netlist.declare(`${stem.replace(OWN_SUFFIX, '')}_${suffix}`);
  const src = netlist.annotation(parent)?.attributes?.src ?? netlist.annotation(signal)?.attributes?.src;
  if (src !== undefined) netlist.annotate(node, { attributes: { src } });
  return node;
}

/** Numbers those of the derived `nodes` whose names are taken, so that a report and a file agree on them. */
export function makeNamesUnique(netlist: Netlist, nodes: readonly NodeId[]): void {
  const isDerived = new Uint8Array(netlist.nodeCount);
  for (const node of nodes) isDerived[node] = 1;
  const taken = new Set<string>();
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++)
    if (!isDerived[node] && OWN_SUFFIX.test(netlist.nameOf(node))) taken.add(netlist.nameOf(node));
  const lastNumbers = new Map<string, number>();
  for (const node of nodes) {
    const stem = netlist.nameOf(node);
    let name = stem;
    for (let number = (lastNumbers.get(stem) ?? 1) + 1; taken.has(name); number++) {
      name = `${stem}${number}`;
      lastNumbers.set(stem, number);
    }
    taken.add(name);
    netlist.rename(node, name);
  }
}
