import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { Random } from '../../support/random.ts';
import { Sampler } from '../../support/sampler.ts';
import type { DesignState } from '../state/design-state.ts';

/** Weights span many orders of magnitude. This power of them gives the nearly critical nodes a chance too. */
const FLATTENING = 0.4;

/** Draws the nodes at which the search tries its next moves. It is made anew for each step. */
export class Pivots {
  private readonly byWeight: Sampler<NodeId>;

  constructor(
    private readonly state: DesignState,
    private readonly touchedLuts: readonly NodeId[],
    private readonly random: Random,
    /** The paths through an untouched cell must weigh this much to pay for touching it. */
    private readonly leastWeight: number,
  ) {
    const { netlist, analyser } = state;
    const registers = analyser.terminals.filter((node) => netlist.isRegister(node));
    this.byWeight = new Sampler(
      [...analyser.order, ...registers],
      (node) => this.weightOf(node) ** FLATTENING,
    );
  }

  critical(): NodeId | undefined {
    const node = this.ifLogic(this.byWeight.draw(this.random));
    return node !== undefined && (this.weightOf(node) >= this.leastWeight || !this.isUntouched(node))
      ? node
      : undefined;
  }

  /** The LUT or the register of a cell that differs from the input. */
  touched(): NodeId | undefined {
    if (this.touchedLuts.length === 0) return undefined;
    const { placement } = this.state;
    const lut = this.random.pick(this.touchedLuts);
    const register = placement.mateOf(lut, Role.Register);
    return this.ifLogic(register !== NO_NODE && this.random.below(2) === 0 ? register : lut);
  }

  any(): NodeId | undefined {
    return this.ifLogic(this.random.below(this.state.netlist.nodeCount) as NodeId);
  }

  private weightOf(node: NodeId): number {
    const { netlist, weights } = this.state;
    return weights.leaving(node) + (netlist.isGate(node) ? 0 : weights.entering(node));
  }

  private isUntouched(node: NodeId): boolean {
    const lut = this.state.placement.mateOf(node, Role.Lut);
    return lut === NO_NODE || (this.state.isAtHome(lut) && this.state.hasGivenLogic(lut));
  }

  /** A move earlier in the step may have removed the node. */
  private ifLogic(node: NodeId | undefined): NodeId | undefined {
    const { netlist } = this.state;
    return node !== undefined && (netlist.isGate(node) || netlist.isRegister(node)) ? node : undefined;
  }
}
