import { tabulate } from '../../logic/resynthesis/cone.ts';
import { decompose, LUT_SIZE, plannedLuts } from '../../logic/resynthesis/decompose.ts';
import type { ExistingSignal, PlannedLut, Signal } from '../../logic/resynthesis/decompose.ts';
import {
  ascending,
  complement,
  gateTerm,
  invertInput,
  sameTerm,
  termOf,
} from '../../logic/resynthesis/term.ts';
import type { Term } from '../../logic/resynthesis/term.ts';
import type { LogicFunction } from '../../netlist/logic-function.ts';
import { declareDerived } from '../../netlist/naming.ts';
import type { NodeId } from '../../netlist/types.ts';
import { feedsRegister } from '../../place/delay-model.ts';
import { Role } from '../../place/placement.ts';
import { present } from '../../support/errors.ts';
import { Sampler } from '../../support/sampler.ts';
import type { DesignState } from '../state/design-state.ts';
import { lutsOver } from '../state/twins.ts';
import { latenessAt } from './lateness.ts';
import type { MoveContext } from './move.ts';

/** Decomposition takes time exponential in this. */
const MAX_LEAVES = 8;
const MAX_EXPANSIONS = 4;

export interface Resynthesis {
  /** The LUT that is to keep its signal. */
  root: NodeId;
  /** The gate or register from which paths go on as they will from the root. The root itself, unless it was retimed. */
  reader?: NodeId;
  /** New gates that must be part of the cone, as they have no place or timing of their own. */
  including?: readonly NodeId[];
  /** How many of the latest gates before the root join the cone. By default a few, at random. */
  expansions?: number;
}

/** Rebuilds a small cone so that its late signals pass fewer levels. Returns false if it stays as it is. */
export function resynthesise(context: MoveContext, request: Resynthesis): boolean {
  return new Resynthesiser(context, request).run();
}

class Resynthesiser {
  private readonly state: DesignState;
  private readonly root: NodeId;
  private readonly cone = new Set<NodeId>();
  private leaves: readonly NodeId[];

  constructor(
    private readonly context: MoveContext,
    private readonly request: Resynthesis,
  ) {
    this.state = context.state;
    this.root = request.root;
    this.leaves = gateTerm(this.state.netlist, this.root).inputs;
  }

  run(): boolean {
    const { state, context, root } = this;
    this.growCone();
    const inputs = this.leaves.map((leaf) => this.existing(leaf));
    const prices = {
      levelFactor: state.weights.factor(state.model.levelPs),
      lutPrice: context.costFunction.prices.cell + context.costFunction.prices.touch,
      findExisting: (over: ExistingSignal[], fn: LogicFunction) => this.findExisting(over, fn),
    };
    const plan = decompose(inputs, tabulate(state.netlist, root, this.leaves), prices, Infinity);
    return plan !== undefined && this.build(plan);
  }

  private growCone(): void {
    const { random } = this.context;
    const { including = [], expansions = 1 + random.below(1 + random.below(MAX_EXPANSIONS)) } = this.request;
    for (const gate of including) if (this.leaves.includes(gate)) this.expand(gate, MAX_LEAVES);
    const maxLeaves = MAX_LEAVES - random.below(2);
    for (let step = 0; step < expansions; step++) {
      const open = this.leaves.filter((leaf) => this.isExpandable(leaf));
      const leaf = new Sampler(open, (node) => this.latenessOf(node) + Number.MIN_VALUE).draw(random);
      if (leaf !== undefined) this.expand(leaf, maxLeaves);
    }
    // A gate that brings no new leaf makes the cone no harder, and may then not be needed any more.
    for (let isGrowing = true; isGrowing;) {
      isGrowing = this.leaves.some(
        (leaf) =>
          this.state.isLut(leaf) &&
          this.isExpandable(leaf) &&
          this.expand(leaf, Math.max(this.leaves.length, LUT_SIZE)),
      );
    }
  }

  private isExpandable(leaf: NodeId): boolean {
    const { state } = this;
    if (!(state.isLut(leaf) || state.isCarry(leaf)) || state.isProtected(leaf)) return false;
    const isOnlyReadHere = state.netlist.fanoutCount(leaf) === 1;
    if (isOnlyReadHere) return !state.lineage.of(leaf).isAnchor;
    // A carry can have just one LUT for a reader.
    return state.isCarry(leaf) || !state.netlist.fanins(leaf).some((fanin) => state.isCarry(fanin));
  }

  private expand(leaf: NodeId, maxLeaves: number): boolean {
    const inputs = gateTerm(this.state.netlist, leaf).inputs.filter((input) => !this.cone.has(input));
    const leaves = new Set([...this.leaves, ...inputs]);
    leaves.delete(leaf);
    if (leaves.size > maxLeaves) return false;
    this.cone.add(leaf);
    this.leaves = [...leaves].sort(ascending);
    return true;
  }

  private latenessOf(node: NodeId): number {
    return latenessAt(this.context, node, this.root, this.request.reader);
  }

  private existing(node: NodeId, isInverted = false): ExistingSignal {
    return { node, isInverted, lateness: this.latenessOf(node) };
  }

  private findExisting(inputs: ExistingSignal[], fn: LogicFunction): ExistingSignal | undefined {
    const { netlist } = this.state;
    const wanted = termOver(inputs, fn);
    for (const [lut, term] of lutsOver(this.state, wanted)) {
      const isOwn = lut === this.root || (this.cone.has(lut) && netlist.fanoutCount(lut) === 1);
      if (isOwn || feedsRegister(netlist, lut) || this.state.placement.role(lut) !== Role.Lut) continue;
      if (term.fn === wanted.fn || term.fn === complement(wanted.fn))
        return this.existing(lut, term.fn !== wanted.fn);
    }
    return undefined;
  }

  /** A planned LUT that the cone has already is kept, so that as little as possible changes. */
  private build(plan: PlannedLut): boolean {
    const { state, root } = this;
    const { netlist } = state;
    const built = new Map<Signal, ExistingSignal>();
    for (const lut of plannedLuts(plan)) {
      const inputs = lut.inputs.map((input) =>
        'node' in input ? input : present(built.get(input), 'a planned input'),
      );
      const term = termOver(inputs, lut.fn);
      if (lut === plan) {
        if (sameTerm(term, gateTerm(netlist, root))) return false;
        netlist.defineGate(root, term.fn, term.inputs);
        continue;
      }
      const kept = lutsOver(state, term).find(
        ([gate, { fn }]) => this.cone.has(gate) && (fn === term.fn || fn === complement(term.fn)),
      );
      const node =
        kept?.[0] ?? netlist.defineGate(declareDerived(netlist, root, 'part'), term.fn, term.inputs);
      built.set(lut, { node, isInverted: kept !== undefined && kept[1].fn !== term.fn, lateness: 0 });
    }
    return true;
  }
}

function termOver(inputs: readonly ExistingSignal[], fn: LogicFunction): Term {
  const absorbed = inputs.reduce((own, { isInverted }, i) => (isInverted ? invertInput(own, i) : own), fn);
  return termOf(
    absorbed,
    inputs.map(({ node }) => node),
  );
}
