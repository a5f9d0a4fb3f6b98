import { RegisterPin } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { Draft } from '../state/design-state.ts';
import { resynthesise } from './resynthesise.ts';
import { hasFreePins, sortPins } from '../pack/pins.ts';
import type { Move } from './move.ts';

/** The LUT of the subject's cell, if it may be changed. */
function editableLut(draft: Draft, subject: NodeId): NodeId | undefined {
  const lut = draft.netlist.isRegister(subject) ? draft.netlist.fanin(subject, RegisterPin.Data) : subject;
  return draft.isLut(lut) && !draft.isProtected(lut) ? lut : undefined;
}

/** Merges LUTs that fit in one, and brings late signals in last. */
export const restructure: Move = {
  name: 'logic restructured',
  edit(context, subject) {
    const root = editableLut(context.draft, subject);
    return root !== undefined && resynthesise(context, { root });
  },
};

/** A LUT's pins differ in speed by up to a third. */
export const swapPins: Move = {
  name: 'LUT pins swapped',
  edit({ draft }, subject) {
    if (!hasFreePins(draft, subject)) return false;
    sortPins(draft, subject);
    return true;
  },
};
