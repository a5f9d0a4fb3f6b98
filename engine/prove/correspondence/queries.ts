import { literalOf, nodeOf } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import { isRefutedByBdd } from '../../logic/aig/bdd/refute.ts';
import { CnfEncoder, justification } from '../../logic/aig/cnf.ts';
import { CircuitSolver } from '../../logic/sat/circuit/solver.ts';
import type { DerivationListener } from '../../logic/sat/derivation.ts';
import type { SatAnswer, SatSolver, Workload } from '../../logic/sat/solver.ts';
import { withRoom } from '../../support/arrays.ts';
import { STEPS_PER_ENCODED_NODE } from '../budget.ts';
import { MOST_BDD_STEPS } from '../certificate/discharge.ts';
import type { Means } from '../engine.ts';
import { Valuation } from './valuation.ts';

const QUERIES_PER_SOLVER = 200;
const BDD_STEPS_PER_CONFLICT = 500;
const STEPS_PER_BDD_STEP = 10;

interface ClausalSolver {
  solver: SatSolver;
  cnf: CnfEncoder;
  queries: number;
}

/** Whether a query goes to the circuit solver, a BDD or CaDiCaL, and how many conflicts' work it may take there. */
export interface Effort {
  solver: 'circuit' | 'bdd' | Workload;
  conflicts: number;
}

/** What to try in turn on a query before CaDiCaL is worth its cost. */
export const QUICK_EFFORTS: readonly Effort[] = [
  { solver: 'circuit', conflicts: 200 },
  { solver: 'bdd', conflicts: 500 },
  { solver: 'circuit', conflicts: 1000 },
];

/**
 * Decides whether a literal can be true while a large set of hypotheses holds.
 *
 * The valuation satisfies every hypothesis between queries. A query starts with none of them, lays its model
 * over the valuation, and takes up only those that this breaks. So it stays as local as the change is.
 */
export class Queries {
  readonly valuation: Valuation;
  /** After "unsatisfiable": hypotheses that are enough for it. */
  used: Literal[] = [];
  private readonly circuitSolver: CircuitSolver;
  private cadical: ClausalSolver | undefined;
  /** By literal. */
  private isHypothesis = new Uint8Array(0);

  constructor(
    private readonly frames: Aig,
    private readonly context: Means,
    listener?: DerivationListener,
  ) {
    this.valuation = new Valuation(frames);
    this.circuitSolver = new CircuitSolver(frames, listener);
  }

  /** The valuation must satisfy `hypotheses`. */
  assume(hypotheses: readonly Literal[]): void {
    this.isHypothesis = withRoom(this.isHypothesis, literalOf(this.frames.size)).fill(0);
    for (const hypothesis of hypotheses) this.isHypothesis[hypothesis] = 1;
  }

  assumes(literal: Literal): boolean {
    return this.isHypothesis[literal] === 1;
  }

  /** After "satisfiable", the valuation is a model. */
  decide(goal: Literal, likelyNeeded: readonly Literal[], { solver, conflicts }: Effort): SatAnswer {
    if (solver === 'bdd') return this.buildBdd(goal, conflicts);
    this.used = likelyNeeded.filter((literal) => this.assumes(literal));
    const answer =
      solver === 'circuit'
        ? this.searchCircuit(goal, conflicts)
        : this.searchClauses(goal, solver, conflicts);
    if (answer === 'satisfiable') this.valuation.commit();
    else this.valuation.rollBack();
    return answer;
  }

  /** It uses no hypothesis, and gives no model. */
  private buildBdd(goal: Literal, conflicts: number): SatAnswer {
    const spend = (steps: number): void => this.context.budget.spend(STEPS_PER_BDD_STEP * steps);
    this.used = [];
    const stepLimit = Math.min(BDD_STEPS_PER_CONFLICT * conflicts, MOST_BDD_STEPS / 2);
    return isRefutedByBdd(this.frames, goal, stepLimit, spend) ? 'unsatisfiable' : 'unknown';
  }

  private searchCircuit(goal: Literal, conflicts: number): SatAnswer {
    const { circuitSolver: solver, valuation, frames } = this;
    const { budget } = this.context;
    budget.satCalls++;
    solver.begin();
    solver.assume(goal);
    for (let required = 0; ;) {
      while (required < this.used.length) solver.assume(this.used[required++]);
      const answer = solver.search(conflicts, valuation.values);
      budget.spend(2 * solver.takeSteps());
      if (answer === 'unsatisfiable') this.used = solver.core.filter((literal) => this.assumes(literal));
      if (answer !== 'satisfiable') return answer;
      const firstFlip = valuation.flipCount;
      const { literals, size } = solver.trail;
      for (let i = 0; i < size; i++) if (frames.isInput(nodeOf(literals[i]))) valuation.set(literals[i]);
      if (!this.takeUpBroken(firstFlip)) return answer;
    }
  }

  private searchClauses(goal: Literal, workload: Workload, conflicts: number): SatAnswer {
    const { budget } = this.context;
    const { solver, cnf } = this.clausal(workload);
    for (;;) {
      const sizeBefore = cnf.size;
      const conditions = [goal, ...this.used];
      const assumptions = conditions.map((literal) => cnf.encode(literal));
      budget.spend(STEPS_PER_ENCODED_NODE * (cnf.size - sizeBefore));
      const answer = budget.solve(solver, cnf.size, assumptions, conflicts);
      if (answer === 'unsatisfiable') {
        const core = new Set(solver.core());
        this.used = this.used.filter((hypothesis) => core.has(cnf.known(hypothesis)));
      }
      if (answer !== 'satisfiable') return answer;
      const firstFlip = this.valuation.flipCount;
      const isTrue = (literal: Literal): boolean => solver.value(cnf.known(literal));
      for (const literal of justification(this.frames, conditions, isTrue))
        if (this.frames.isInput(nodeOf(literal))) this.valuation.set(literal);
      if (!this.takeUpBroken(firstFlip)) return answer;
    }
  }

  /** One solver serves many queries, for what it learns, until it is full of cones that are no longer asked for. */
  private clausal(workload: Workload): ClausalSolver {
    if (this.cadical && ++this.cadical.queries > QUERIES_PER_SOLVER) this.dispose();
    if (!this.cadical) {
      const solver = this.context.newSolver(workload);
      this.cadical = { solver, cnf: new CnfEncoder(this.frames, solver), queries: 0 };
    }
    return this.cadical;
  }

  dispose(): void {
    this.cadical?.solver.dispose();
    this.cadical = undefined;
  }

  /** Adds to `used` the hypotheses that the new inputs break, and tells whether there are any. */
  private takeUpBroken(firstFlip: number): boolean {
    const { valuation, used, isHypothesis } = this;
    this.context.budget.spend(valuation.settle());
    const { flips, values } = valuation;
    const before = used.length;
    for (let i = firstFlip; i < valuation.flipCount; i++) {
      const falseLiteral = literalOf(flips[i]) ^ values[flips[i]];
      if (isHypothesis[falseLiteral]) used.push(falseLiteral);
    }
    return used.length > before;
  }
}
