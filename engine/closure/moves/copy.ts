import { gateTerm } from '../../logic/resynthesis/term.ts';
import { declareDerived } from '../../netlist/naming.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { DesignState } from '../state/design-state.ts';
import { twinsOf } from '../state/twins.ts';
import type { Move } from './move.ts';
import { criticalCluster, readerGroups, rewireGroups } from './readers.ts';

function isCopyable(state: DesignState, node: NodeId): boolean {
  if (state.isProtected(node)) return false;
  if (state.netlist.isRegister(node)) return true;
  return state.isLut(node) && !state.netlist.fanins(node).some((fanin) => state.isCarry(fanin));
}

/** A second node with the same signal, and no readers yet. */
export function copyOf(state: DesignState, node: NodeId): NodeId {
  const { netlist } = state;
  const copy = declareDerived(netlist, node, 'copy');
  state.lineage.inherit(copy, node);
  if (netlist.isRegister(node)) return netlist.defineRegister(copy, netlist.register(node));
  const { fn, inputs } = gateTerm(netlist, node);
  return netlist.defineGate(copy, fn, inputs);
}

/** A driver whose late readers lie in several directions can be near only some of them. A copy serves others. */
export const copyDriver: Move = {
  name: 'drivers copied',
  makesCopies: true,
  edit({ state, random }, pivot) {
    if (!isCopyable(state, pivot) || state.netlist.fanoutCount(pivot) < 2) return false;
    const cluster = criticalCluster(state, pivot, random);
    const edgeCount = cluster.reduce((sum, { edges }) => sum + edges.length, 0);
    if (edgeCount === 0 || edgeCount === state.netlist.fanoutCount(pivot)) return false;
    rewireGroups(state, cluster, copyOf(state, pivot));
    return true;
  },
};

/** Hands some readers to an existing copy, or all of them, which frees a cell. */
export const shareDriver: Move = {
  name: 'readers moved between copies',
  edit({ state, random }, pivot) {
    const twins = isCopyable(state, pivot) ? twinsOf(state, pivot) : [];
    if (twins.length === 0) return false;
    const twin = random.pick(twins);
    const groups = random.below(2) ? readerGroups(state, pivot) : criticalCluster(state, pivot, random);
    rewireGroups(state, groups, twin);
    if (state.netlist.fanoutCount(pivot) === 0) state.lineage.succeed(twin, pivot);
    return true;
  },
};

/** A global buffer lies at the die's edge. For a late enable or reset, the way there and back is too long. */
export const bypassGlobalBuffer: Move = {
  name: 'global buffers bypassed',
  edit({ state, random }, pivot) {
    const { netlist, placement } = state;
    if (placement.role(pivot) !== Role.Global || !netlist.isGate(pivot)) return false;
    const groups = random.below(2) ? readerGroups(state, pivot) : criticalCluster(state, pivot, random);
    rewireGroups(state, groups, netlist.fanin(pivot, 0));
    return true;
  },
};
