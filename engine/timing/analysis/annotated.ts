import type { Delays } from '../../arch/delays.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import type { PathGroups } from './path-groups.ts';

/** The delays and timing checks of a placed design. */
export interface Annotated {
  delays: Delays;
  groups: PathGroups;
  /** By the edge into a pin that has a timing check: its hold time. */
  holdsPs: Map<EdgeId, number>;
  /** For each clocked pin of a box, the input pin of that box that clocks it. */
  boxClocks: Map<NodeId, NodeId>;
  /** By register or clocked box pin: the clock skew that its launch and setup times include. */
  latenessesPs: Map<NodeId, number>;
}
