import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { MoveContext } from './move.ts';

/** The cost of the paths from a node through `lut`, if that read it directly. They go on as they do from `reader`. */
export function latenessAt(
  { state, costFunction }: MoveContext,
  node: NodeId,
  lut: NodeId,
  reader = lut,
): number {
  const { weights, model, placement } = state;
  const hasTile = placement.role(node) !== Role.Unplaced && placement.role(lut) !== Role.Unplaced;
  const detourPs = hasTile ? model.betweenPs(node, lut) - model.betweenPs(node, node) : 0;
  return (
    costFunction.timingPrice * (weights.joining(node, reader) * weights.factor(model.levelPs + detourPs))
  );
}
