// Bradley, "SAT-Based Model Checking without Unrolling", in the form of Eén, Mishchenko and Brayton,
// "Efficient Implementation of Property Directed Reachability".
import FlatQueue from 'flatqueue';
import { nodeOf, not } from '../../logic/aig/aig.ts';
import type { Engine, EngineContext, Finding, Stimulus } from '../engine.ts';
import { lemmaOver, zeroEqualities } from '../problem.ts';
import type { Problem } from '../problem.ts';
import { Frames, holdsAtPowerUp } from './pdr-frames.ts';
import type { Cube, Predecessor } from './pdr-frames.ts';

/** IC3, or property-directed reachability. Complete: given the time, it proves or refutes any problem. */
export const pdr: Engine = {
  name: 'pdr',
  attempt(problem, context) {
    const frames = context.resume('frames', () => new Frames(problem.aig, context));
    try {
      return new Reachability(problem, frames, context).decide();
    } finally {
      frames.dispose();
    }
  },
};

/** States that lead to a difference, and so must be shown to lie outside frame `level`. */
interface ProofObligation extends Predecessor {
  level: number;
  successor?: ProofObligation;
}

/** Among obligations of one level the latest comes first, which keeps the search on one path. */
const AGE_WEIGHT = 2 ** -32;

class Reachability {
  /** By literal: how many blocked cubes have needed it. */
  private readonly activity: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly frames: Frames,
    private readonly context: EngineContext,
  ) {
    this.activity = new Float64Array(2 * problem.aig.size);
  }

  decide(): Finding {
    const { problem, frames } = this;
    const { progress } = this.context;
    for (const targets = new Set(problem.targets); ;) {
      for (const target of targets) {
        while (frames.allows(frames.top, target)) {
          const start = this.block({ ...frames.predecessor(), level: frames.top });
          if (start) return { kind: 'difference', stimulus: this.stimulusFrom(start) };
        }
      }
      progress.safeCycles = Math.max(progress.safeCycles, frames.top + 1);
      frames.blocked.push([]);
      const invariant = this.propagate();
      if (!invariant) continue;
      const equalities = zeroEqualities(problem.targets);
      const clauses = invariant.map((cube) => cube.map(not));
      const lemma = lemmaOver(problem, problem.aig, { method: 'pdr', depth: 1, equalities, clauses });
      return { kind: 'lemmas', lemmas: [lemma] };
    }
  }

  /** Searches backward from `first`. Returns an obligation that holds at power-up, if it comes to one. */
  private block(first: ProofObligation): ProofObligation | undefined {
    const { frames } = this;
    const queue = new FlatQueue<ProofObligation>();
    let age = 0;
    const schedule = (obligation: ProofObligation): void => {
      if (obligation.level <= frames.top) queue.push(obligation, obligation.level - AGE_WEIGHT * age++);
    };
    for (let obligation: ProofObligation | undefined = first; obligation; obligation = queue.pop()) {
      const { cube, level } = obligation;
      if (holdsAtPowerUp(cube)) return obligation;
      if (frames.excludes(level, cube)) continue;
      const part = frames.inductivePart(level, cube);
      if (part) schedule({ ...obligation, level: this.learn(level, part) + 1 });
      else {
        schedule(obligation);
        schedule({ ...frames.predecessor(), level: level - 1, successor: obligation });
      }
    }
    return undefined;
  }

  /** Blocks as wide a cube as it can, in as late a frame as it can, and returns that frame. */
  private learn(level: number, inductive: Cube): number {
    const { frames, activity } = this;
    let cube = inductive;
    for (const literal of inductive.toSorted((a, b) => activity[a] - activity[b])) {
      const wider = cube.filter((other) => other !== literal);
      if (wider.length < cube.length && !holdsAtPowerUp(wider))
        cube = frames.inductivePart(level, wider) ?? cube;
    }
    for (let part; level < frames.top && (part = frames.inductivePart(level + 1, cube)); level++) cube = part;
    for (const literal of cube) activity[literal]++;
    frames.block(level, cube);
    return level;
  }

  /** Moves each cube to a later frame if it can. Two frames that become equal are an inductive invariant. */
  private propagate(): Cube[] | undefined {
    const { frames } = this;
    for (let level = 1; level < frames.top; level++) {
      for (const cube of [...frames.blocked[level]]) {
        const part = frames.inductivePart(level + 1, cube);
        if (part) frames.block(level + 1, part, part.length < cube.length ? 1 : level + 1);
      }
      if (frames.blocked[level].length === 0) return frames.blocked.slice(level + 1).flat();
    }
    return undefined;
  }

  private stimulusFrom(start: ProofObligation): Stimulus {
    const { aig } = this.problem;
    const stimulus: Stimulus = [];
    for (let step: ProofObligation | undefined = start; step; step = step.successor) {
      const values = new Uint8Array(aig.inputs.length);
      for (const literal of step.inputs) values[aig.indexOf(nodeOf(literal))] = not(literal) & 1;
      stimulus.push(values);
    }
    return stimulus;
  }
}
