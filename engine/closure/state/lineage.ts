import type { Journal } from '../../netlist/journal.ts';
import type { NodeId } from '../../netlist/types.ts';

/**
 * How a node relates to the input design. Retiming and resynthesis in turn can leave two designs with no
 * signal in common, which no induction then proves equal. Closure keeps enough in common, for any prover:
 * each new register equals a signal of the input, or lies behind a gate that equals one of its registers.
 */
export interface Descent {
  /** Up to inversion, some signal of the input has this node's value in every cycle. */
  isMatched: boolean;
  /** It is matched, and it alone ties the registers behind it to the input. It must not be optimised away. */
  isAnchor: boolean;
  /** It is a node of the input, and still carries the same signal. */
  isIntact: boolean;
  /** The input's cell from which it came. */
  origin: string | undefined;
}

const AS_GIVEN: Descent = { isMatched: true, isAnchor: false, isIntact: true, origin: undefined };
const NEW: Descent = { isMatched: false, isAnchor: false, isIntact: false, origin: undefined };

export class Lineage {
  constructor(
    private readonly journal: Journal,
    private readonly inputNodeCount: number,
    private readonly descents = new Map<NodeId, Descent>(),
    /** For a removed node: one that took over its work. */
    private readonly heirs = new Map<NodeId, NodeId>(),
  ) {}

  of(node: NodeId): Descent {
    return this.descents.get(node) ?? (node < this.inputNodeCount ? AS_GIVEN : NEW);
  }

  update(node: NodeId, change: Partial<Descent>): void {
    this.write(this.descents, node, { ...this.of(node), ...change });
  }

  /** Notes that `node` carries the signal of `like`, perhaps inverted. */
  inherit(node: NodeId, like: NodeId): void {
    if (this.of(like).isMatched && !this.of(node).isMatched) this.update(node, { isMatched: true });
  }

  /** The same, where `node` takes the place of `like` altogether. */
  succeed(node: NodeId, like: NodeId): void {
    this.inherit(node, like);
    if (this.of(like).isAnchor) {
      this.update(like, { isAnchor: false });
      this.update(node, { isAnchor: true });
    }
    this.setHeir(like, node);
  }

  heirOf(node: NodeId): NodeId | undefined {
    return this.heirs.get(node);
  }

  setHeir(node: NodeId, heir: NodeId): void {
    this.write(this.heirs, node, heir);
  }

  cloneFor(journal: Journal): Lineage {
    return new Lineage(journal, this.inputNodeCount, new Map(this.descents), new Map(this.heirs));
  }

  private write<T>(map: Map<NodeId, T>, node: NodeId, value: T): void {
    const old = map.get(node);
    this.journal.record(() => (old === undefined ? map.delete(node) : map.set(node, old)));
    map.set(node, value);
  }
}
