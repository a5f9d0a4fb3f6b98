import { loadSolver } from '../../../../engine/logic/sat/solver.ts';
import { Budget } from '../../../../engine/prove/budget.ts';
import { Reduction } from '../../../../engine/prove/engines/reduction.ts';
import { buildProduct } from '../../../../engine/prove/model/product.ts';
import { problemOf } from '../../../../engine/prove/problem.ts';

/** The miter's registers once those that hash alike are joined: as it is, and after a reduction. */
export async function shrinkage(netlists, engine) {
  const context = {
    level: 0,
    mustClose: false,
    budget: new Budget(),
    newSolver: await loadSolver(),
    progress: { safeCycles: 0 },
  };
  const problem = problemOf(buildProduct(netlists, { portsByOrder: false }, ['a', 'b']));
  const [plain, reduced] = [0, 1].map(() => new Reduction(engine.name, problem, context));
  engine.reduce(reduced);
  for (const reduction of [plain, reduced]) reduction.mergeRegisters();
  return [plain.registerCount, reduced.registerCount];
}
