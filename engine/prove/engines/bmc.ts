import { Aig, mapped, ZERO } from '../../logic/aig/aig.ts';
import type { Literal } from '../../logic/aig/aig.ts';
import { reduce } from '../../logic/aig/reduce.ts';
import { copyFrame, freeLiterals, initialState, nextState } from '../../logic/aig/unroll.ts';
import type { SatAnswer } from '../../logic/sat/solver.ts';
import { Correspondence } from '../correspondence/correspond.ts';
import { Queries, QUICK_EFFORTS } from '../correspondence/queries.ts';
import type { Effort } from '../correspondence/queries.ts';
import type { Engine, EngineContext, Means, Stimulus } from '../engine.ts';
import type { Miter } from '../model/product.ts';

/** Bounds on the unrolling, which keep it within a few hundred megabytes. */
const MOST_NODES = 4e6;
const MOST_CYCLES = 1e5;
const SWEEPING = { quick: QUICK_EFFORTS.slice(0, 1), last: [] };
/** What a target gets before the cycles are swept, and after. */
const PLAIN: readonly Effort[] = [{ solver: 'circuit', conflicts: 100 }];
const SWEPT: readonly Effort[] = [...QUICK_EFFORTS, { solver: 'hard', conflicts: Infinity }];

/** Bounded model checking. It never proves, but the difference that it finds is the earliest. */
export const bmc: Engine = {
  name: 'bmc',
  attempt(problem, context) {
    const stimulus = findDifference(problem, MOST_CYCLES, context);
    return stimulus ? { kind: 'difference', stimulus } : { kind: 'nothing', isFinal: true };
  },
};

/** Looks for a difference in the first `cycleLimit` cycles, from the first that is not known to be safe. */
export function findDifference(
  miter: Miter,
  cycleLimit: number,
  context: EngineContext,
): Stimulus | undefined {
  const { progress } = context;
  const unrolling = new Unrolling(miter, context);
  try {
    for (let cycle = 0; progress.safeCycles < cycleLimit && unrolling.size < MOST_NODES; cycle++) {
      unrolling.addCycle();
      if (cycle < progress.safeCycles) continue;
      let answer = unrolling.solve(PLAIN);
      if (answer === 'unknown') {
        unrolling.sweep();
        answer = unrolling.solve(SWEPT);
      }
      if (answer === 'satisfiable') return unrolling.stimulus(cycle + 1);
      progress.safeCycles = cycle + 1;
    }
    return undefined;
  } finally {
    unrolling.dispose();
  }
}

/** The miter's runs from power-up, as one combinational graph. */
class Unrolling {
  private frames = new Aig();
  private state: Literal[];
  /** The targets of the last cycle that are not known to be 0. */
  private failures: Literal[] = [];
  private queries: Queries;

  constructor(
    private readonly miter: Miter,
    private readonly means: Means,
  ) {
    this.state = initialState(miter.aig);
    this.queries = new Queries(this.frames, means);
  }

  get size(): number {
    return this.frames.size;
  }

  addCycle(): void {
    const { frames } = this;
    const { aig, targets } = this.miter;
    this.means.budget.spend(4 * aig.size);
    const map = copyFrame(aig, frames, freeLiterals(frames, aig.inputs), this.state);
    this.failures = targets.map((target) => mapped(map, target)).filter((failure) => failure !== ZERO);
    this.state = nextState(aig, map);
  }

  /** Spends each effort in turn on all the targets that are left. The last must be enough for each. */
  solve(efforts: readonly Effort[]): SatAnswer {
    const { queries } = this;
    queries.valuation.extend();
    for (const effort of efforts) {
      const open: Literal[] = [];
      for (const [index, failure] of this.failures.entries()) {
        const answer = queries.decide(failure, [], effort);
        if (answer === 'satisfiable') return answer;
        if (answer === 'unsatisfiable') continue;
        open.push(failure);
        if (effort !== efforts.at(-1)) continue;
        this.failures = this.failures.slice(index);
        return answer;
      }
      this.failures = open;
    }
    return 'unsatisfiable';
  }

  /** SAT sweeping joins the two netlists wherever they agree, in whichever cycles retiming has put the signals. */
  sweep(): void {
    const options = { depth: 0, efforts: SWEEPING };
    const classes = new Correspondence(this.frames, options, this.means).run();
    const { aig, map } = reduce(this.frames, [...this.state, ...this.failures], classes?.merges);
    this.frames = aig;
    this.state = this.state.map((literal) => mapped(map, literal));
    this.failures = this.failures.map((literal) => mapped(map, literal));
    this.dispose();
    this.queries = new Queries(aig, this.means);
  }

  /** After `satisfiable`. An input that does not matter is 0. */
  stimulus(cycles: number): Stimulus {
    const model = Uint8Array.from(this.frames.inputs, (input) => this.queries.valuation.values[input]);
    const width = this.miter.aig.inputs.length;
    return Array.from({ length: cycles }, (_, cycle) => model.slice(cycle * width, (cycle + 1) * width));
  }

  dispose(): void {
    this.queries.dispose();
  }
}
