import type { Edits } from '../../netlist/netlist.ts';
import { hasLoopBefore } from '../../netlist/order.ts';
import { Kind, NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import { Random } from '../../support/random.ts';
import type { Move } from '../moves/move.ts';
import { nodesOf } from '../pack/cells.ts';
import type { Macro } from '../pack/cells.ts';
import { keepSites } from '../pack/keep-sites.ts';
import { normalise } from '../pack/normalise.ts';
import { pack } from '../pack/pack.ts';
import { hasFreePins, sortPins } from '../pack/pins.ts';
import type { DesignState } from '../state/design-state.ts';
import { sortRegion } from '../state/region.ts';
import type { CostFunction } from './cost-function.ts';
import { Legaliser } from './legalise.ts';

/** One application of a move. The same seed makes the same edit again. */
export interface Proposal {
  move: Move;
  pivot: NodeId;
  seed: number;
}

/** Whether the cells that need a site are given one. */
type Depth = 'global' | 'legalised';

interface Edited {
  redefined: Set<NodeId>;
  /** Every node that the move reached, removed ones too, with the rest of its cell. */
  region: Set<NodeId>;
  unplaced: Macro[];
}

/** What a region costs, and how many cells it has. */
interface Weighed {
  region: Set<NodeId>;
  cost: number;
  cells: number;
}

/** In nodes weighed: finding that a move does not apply, and looking at one node of the whole netlist. */
const IDLE_WORK = 0.1;
const GLOBAL_WORK = 0.1;

/**
 * Judges moves. Most are poor, so each is first applied with its new cells in the tiles where they would like
 * to be, and only a promising one is given real sites. Both times it is undone, to weigh the same region as it was.
 */
export class Trials {
  private weighedNodes = 0;
  private readonly legaliser: Legaliser;
  /** The nodes whose delays and weights the last application overwrote. */
  private disturbed = new Set<NodeId>();

  constructor(
    private readonly state: DesignState,
    private readonly costFunction: CostFunction,
    /** How many cells may still be added. Kept moves use it up, or give some back. */
    private spareCells: number,
    /** Sees a move that would be kept, and may refuse it. */
    private readonly confirm: () => boolean = () => true,
  ) {
    this.legaliser = new Legaliser(state, costFunction);
  }

  get work(): number {
    return this.weighedNodes + this.legaliser.work;
  }

  /** Keeps the move if it costs less than `allowance`. The path weights are then stale. */
  attempt(proposal: Proposal, allowance: number): boolean {
    const before = this.judge(proposal, allowance, 'global') && this.judge(proposal, allowance, 'legalised');
    if (!before) return false;
    const isKept = this.state.netlist.journal.attempt(() => {
      const after = this.apply(proposal, 'legalised');
      // The order of fanouts changes with each undo, so once in a while the edit is not the one that was judged.
      if (!after || !isSameSet(after.region, before.region) || after.cells - before.cells > this.spareCells)
        return false;
      // A gate that dropped a needless input may since have come to feed it. Undoing that would close a loop.
      if (hasLoopBefore(this.state.netlist, [...after.region]) || !this.confirm()) return false;
      this.spareCells -= after.cells - before.cells;
      return true;
    });
    if (!isKept) this.settle(this.disturbed);
    else if (!proposal.move.isPlacement) this.state.countMove(proposal.move.name);
    return isKept;
  }

  /** The region as it is now, if the move would improve on it. */
  private judge(proposal: Proposal, allowance: number, depth: Depth): Weighed | undefined {
    let after: Weighed | undefined;
    this.state.netlist.journal.attempt(() => {
      after = this.apply(proposal, depth);
      return false;
    });
    const nodes = this.settle(this.disturbed);
    if (!after) return undefined;
    const before = this.weigh(after.region, nodes);
    return after.cost - before.cost < allowance && after.cells - before.cells <= this.spareCells
      ? before
      : undefined;
  }

  private apply(proposal: Proposal, depth: Depth): Weighed | undefined {
    const firstNew = this.state.netlist.nodeCount as NodeId;
    const edited = this.edit(proposal, firstNew);
    this.disturbed = edited?.region ?? new Set();
    if (!edited) return undefined;

    const { region, unplaced } = edited;
    let nodes = this.settle(region);
    if (unplaced.length > 0) {
      for (const macro of unplaced) this.legaliser.moveToBestTile(macro);
      if (depth === 'legalised' && !this.legaliser.legaliseAll(unplaced, (node) => region.add(node)))
        return undefined;
      nodes = this.settle(region);
    }
    if (depth === 'legalised') this.noteDescent(region, firstNew, proposal.pivot);
    this.sortPinsOf(nodes, edited);
    return this.weigh(region, nodes);
  }

  /** Makes the move, and brings what it edited into cells. */
  private edit({ move, pivot, seed }: Proposal, firstNew: NodeId): Edited | undefined {
    const { state, costFunction } = this;
    const edits: Edits = { redefined: new Set(), reread: new Set() };
    const { redefined } = edits;
    state.netlist.edits = edits;
    const isEdited =
      move.edit({ state, costFunction, random: new Random(seed) }, pivot) && redefined.size > 0;
    const isNormal =
      isEdited && normalise(state, { edits, firstNew, keepsCopies: move.makesCopies ?? false });
    const packed = isNormal ? pack(state, redefined) : undefined;
    state.netlist.edits = undefined;
    this.weighedNodes += IDLE_WORK + redefined.size + (move.isGlobal ? GLOBAL_WORK * firstNew : 0);

    const unplaced = packed && keepSites(state, packed, pivot);
    if (!packed || !unplaced) return undefined;
    // Packing gives a LUT's pins to the carry beside it, whatever they carried.
    if (![...redefined].every((node) => state.keepsPinnedInputs(node))) return undefined;
    const region = new Set([
      ...redefined,
      ...[packed.singles, ...packed.chains, ...unplaced].flatMap(nodesOf),
    ]);
    return { redefined, region, unplaced };
  }

  /** A LUT that is rewritten anyway gets its best order of pins for nothing. */
  private sortPinsOf(nodes: readonly NodeId[], { redefined, unplaced }: Edited): void {
    const { state } = this;
    const besideCarry = new Set(
      unplaced.flat().flatMap(({ lut, carry }) => (carry === NO_NODE ? [] : [lut])),
    );
    for (const lut of nodes) {
      if (!redefined.has(lut) || besideCarry.has(lut) || state.isAsGiven(lut) || !hasFreePins(state, lut))
        continue;
      sortPins(state, lut);
      state.model.describe(lut);
    }
  }

  /** Brings the delays and path weights of a region up to date, after an edit or its undoing. Returns it sorted. */
  private settle(region: Set<NodeId>): NodeId[] {
    const { netlist, model, weights } = this.state;
    const nodes = sortRegion(netlist, region);
    for (const node of nodes) model.describe(node);
    weights.cover();
    const gates = nodes.filter((node) => netlist.isGate(node));
    for (const node of nodes) if (netlist.isRegister(node)) weights.adopt(node);
    for (const gate of gates) weights.arriveAt(gate);
    for (const gate of gates.reverse()) weights.departFrom(gate);
    this.weighedNodes += nodes.length / 2;
    return nodes;
  }

  private weigh(region: Set<NodeId>, sorted: readonly NodeId[]): Weighed {
    const cells = sorted.filter((node) => this.state.placement.role(node) === Role.Lut).length;
    return {
      region,
      cost: this.costFunction.costOf(sorted) + this.costFunction.costOfRemoved(region),
      cells,
    };
  }

  /** For the report's name map: new nodes descend from the pivot's cell, and what is left of the region inherits. */
  private noteDescent(region: Set<NodeId>, firstNew: NodeId, pivot: NodeId): void {
    const { netlist, lineage } = this.state;
    const origin = lineage.of(pivot).origin ?? netlist.annotation(pivot)?.cell;
    const exists = (node: NodeId): boolean => netlist.kind(node) !== Kind.Vacant;
    const heir = [pivot, ...region].find(exists);
    for (const node of region) {
      if (node >= firstNew) lineage.update(node, { origin });
      else if (!exists(node) && heir !== undefined && lineage.heirOf(node) === undefined)
        lineage.setHeir(node, heir);
    }
  }
}

function isSameSet(a: ReadonlySet<NodeId>, b: ReadonlySet<NodeId>): boolean {
  return a.size === b.size && [...a].every((node) => b.has(node));
}
