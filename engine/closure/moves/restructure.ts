import { RegisterPin } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { hasFreePins, sortPins } from '../pack/pins.ts';
import type { DesignState } from '../state/design-state.ts';
import type { Move } from './move.ts';
import { resynthesise } from './resynthesise.ts';

/** The LUT of the pivot's cell, if it may be changed. */
export function editableLut(state: DesignState, pivot: NodeId): NodeId | undefined {
  const lut = state.netlist.isRegister(pivot) ? state.netlist.fanin(pivot, RegisterPin.Data) : pivot;
  return state.isLut(lut) && !state.isProtected(lut) ? lut : undefined;
}

/** Merges LUTs that fit in one, and brings late signals in last. */
export const restructure: Move = {
  name: 'logic restructured',
  edit(context, pivot) {
    const root = editableLut(context.state, pivot);
    return root !== undefined && resynthesise(context, { root });
  },
};

/** A LUT's pins differ in speed by up to a third. */
export const swapPins: Move = {
  name: 'LUT pins swapped',
  edit({ state }, pivot) {
    if (!hasFreePins(state, pivot)) return false;
    sortPins(state, pivot);
    return true;
  },
};

/** The same as a part of placement, whose moves the report does not count. Its list of changes has every one. */
export const placePins: Move = { ...swapPins, isPlacement: true };
