import type { NodeId } from '../../netlist/types.ts';
import type { Random } from '../../support/random.ts';
import type { CostFunction } from '../anneal/cost-function.ts';
import type { DesignState } from '../state/design-state.ts';

export interface MoveContext {
  state: DesignState;
  costFunction: CostFunction;
  random: Random;
}

/**
 * One kind of change to the logic. A move only edits the netlist, and keeps its behaviour; packing, legalising,
 * judging and undoing are done for it.
 */
export interface Move {
  /** In plain words, for the report. */
  name: string;
  /** It adds nodes that the netlist has already, and they must not be merged again. */
  makesCopies?: boolean;
  /** It looks at the whole netlist, and so takes a hundred times as long as the others. */
  isGlobal?: boolean;
  /** It leaves every signal's function as it is, and is not counted among the changes to the logic. */
  isPlacement?: boolean;
  /** Edits around `pivot`, a gate or register. Returns false if there is nothing to try there. */
  edit(context: MoveContext, pivot: NodeId): boolean;
}
