import { Aig, literalOf } from '../../logic/aig/aig.ts';
import type { Literal } from '../../logic/aig/aig.ts';
import { CnfEncoder } from '../../logic/aig/cnf.ts';
import { WordSimulator } from '../../logic/aig/simulate.ts';
import { copyFrame, freeLiterals, initialState, nextState } from '../../logic/aig/unroll.ts';
import type { SatSolver } from '../../logic/sat/solver.ts';
import type { EngineContext } from '../engine.ts';

const STEPS_PER_ENCODED_NODE = 100;

/** Cycles of a circuit in a row, with one solver for all questions about them. */
export class Unrolling {
  readonly frames = new Aig();
  /** By cycle, and then by node of the circuit. */
  readonly maps: Int32Array[] = [];
  private state: Literal[];
  private readonly solver: SatSolver;
  private readonly cnf: CnfEncoder;

  constructor(
    private readonly aig: Aig,
    start: 'initial' | 'free',
    private readonly context: EngineContext,
  ) {
    this.state = start === 'free' ? freeLiterals(this.frames, aig.registers) : initialState(aig);
    this.solver = context.newSolver('many-easy');
    this.cnf = new CnfEncoder(this.frames, this.solver);
  }

  extendTo(cycles: number): void {
    const { aig, frames, maps } = this;
    while (maps.length < cycles) {
      this.context.budget.spend(2 * aig.size);
      const map = copyFrame(aig, frames, freeLiterals(frames, aig.inputs), this.state);
      maps.push(map);
      this.state = nextState(aig, map);
    }
  }

  /** Holds for every later question. */
  require(literal: Literal): void {
    this.solver.addClause([this.cnf.encode(literal)]);
  }

  /** Values of `frames`, alike in every bit, under which one of `options` and all of `conditions` are true. */
  satisfy(options: readonly Literal[], conditions: readonly Literal[] = []): WordSimulator | undefined {
    const { solver, cnf, frames } = this;
    const { budget } = this.context;
    const sizeBefore = cnf.size;
    const activation = solver.newVariable();
    solver.addClause([-activation, ...options.map((option) => cnf.encode(option))]);
    // As thousands of assumptions, the conditions would be decided anew after every conflict.
    for (const condition of conditions) solver.addClause([-activation, cnf.encode(condition)]);
    const added = cnf.size - sizeBefore + options.length + conditions.length;
    budget.spend(STEPS_PER_ENCODED_NODE * added + frames.size);
    let model: WordSimulator | undefined;
    if (budget.solve(solver, cnf.size, [activation]) === 'satisfiable') {
      model = new WordSimulator(frames);
      for (const input of frames.inputs) {
        const variable = cnf.known(literalOf(input));
        model.words[input] = variable !== 0 && solver.value(variable) ? -1 : 0;
      }
      model.settle();
    }
    solver.addClause([-activation]);
    return model;
  }

  dispose(): void {
    this.solver.dispose();
  }
}

/** Frees the solver however `work` ends. */
export function withUnrolling<T>(
  aig: Aig,
  start: 'initial' | 'free',
  context: EngineContext,
  work: (unrolling: Unrolling) => T,
): T {
  const unrolling = new Unrolling(aig, start, context);
  try {
    return work(unrolling);
  } finally {
    unrolling.dispose();
  }
}
