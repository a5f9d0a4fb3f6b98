import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { DesignState } from './design-state.ts';

/** How far a state has come from the input, in logic cells. */
export interface Perturbation {
  cells: number;
  /** Those that are new, moved or rewritten. */
  touched: NodeId[];
  /** The number of those, and of the removed ones. */
  touchedCells: number;
  /** The net growth, which may be negative. */
  added: number;
}

/** Cells are given by their LUTs. */
export function measurePerturbation(state: DesignState): Perturbation {
  const { netlist, placement, input } = state;
  const perturbation: Perturbation = { cells: 0, touched: [], touchedCells: 0, added: 0 };
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
    if (node < input.netlist.nodeCount && input.placement.role(node) === Role.Lut) perturbation.added--;
    if (state.isRemovedCell(node)) perturbation.touchedCells++;
    if (placement.role(node) !== Role.Lut) continue;
    perturbation.cells++;
    perturbation.added++;
    const register = placement.mateOf(node, Role.Register);
    const isAsGiven =
      state.isAtHome(node) &&
      state.hasGivenLogic(node) &&
      register === input.placement.mateOf(node, Role.Register) &&
      (register === NO_NODE || state.hasGivenLogic(register));
    if (!isAsGiven) perturbation.touched.push(node);
  }
  perturbation.touchedCells += perturbation.touched.length;
  return perturbation;
}
