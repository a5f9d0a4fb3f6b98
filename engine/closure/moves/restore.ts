import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { DesignState } from '../state/design-state.ts';
import type { Move } from './move.ts';

/** A larger cone is seldom free of slack all over, and dear to try. */
const MAX_RESTORED_LUTS = 6;

/**
 * The LUTs of the input that must be defined again for `node` to read what it read there. Undefined if one
 * of those signals is gone for good, as a retimed register's is.
 */
function missingCone(state: DesignState, node: NodeId): NodeId[] | undefined {
  const { netlist, input, lineage } = state;
  const missing = new Set<NodeId>();
  const pending = input.netlist.fanins(node);
  for (let fanin = pending.pop(); fanin !== undefined; fanin = pending.pop()) {
    if (netlist.kind(fanin) !== Kind.Vacant) {
      if (!lineage.of(fanin).isIntact) return undefined;
    } else if (!missing.has(fanin)) {
      if (input.placement.role(fanin) !== Role.Lut || missing.add(fanin).size > MAX_RESTORED_LUTS)
        return undefined;
      pending.push(...input.netlist.fanins(fanin));
    }
  }
  return [...missing];
}

/** Gives a cell back the definition that it has in the input, with whatever logic was removed from before it. */
export const restore: Move = {
  name: 'changes undone',
  makesCopies: true,
  edit({ state }, pivot) {
    const { netlist, input, lineage } = state;
    if (!lineage.of(pivot).isIntact || state.isAsGiven(pivot) || state.isCarry(pivot)) return false;
    const missing = missingCone(state, pivot);
    if (!missing) return false;
    for (const lut of missing) {
      netlist.defineGate(lut, input.netlist.functionOf(lut), input.netlist.fanins(lut));
      netlist.rename(lut, input.netlist.nameOf(lut));
      state.placement.assignTile(lut, Role.Lut, input.placement.x(lut), input.placement.y(lut));
      lineage.update(lut, { isMatched: true, isAnchor: false, isIntact: true });
    }
    if (netlist.isRegister(pivot)) netlist.defineRegister(pivot, input.netlist.register(pivot));
    else netlist.defineGate(pivot, input.netlist.functionOf(pivot), input.netlist.fanins(pivot));
    return true;
  },
};
