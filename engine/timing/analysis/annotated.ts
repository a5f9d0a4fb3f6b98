import type { Delays } from '../../arch/delays.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import type { PathGroups } from './path-groups.ts';

/** The delays and timing checks of a placed design. */
export interface Annotated {
  delays: Delays;
  groups: PathGroups;
  /** By the edge into a pin that has a timing check: its hold time. */
  holdsPs: Map<EdgeId, number>;
  /** For each pin of a box that is known to change or be sampled only at a clock edge, the pin of that clock. */
  boxClocks: Map<NodeId, NodeId>;
  /** By register or clocked box pin: the clock skew that its launch and setup times include. */
  latenessesPs: Map<NodeId, number>;
  /** By box output that may change sooner than its launch time says: how soon. */
  earliestLaunchesPs?: Map<NodeId, number>;
  /** By edge: the delay on the chip, where `delays` may keep the tool's slightly different one. */
  trueWiresPs?: Map<EdgeId, number>;
  /** The periods that the paths inside blocks need. */
  blockPeriods?: BlockPeriod[];
  /** The nodes of each combinational loop. One arc of each is left out. */
  loops?: NodeId[][];
  /** The design as nextpnr times it, where that is not how the chip works. */
  asNextpnr?(): Pick<Annotated, 'delays' | 'groups'>;
}

export interface BlockPeriod {
  clock: NodeId;
  /** The block's pin for that clock. */
  pin: NodeId;
  periodPs: number;
}
