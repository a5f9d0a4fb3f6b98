import { lowerControls } from '../../netlist/lower-controls.ts';
import type { Lowering } from '../../netlist/lower-controls.ts';
import { RegisterPin } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { DesignState } from '../state/design-state.ts';
import type { Move } from './move.ts';
import { resynthesise } from './resynthesise.ts';

/**
 * Turns controls into logic, and returns the new gates. A reset that acts only while enabled goes with its
 * enable. The logic takes a control from before its global buffer, where it is much earlier.
 */
export function lower(state: DesignState, register: NodeId, lowering: Lowering): NodeId[] {
  const { netlist, placement } = state;
  const gates = lowerControls(netlist, register, { ...lowering, reset: lowering.reset || lowering.enable });
  placement.cover();
  for (const gate of gates) {
    netlist.fanins(gate).forEach((fanin, pin) => {
      const isBuffered = netlist.isGate(fanin) && placement.role(fanin) === Role.Global;
      if (isBuffered) netlist.rewire(netlist.faninEdge(gate, pin), netlist.fanin(fanin, 0));
    });
  }
  return gates;
}

/** A control pin is slower than a LUT's, and the LUT may absorb the last level of the condition as well. */
export const controlsIntoLogic: Move = {
  name: 'enables and resets turned into logic',
  edit(context, pivot) {
    const { state, random } = context;
    const { netlist, weights } = state;
    if (!netlist.isRegister(pivot) || state.isProtected(pivot)) return false;
    const [data, enable, reset] = [RegisterPin.Data, RegisterPin.Enable, RegisterPin.Reset].map((pin) =>
      weights.ofEdge(netlist.faninEdge(pivot, pin)),
    );
    if (enable + reset <= data) return false;
    const oldLut = netlist.fanin(pivot, RegisterPin.Data);
    const [root] = lower(state, pivot, { enable: enable > reset, reset: true });
    if (root === undefined) return false;
    const including = state.isProtected(oldLut) || state.lineage.of(oldLut).isAnchor ? [] : [oldLut];
    resynthesise(context, {
      root,
      reader: pivot,
      including: random.below(2) ? including : [],
      expansions: random.below(3),
    });
    return true;
  },
};
