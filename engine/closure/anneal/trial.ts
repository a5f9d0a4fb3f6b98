import type { Edits } from '../../netlist/netlist.ts';
import { Kind, NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import { Random } from '../../support/random.ts';
import type { Draft } from '../state/design-state.ts';
import type { Move } from '../moves/move.ts';
import type { Objective } from './cost-function.ts';
import { nodesOf } from '../pack/cells.ts';
import type { Unit } from '../pack/cells.ts';
import { normalise } from '../pack/normalise.ts';
import { pack } from '../pack/pack.ts';
import { reseat } from '../pack/keep-sites.ts';
import { hasFreePins, sortPins } from '../pack/pins.ts';
import { sortRegion } from '../state/region.ts';
import { Seater } from './legalise.ts';

/** One application of a move. The same seed makes the same edit again. */
export interface Proposal {
  move: Move;
  subject: NodeId;
  seed: number;
}

/** Whether the cells that need a site are given one. */
type Depth = 'hovering' | 'seated';

interface Edited {
  redefined: Set<NodeId>;
  /** Every node that the move reached, removed ones too, with the rest of its cell. */
  region: Set<NodeId>;
  homeless: Unit[];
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
 * Judges moves. Most are poor, so each is first applied with its new cells hovering where they would like
 * to be, and only a promising one is given real sites. Both times it is undone, to weigh the same region as it was.
 */
export class Trials {
  private weighedNodes = 0;
  private readonly seater: Seater;
  /** The nodes whose delays and weights the last application overwrote. */
  private disturbed = new Set<NodeId>();

  constructor(
    private readonly draft: Draft,
    private readonly objective: Objective,
    /** How many cells may still be added. Kept moves use it up, or give some back. */
    private spareCells: number,
  ) {
    this.seater = new Seater(draft, objective);
  }

  get work(): number {
    return this.weighedNodes + this.seater.work;
  }

  /** Keeps the move if it costs less than `allowance`. The path weights are then stale. */
  attempt(proposal: Proposal, allowance: number): boolean {
    const before = this.judge(proposal, allowance, 'hovering') && this.judge(proposal, allowance, 'seated');
    if (!before) return false;
    const isKept = this.draft.netlist.journal.attempt(() => {
      const after = this.apply(proposal, 'seated');
      // The order of fanouts changes with each undo, so once in a while the edit is not the one that was judged.
      if (!after || !isSameSet(after.region, before.region) || after.cells - before.cells > this.spareCells)
        return false;
      this.spareCells -= after.cells - before.cells;
      return true;
    });
    if (isKept) this.draft.countMove(proposal.move.name);
    else this.settle(this.disturbed);
    return isKept;
  }

  /** The region as it is now, if the move would improve on it. */
  private judge(proposal: Proposal, allowance: number, depth: Depth): Weighed | undefined {
    let after: Weighed | undefined;
    this.draft.netlist.journal.attempt(() => {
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
    const firstNew = this.draft.netlist.nodeCount as NodeId;
    const edited = this.edit(proposal, firstNew);
    this.disturbed = edited?.region ?? new Set();
    if (!edited) return undefined;

    const { region, homeless } = edited;
    let nodes = this.settle(region);
    if (homeless.length > 0) {
      for (const unit of homeless) this.seater.hoverAtBest(unit);
      if (depth === 'seated' && !this.seater.seatAll(homeless, (node) => region.add(node))) return undefined;
      nodes = this.settle(region);
    }
    if (depth === 'seated') this.noteDescent(region, firstNew, proposal.subject);
    this.sortPinsOf(nodes, edited);
    return this.weigh(region, nodes);
  }

  /** Makes the move, and brings what it edited into cells. */
  private edit({ move, subject, seed }: Proposal, firstNew: NodeId): Edited | undefined {
    const { draft, objective } = this;
    const edits: Edits = { redefined: new Set(), reread: new Set() };
    const { redefined } = edits;
    draft.netlist.edits = edits;
    const isEdited = move.edit({ draft, objective, random: new Random(seed) }, subject) && redefined.size > 0;
    const isNormal =
      isEdited && normalise(draft, { edits, firstNew, keepsCopies: move.makesCopies ?? false });
    const packed = isNormal ? pack(draft, redefined) : undefined;
    draft.netlist.edits = undefined;
    this.weighedNodes += IDLE_WORK + redefined.size + (move.isGlobal ? GLOBAL_WORK * firstNew : 0);

    const homeless = packed && reseat(draft, packed, subject);
    if (!packed || !homeless) return undefined;
    const region = new Set([
      ...redefined,
      ...[packed.singles, ...packed.chains, ...homeless].flatMap(nodesOf),
    ]);
    return { redefined, region, homeless };
  }

  /** A LUT that is rewritten anyway gets its best order of pins for nothing. */
  private sortPinsOf(nodes: readonly NodeId[], { redefined, homeless }: Edited): void {
    const { draft } = this;
    const besideCarry = new Set(
      homeless.flat().flatMap(({ lut, carry }) => (carry === NO_NODE ? [] : [lut])),
    );
    for (const lut of nodes) {
      if (!redefined.has(lut) || besideCarry.has(lut) || draft.isAsGiven(lut) || !hasFreePins(draft, lut))
        continue;
      sortPins(draft, lut);
      draft.model.describe(lut);
    }
  }

  /** Brings the delays and path weights of a region up to date, after an edit or its undoing. Returns it sorted. */
  private settle(region: Set<NodeId>): NodeId[] {
    const { netlist, model, weights } = this.draft;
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
    const cells = sorted.filter((node) => this.draft.placement.role(node) === Role.Lut).length;
    return { region, cost: this.objective.costOf(sorted), cells };
  }

  /** For the report's name map: new nodes descend from the subject's cell, and what is left of the region inherits. */
  private noteDescent(region: Set<NodeId>, firstNew: NodeId, subject: NodeId): void {
    const { netlist, lineage } = this.draft;
    const origin = lineage.of(subject).origin ?? netlist.annotation(subject)?.cell;
    const exists = (node: NodeId): boolean => netlist.kind(node) !== Kind.Vacant;
    const heir = [subject, ...region].find(exists);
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
