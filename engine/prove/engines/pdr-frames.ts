import { literalOf, nodeOf } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import { CnfEncoder, justification } from '../../logic/aig/cnf.ts';
import type { SatSolver } from '../../logic/sat/solver.ts';
import { present } from '../../support/errors.ts';
import { STEPS_PER_ENCODED_NODE } from '../budget.ts';
import type { EngineContext } from '../engine.ts';

/** A set of states: the literals of registers that are true in all of them, in ascending order. */
export type Cube = Literal[];

/** Every state of `cube` meets the goal of a query if the literals of `inputs` are true. */
export interface Predecessor {
  cube: Cube;
  inputs: Literal[];
}

/** Every register starts at 0. */
export const holdsAtPowerUp = (cube: Cube): boolean => cube.every((literal) => literal & 1);

/** A satisfiable answer assigns all that a solver has loaded, so it is renewed once it holds many old cones. */
const QUERIES_PER_SOLVER = 300;
const EASY_CONFLICTS = 20;
const STEPS_PER_EASY_QUERY = 2000;
const STEPS_PER_JUSTIFIED_NODE = 10;

interface FrameSolver {
  solver: SatSolver;
  cnf: CnfEncoder;
  queries: number;
  /** Switches on the clause that the last query added for itself. */
  activation?: number;
}

/** Frame k covers every state that k cycles or fewer can reach. Frame 0 is the state at power-up. */
export class Frames {
  /** By frame: the cubes that are excluded from it and all earlier frames, and from no later one. */
  readonly blocked: Cube[][] = [[]];
  private readonly solvers: (FrameSolver | undefined)[] = [];
  private lastQuery: { frame: FrameSolver; goals: Literal[] } | undefined;

  constructor(
    private readonly aig: Aig,
    private readonly context: EngineContext,
  ) {}

  get top(): number {
    return this.blocked.length - 1;
  }

  /** Whether some state of the frame, under some inputs, makes `goal` true. */
  allows(level: number, goal: Literal): boolean {
    return this.solve(this.solverAt(level), [goal]);
  }

  /**
   * Relative induction. If no state of the frame before `level` enters `cube` from outside it, returns a part of
   * the cube for which that holds as well. The cube must exclude the state at power-up, and so does the part.
   */
  inductivePart(level: number, cube: Cube): Cube | undefined {
    const frame = this.solverAt(level - 1);
    const { solver, cnf } = frame;
    frame.activation = solver.newVariable();
    solver.addClause([-frame.activation, ...cube.map((literal) => -cnf.encode(literal))]);
    const goals = cube.map((literal) => this.aig.nextOf(nodeOf(literal)) ^ (literal & 1));
    if (this.solve(frame, goals)) return undefined;
    const core = new Set(solver.core());
    const isNeeded = goals.map((goal) => core.has(cnf.known(goal)));
    if (!cube.some((literal, i) => isNeeded[i] && !(literal & 1)))
      isNeeded[cube.findIndex((literal) => !(literal & 1))] = true;
    return cube.filter((_, i) => isNeeded[i]);
  }

  /** Widens the model of the last query to the registers and inputs that justify its goals. */
  predecessor(): Predecessor {
    const { aig } = this;
    const { frame, goals } = present(this.lastQuery, 'a query');
    const isTrue = (literal: Literal): boolean => frame.solver.value(frame.cnf.known(literal));
    const needed = [...justification(aig, goals, isTrue)];
    this.context.budget.spend(STEPS_PER_JUSTIFIED_NODE * needed.length);
    return {
      cube: needed.filter((literal) => aig.isRegister(nodeOf(literal))).sort((a, b) => a - b),
      inputs: needed.filter((literal) => aig.isInput(nodeOf(literal))),
    };
  }

  /** Whether one blocked cube alone keeps `cube` out of the frame. */
  excludes(level: number, cube: Cube): boolean {
    return this.blocked.slice(level).some((cubes) => cubes.some((other) => covers(other, cube)));
  }

  /** Excludes `cube` from the frames up to `level`. Those before `firstNew` exclude it already. */
  block(level: number, cube: Cube, firstNew = 1): void {
    for (let k = firstNew; k <= level; k++) {
      const frame = this.solvers[k];
      if (frame) exclude(frame, cube);
    }
    for (let k = 1; k <= level; k++)
      this.blocked[k] = this.blocked[k].filter((other) => !covers(cube, other));
    this.blocked[level].push(cube);
    // Paid for last, so that the frames are whole if the turn ends here.
    this.context.budget.spend(this.blocked.reduce((count, cubes) => count + cubes.length, 0));
  }

  dispose(): void {
    for (const frame of this.solvers) frame?.solver.dispose();
    this.solvers.length = 0;
  }

  private solve(frame: FrameSolver, goals: Literal[]): boolean {
    const { solver, cnf, activation } = frame;
    const { budget } = this.context;
    const sizeBefore = cnf.size;
    const assumptions = goals.map((goal) => cnf.encode(goal));
    if (activation) assumptions.unshift(activation);
    budget.spend(STEPS_PER_ENCODED_NODE * (cnf.size - sizeBefore));
    this.lastQuery = { frame, goals };
    // Nearly all queries end within a few conflicts, at a fraction of what the budget takes for a call.
    const answer = solver.solve(assumptions, { conflicts: EASY_CONFLICTS });
    if (answer === 'unknown') return budget.solve(solver, cnf.size, assumptions) === 'satisfiable';
    budget.satCalls++;
    budget.spend(STEPS_PER_EASY_QUERY + cnf.size * (answer === 'satisfiable' ? 5 : 1));
    return answer === 'satisfiable';
  }

  private solverAt(level: number): FrameSolver {
    const known = this.solvers[level];
    if (known && ++known.queries < QUERIES_PER_SOLVER) {
      if (known.activation) known.solver.addClause([-known.activation]);
      known.activation = undefined;
      return known;
    }
    known?.solver.dispose();
    const solver = this.context.newSolver('many-easy');
    const frame = (this.solvers[level] = { solver, cnf: new CnfEncoder(this.aig, solver), queries: 0 });
    const cubes =
      level === 0 ? this.aig.registers.map((node) => [literalOf(node)]) : this.blocked.slice(level).flat();
    for (const cube of cubes) exclude(frame, cube);
    this.context.budget.spend(STEPS_PER_ENCODED_NODE * cubes.length);
    return frame;
  }
}

function exclude({ solver, cnf }: FrameSolver, cube: Cube): void {
  solver.addClause(cube.map((literal) => -cnf.encode(literal)));
}

/** Whether every state of `narrow` is one of `wide`. */
function covers(wide: Cube, narrow: Cube): boolean {
  if (wide.length > narrow.length) return false;
  let place = 0;
  for (const literal of wide) {
    while (narrow[place] < literal) place++;
    if (narrow[place] !== literal) return false;
  }
  return true;
}
