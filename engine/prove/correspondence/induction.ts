import { Aig, nodeOf, not } from '../../logic/aig/aig.ts';
import type { Literal } from '../../logic/aig/aig.ts';
import { copyFrame, freeLiterals, initialState, nextState } from '../../logic/aig/unroll.ts';
import type { MergeListener } from '../../logic/aig/unroll.ts';
import type { SatAnswer } from '../../logic/sat/solver.ts';
import { appendTo } from '../../support/arrays.ts';
import type { Means } from '../engine.ts';
import type { Classes } from './classes.ts';
import { copyFirstFrame } from './first-frame.ts';
import { Queries } from './queries.ts';
import type { Effort } from './queries.ts';
import type { Refiner } from './refiner.ts';

/** Where the frames start: at power-up for a base case, or in any state for the step. */
export type Start = 'initial' | 'free';

/** A round ends early when this share of the candidates has gone, as its frames are then out of date. */
const STALE_SHARE = 0.05;
const MOST_GROWTH = 8;

export interface InductionOptions {
  start: Start;
  depth: number;
  /** What a pair gets in turn before it is dropped. The last ones wait until every pair has had the others. */
  efforts: { quick: readonly Effort[]; last: readonly Effort[] };
  /**
   * If given, logic that is the same in both netlists gets only the first effort: it joins by hashing, whatever else
   * it may equal. This marks the nodes that both netlists read. Twins are found by their goals.
   */
  isShared?: Uint8Array;
}

interface Goal {
  node: number;
  /** The leader that the node had when the frames were built. */
  leader: Literal;
  /** True where the two differ. */
  failure: Literal;
}

/**
 * Refines classes until they hold in the cycle after `depth` cycles in which they held (van Eijk, DATE 1998).
 *
 * Each round unrolls the circuit with every class merged, in the last frame too. Hashing then closes most pairs,
 * and each pair cuts short the cones of later ones (Huang, Tang and Ding, "Sequential Equivalence Checking Using
 * Cuts"). All rounds build into one graph, so a goal that a split has not touched keeps its literal and its proof.
 */
export class Induction {
  private readonly frames = new Aig();
  private readonly queries: Queries;
  private readonly inputs: Literal[][];
  private readonly startState: Literal[];
  /** By the literal of a failure that is impossible: the hypotheses that the proof needs. */
  private readonly proofs = new Map<Literal, Literal[]>();
  /** By the literal of a failure: the efforts that were not enough for it. */
  private readonly givenUp = new Map<Literal, Effort[]>();
  /** By register: the literal that it had in the first frame of the last round. */
  private firstState: Literal[];
  private lastState: Literal[] = [];

  constructor(
    private readonly aig: Aig,
    private readonly classes: Classes,
    private readonly refiner: Refiner,
    private readonly context: Means,
    private readonly options: InductionOptions,
  ) {
    this.queries = new Queries(this.frames, context);
    this.inputs = Array.from({ length: options.depth + 1 }, () => freeLiterals(this.frames, aig.inputs));
    this.startState = options.start === 'free' ? freeLiterals(this.frames, aig.registers) : initialState(aig);
    // All zeros is the start of a real run, in which the classes hold once their base case does.
    this.firstState = initialState(aig);
  }

  /** True once the graph is mostly what earlier rounds have left, so that a new start would be cheaper. */
  get isBloated(): boolean {
    return this.frames.size > MOST_GROWTH * (this.options.depth + 1) * this.aig.size;
  }

  dispose(): void {
    this.queries.dispose();
  }

  /**
   * Returns true if the round split nothing, so that the classes are proved. Any split means another round, so the
   * goals that are likely to hold wait until none of the others fails, and the hard ones wait for those.
   */
  round(): boolean {
    const { classes } = this;
    const { quick, last } = this.options.efforts;
    const goals = this.unroll();
    const hasHeld = ({ node, leader }: Goal): boolean => classes.heldWith[node] === leader;
    const countBefore = classes.count;
    let hard: Goal[] | undefined = [];
    for (const batch of [goals.filter((goal) => !hasHeld(goal)), goals.filter(hasHeld)]) {
      let open: Goal[] | undefined = batch;
      for (const effort of quick) {
        open = this.tryGoals(open, effort);
        if (open) classes.isolate(this.sharedAmong(open));
        if (!open || classes.count < countBefore) return false;
      }
      hard = hard.concat(open);
    }
    for (const effort of last) hard &&= this.tryGoals(hard, effort);
    if (hard) classes.isolate(hard.map(({ node }) => node));
    return hard?.length === 0;
  }

  private sharedAmong(goals: readonly Goal[]): number[] {
    const { isShared } = this.options;
    if (!isShared) return [];
    const nodesByFailure = new Map<Literal, number[]>();
    for (const { failure, node } of goals) appendTo(nodesByFailure, failure, node);
    return [...nodesByFailure.values()].filter((nodes) => nodes.length > 1 || isShared[nodes[0]]).flat();
  }

  /** Returns the goals that need more effort, or undefined if some goal has failed. */
  private tryGoals(goals: readonly Goal[], effort: Effort): Goal[] | undefined {
    const { classes, queries, refiner } = this;
    const { valuation } = queries;
    const staleBelow = classes.count * (1 - STALE_SHARE);
    const open: Goal[] = [];
    let hasFailed = false;
    for (const goal of goals) {
      if (classes.count < staleBelow) break;
      if (classes.merges[goal.node] !== goal.leader) continue;
      // The last model may refute this goal too, and is with the refiner already.
      if (hasFailed && valuation.holds(goal.failure)) continue;
      const answer = this.decide(goal.failure, effort);
      if (answer === 'unknown') open.push(goal);
      if (answer === 'satisfiable') {
        hasFailed = true;
        refiner.sample(valuation, this.lastState, this.inputs[this.options.depth]);
      } else if (answer === 'unsatisfiable' && this.options.start === 'free')
        classes.heldWith[goal.node] = goal.leader;
    }
    refiner.flush();
    return hasFailed ? undefined : open;
  }

  private decide(failure: Literal, effort: Effort): SatAnswer {
    const { queries, proofs, givenUp } = this;
    const needed = proofs.get(failure);
    if (needed?.every((hypothesis) => queries.assumes(hypothesis))) return 'unsatisfiable';
    if (queries.valuation.holds(failure)) return 'satisfiable';
    if (givenUp.get(failure)?.includes(effort)) return 'unknown';
    const answer = queries.decide(failure, needed ?? [], effort);
    if (answer === 'unsatisfiable') proofs.set(failure, queries.used);
    if (answer === 'unknown') appendTo(givenUp, failure, effort);
    return answer;
  }

  private unroll(): Goal[] {
    const { aig, frames, classes, queries } = this;
    const { start, depth } = this.options;
    const { merges } = classes;
    const hypotheses: Literal[] = [];
    const goals: Goal[] = [];
    // From power-up, the earlier cycles are proved already and need no assuming.
    const assume: MergeListener = (_, own, replacement) => {
      if (start === 'free' && own !== replacement) hypotheses.push(not(frames.xor(own, replacement)));
    };
    let state = this.startState;
    for (let cycle = 0; cycle < depth; cycle++) {
      const isFree = start === 'free' && cycle === 0;
      const map = isFree
        ? this.firstFrame(assume)
        : copyFrame(aig, frames, this.inputs[cycle], state, merges, assume);
      state = nextState(aig, map);
    }
    copyFrame(aig, frames, this.inputs[depth], state, merges, (node, own, replacement) => {
      if (own !== replacement)
        goals.push({ node, leader: merges[node], failure: frames.xor(own, replacement) });
    });
    this.lastState = state;
    queries.assume(hypotheses);
    queries.valuation.focus([hypotheses, this.firstState, state, goals.map((goal) => goal.failure)]);
    this.context.budget.spend(2 * (depth + 1) * aig.size + frames.size);
    return goals;
  }

  /** A register that has become free since the last round keeps the value that it had. */
  private firstFrame(assume: MergeListener): Int32Array {
    const { aig, startState } = this;
    const { valuation } = this.queries;
    const values = this.firstState.map((literal) => valuation.holds(literal));
    values.forEach((value, index) => valuation.preset(nodeOf(startState[index]), value));
    const map = copyFirstFrame(aig, this.frames, this.inputs[0], startState, this.classes.merges, assume);
    this.firstState = aig.registers.map((register) => map[register]);
    return map;
  }
}
