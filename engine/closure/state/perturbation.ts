import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { Draft } from './design-state.ts';

/** How far a draft has come from the input, in logic cells. */
export interface Census {
  cells: number;
  /** Those that are new, moved or rewritten. */
  touched: NodeId[];
  /** The net growth, which may be negative. */
  added: number;
}

/** Cells are given by their LUTs. */
export function takeCensus(draft: Draft): Census {
  const { netlist, placement, input } = draft;
  const census: Census = { cells: 0, touched: [], added: 0 };
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
    if (node < input.netlist.nodeCount && input.placement.role(node) === Role.Lut) census.added--;
    if (placement.role(node) !== Role.Lut) continue;
    census.cells++;
    census.added++;
    const register = placement.mateOf(node, Role.Register);
    const isAsGiven =
      draft.isAtHome(node) && draft.isAsGiven(node) && (register === NO_NODE || draft.isAsGiven(register));
    if (!isAsGiven) census.touched.push(node);
  }
  return census;
}
