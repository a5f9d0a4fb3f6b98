import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import { declareDerived } from '../../netlist/naming.ts';
import type { Draft } from '../state/design-state.ts';
import { gateTerm } from '../../logic/resynthesis/term.ts';
import { twinsOf } from '../state/twins.ts';
import type { Move } from './move.ts';
import { criticalCluster, readerGroups, rewireGroups } from './readers.ts';

function isCopyable(draft: Draft, node: NodeId): boolean {
  if (draft.isProtected(node)) return false;
  if (draft.netlist.isRegister(node)) return true;
  return draft.isLut(node) && !draft.netlist.fanins(node).some((fanin) => draft.isCarry(fanin));
}

/** A second node with the same signal, and no readers yet. */
export function copyOf(draft: Draft, node: NodeId): NodeId {
  const { netlist } = draft;
  const copy = declareDerived(netlist, node, 'copy');
  draft.lineage.inherit(copy, node);
  if (netlist.isRegister(node)) return netlist.defineRegister(copy, netlist.register(node));
  const { fn, inputs } = gateTerm(netlist, node);
  return netlist.defineGate(copy, fn, inputs);
}

/** A driver whose late readers lie in several directions can be near only some of them. A copy serves others. */
export const copyDriver: Move = {
  name: 'drivers copied',
  makesCopies: true,
  edit({ draft, random }, subject) {
    if (!isCopyable(draft, subject) || draft.netlist.fanoutCount(subject) < 2) return false;
    const cluster = criticalCluster(draft, subject, random);
    const edgeCount = cluster.reduce((sum, { edges }) => sum + edges.length, 0);
    if (edgeCount === 0 || edgeCount === draft.netlist.fanoutCount(subject)) return false;
    rewireGroups(draft, cluster, copyOf(draft, subject));
    return true;
  },
};

/** Hands some readers to an existing copy, or all of them, which frees a cell. */
export const shareDriver: Move = {
  name: 'readers moved between copies',
  edit({ draft, random }, subject) {
    const twins = isCopyable(draft, subject) ? twinsOf(draft, subject) : [];
    if (twins.length === 0) return false;
    const twin = random.pick(twins);
    const groups = random.below(2) ? readerGroups(draft, subject) : criticalCluster(draft, subject, random);
    rewireGroups(draft, groups, twin);
    if (draft.netlist.fanoutCount(subject) === 0) draft.lineage.succeed(twin, subject);
    return true;
  },
};

/** A global buffer lies at the die's edge. For a late enable or reset, the way there and back is too long. */
export const bypassGlobalBuffer: Move = {
  name: 'global buffers bypassed',
  edit({ draft, random }, subject) {
    const { netlist, placement } = draft;
    if (placement.role(subject) !== Role.Global || !netlist.isGate(subject)) return false;
    const groups = random.below(2) ? readerGroups(draft, subject) : criticalCluster(draft, subject, random);
    rewireGroups(draft, groups, netlist.fanin(subject, 0));
    return true;
  },
};
