import { Aig, literalOf, mapped, ZERO } from '../../logic/aig/aig.ts';
import type { Literal } from '../../logic/aig/aig.ts';
import { CnfEncoder } from '../../logic/aig/cnf.ts';
import { reduce } from '../../logic/aig/reduce.ts';
import { copyFrame, freeLiterals, initialState, nextState } from '../../logic/aig/unroll.ts';
import type { SatAnswer, SatSolver } from '../../logic/sat/solver.ts';
import { STEPS_PER_ENCODED_NODE } from '../budget.ts';
import { Correspondence } from '../correspondence/correspond.ts';
import type { Engine, EngineContext, Stimulus } from '../engine.ts';
import type { Miter } from '../model/product.ts';

/** Bounds on the unrolling, which keep it within a few hundred megabytes. */
const MOST_NODES = 4e6;
const MOST_CYCLES = 1e5;
const SWEEPING_CONFLICTS = 100;
/** A cycle is tried as it is for about as long as a sweep would take. */
const NODES_PER_PLAIN_CONFLICT = 16;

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
      let answer = unrolling.solve(unrolling.size / NODES_PER_PLAIN_CONFLICT);
      if (answer === 'unknown') {
        unrolling.sweep();
        answer = unrolling.solve(Infinity);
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
  /** True where some target is, in the last cycle. */
  private failure = ZERO;
  private solver: SatSolver;
  private cnf: CnfEncoder;

  constructor(
    private readonly miter: Miter,
    private readonly context: EngineContext,
  ) {
    this.state = initialState(miter.aig);
    this.solver = context.newSolver();
    this.cnf = new CnfEncoder(this.frames, this.solver);
  }

  get size(): number {
    return this.frames.size;
  }

  addCycle(): void {
    const { frames } = this;
    const { aig, targets } = this.miter;
    this.context.budget.spend(2 * aig.size);
    const map = copyFrame(aig, frames, freeLiterals(frames, aig.inputs), this.state);
    this.failure = frames.any(targets.map((target) => mapped(map, target)));
    this.state = nextState(aig, map);
  }

  solve(conflicts: number): SatAnswer {
    if (this.failure === ZERO) return 'unsatisfiable';
    const { cnf } = this;
    const { budget } = this.context;
    const sizeBefore = cnf.size;
    const failure = cnf.encode(this.failure);
    budget.spend(STEPS_PER_ENCODED_NODE * (cnf.size - sizeBefore));
    return budget.solve(this.solver, cnf.size, [failure], conflicts);
  }

  /** SAT sweeping joins the two netlists wherever they agree, in whichever cycles retiming has put the signals. */
  sweep(): void {
    const classes = new Correspondence(
      this.frames,
      { depth: 0, conflicts: SWEEPING_CONFLICTS },
      this.context,
    ).run();
    const { aig, map } = reduce(this.frames, [...this.state, this.failure], classes?.merges);
    this.frames = aig;
    this.state = this.state.map((literal) => mapped(map, literal));
    this.failure = mapped(map, this.failure);
    this.solver.dispose();
    this.solver = this.context.newSolver();
    this.cnf = new CnfEncoder(aig, this.solver);
  }

  /** After `satisfiable`. An input that does not matter is 0. */
  stimulus(cycles: number): Stimulus {
    const variables = this.frames.inputs.map((input) => this.cnf.known(literalOf(input)));
    const model = Uint8Array.from(variables, (variable) =>
      variable !== 0 && this.solver.value(variable) ? 1 : 0,
    );
    const width = this.miter.aig.inputs.length;
    return Array.from({ length: cycles }, (_, cycle) => model.slice(cycle * width, (cycle + 1) * width));
  }

  dispose(): void {
    this.solver.dispose();
  }
}
