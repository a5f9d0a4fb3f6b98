import type { Delays } from '../../arch/delays.ts';
import { NO_SITE } from '../../arch/device.ts';
import type { Site } from '../../arch/device.ts';
import { gateTerm, sameTerm, termOf } from '../../logic/resynthesis/term.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind, NO_NODE, RegisterPin } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { DelayModel } from '../../place/delay-model.ts';
import { CELL_ROLES, Role } from '../../place/placement.ts';
import type { Placement } from '../../place/placement.ts';
import { TimingAnalyser } from '../../timing/analysis/analyser.ts';
import type { PathGroups } from '../../timing/analysis/path-groups.ts';
import { PathWeights } from '../../timing/analysis/path-weights.ts';
import { cloneLayout } from './layout.ts';
import type { Layout } from './layout.ts';
import type { Lineage } from './lineage.ts';
import type { Rules } from './rules.ts';

/** What stays the same throughout one closure. */
export interface ClosureProblem {
  input: Layout;
  groups: PathGroups;
  rules: Rules;
}

/** A working copy of a layout, with the analyses that follow its edits. */
export class DesignState implements Layout {
  readonly netlist: Netlist;
  readonly placement: Placement;
  readonly delays: Delays;
  readonly lineage: Lineage;
  readonly moves: Map<string, number>;
  readonly input: Layout;
  readonly rules: Rules;
  readonly model: DelayModel;
  readonly analyser: TimingAnalyser;
  readonly weights: PathWeights;

  constructor({ input, groups, rules }: ClosureProblem, from: Layout) {
    const copy = cloneLayout(from);
    ({ netlist: this.netlist, placement: this.placement, delays: this.delays } = copy);
    ({ lineage: this.lineage, moves: this.moves } = copy);
    this.input = input;
    this.rules = rules;
    this.model = new DelayModel(this.placement, this.delays);
    this.analyser = new TimingAnalyser(this.netlist, this.delays, groups);
    this.weights = new PathWeights(this.analyser);
  }

  isProtected(node: NodeId): boolean {
    return this.rules.protections.nodes.has(node);
  }

  /** Whether each of the node's connections that must keep its driver has done so. */
  keepsPinnedInputs(node: NodeId): boolean {
    const [now, given] = [this.netlist, this.input.netlist];
    if (node >= given.nodeCount) return true;
    return given
      .fanins(node)
      .every(
        (driver, pin) =>
          !this.rules.protections.edges.has(given.faninEdge(node, pin)) ||
          (pin < now.faninCount(node) && now.fanin(node, pin) === driver),
      );
  }

  /** True for a LUT, and for a gate that a move has just added and that will be one. */
  isLut(node: NodeId): boolean {
    if (!this.netlist.isGate(node)) return false;
    this.placement.cover();
    const role = this.placement.role(node);
    return role === Role.Lut || role === Role.Unplaced;
  }

  isCarry(node: NodeId): boolean {
    return this.placement.role(node) === Role.Carry;
  }

  /** Whether a node has the function and fanins that it has in the input. */
  isAsGiven(node: NodeId): boolean {
    const [now, given] = [this.netlist, this.input.netlist];
    if (node >= given.nodeCount || now.faninCount(node) !== given.faninCount(node)) return false;
    if (now.isGate(node) && now.functionOf(node) !== given.functionOf(node)) return false;
    for (let pin = 0; pin < now.faninCount(node); pin++)
      if (now.fanin(node, pin) !== given.fanin(node, pin)) return false;
    return true;
  }

  /** The same as a reviewer sees it: a reader is unchanged if its driver's cell has only gained or lost its register. */
  hasGivenLogic(node: NodeId): boolean {
    const [now, given] = [this.netlist, this.input.netlist];
    if (node >= given.nodeCount || now.faninCount(node) !== given.faninCount(node)) return false;
    let isSame = !now.isGate(node) || now.functionOf(node) === given.functionOf(node);
    for (let pin = 0; isSame && pin < now.faninCount(node); pin++)
      isSame = this.standsFor(now.fanin(node, pin), given.fanin(node, pin));
    return isSame || this.isPermuted(node);
  }

  /** True for a LUT that differs from the input only as far as its routes may make it. */
  private isPermuted(lut: NodeId): boolean {
    const [now, given] = [this.netlist, this.input.netlist];
    if (!this.placement.device.cell.routesChoosePins || this.placement.role(lut) !== Role.Lut) return false;
    const givenTerm = gateTerm(given, lut);
    const drivers = now
      .fanins(lut)
      .map((driver) => givenTerm.inputs.find((own) => this.standsFor(driver, own)) ?? driver);
    return sameTerm(termOf(now.functionOf(lut), drivers), givenTerm);
  }

  private standsFor(driver: NodeId, givenDriver: NodeId): boolean {
    return (
      driver === givenDriver ||
      holdsOutputOf(this.netlist, driver, givenDriver) ||
      holdsOutputOf(this.input.netlist, givenDriver, driver)
    );
  }

  /** True for the LUT of a cell of the input of which nothing is left. */
  isRemovedCell(lut: NodeId): boolean {
    const { netlist, input } = this;
    if (
      netlist.kind(lut) !== Kind.Vacant ||
      lut >= input.netlist.nodeCount ||
      input.placement.role(lut) !== Role.Lut
    )
      return false;
    return input.placement
      .cellAt(input.placement.siteOf(lut))
      .every((node) => netlist.kind(node) === Kind.Vacant);
  }

  homeOf(node: NodeId): Site {
    return node < this.input.netlist.nodeCount ? this.input.placement.siteOf(node) : NO_SITE;
  }

  /** An unplaced node in its own tile counts as at home, since it will most likely get its site back. */
  isAtHome(node: NodeId): boolean {
    const { placement, input } = this;
    const [site, home] = [placement.siteOf(node), this.homeOf(node)];
    if (site !== NO_SITE || home === NO_SITE) return site === home && home !== NO_SITE;
    return placement.x(node) === input.placement.x(node) && placement.y(node) === input.placement.y(node);
  }

  /** Whether the cell on a site may leave it. */
  isMovable(site: Site): boolean {
    const { placement, rules } = this;
    return !CELL_ROLES.some((role) => rules.sited.has(placement.occupant(site, role)));
  }

  /** Whether the cell on a site may stand there. Kept-out tiles hold only the cells that came with them. */
  isWelcome(site: Site): boolean {
    const { placement, rules } = this;
    const lut = placement.occupant(site, Role.Lut);
    if (lut === NO_NODE || this.homeOf(lut) === site) return true;
    return !rules.reservedSites.has(site) && rules.takesCells(placement.siteX(site), placement.siteY(site));
  }

  countMove(kind: string): void {
    this.moves.set(kind, (this.moves.get(kind) ?? 0) + 1);
  }
}

const holdsOutputOf = (netlist: Netlist, register: NodeId, lut: NodeId): boolean =>
  netlist.isRegister(register) && netlist.fanin(register, RegisterPin.Data) === lut;
