import type { Aig } from '../../logic/aig/aig.ts';
import { WordSimulator } from '../../logic/aig/simulate.ts';
import type { Budget } from '../budget.ts';
import type { EngineContext } from '../engine.ts';
import { Classes } from './classes.ts';
import { Induction } from './induction.ts';
import type { Start } from './induction.ts';
import { Refiner } from './refiner.ts';

export interface CorrespondenceOptions {
  /** The cycles of induction. 0 is SAT sweeping, and only for a graph without registers. */
  depth: number;
  /** Only nodes of one group are compared. The constant is in group 0, and a negative group leaves a node out. */
  groupOf?: (node: number) => number;
  /** What CaDiCaL may spend on a hard pair before it is dropped. */
  conflicts: number;
  /** Is asked after every round whether the classes are still worth refining. */
  isPromising?: (classes: Classes) => boolean;
}

const QUIET_CYCLES_FROM_POWER_UP = 16;

/** The classes that random runs from power-up leave together. */
export function simulatedClasses(
  aig: Aig,
  budget: Budget,
  groupOf: (node: number) => number = () => 0,
): { classes: Classes; refiner: Refiner } {
  const phases = new WordSimulator(aig);
  phases.settle();
  const classes = new Classes(aig, phases.words, groupOf);
  const refiner = new Refiner(aig, classes, budget);
  refiner.simulate(QUIET_CYCLES_FROM_POWER_UP);
  return { classes, refiner };
}

/** The largest set of equalities among the candidates that is inductive, or undefined if it was not promising. */
export function correspond(
  aig: Aig,
  { depth, groupOf, conflicts, isPromising = () => true }: CorrespondenceOptions,
  context: EngineContext,
): Classes | undefined {
  const { classes, refiner } = simulatedClasses(aig, context.budget, groupOf);

  const refine = (start: Start, cycles: number): boolean => {
    while (isPromising(classes)) {
      const induction = new Induction(aig, classes, refiner, context, { start, depth: cycles, conflicts });
      try {
        while (isPromising(classes) && !induction.isBloated) if (induction.round()) return true;
      } finally {
        induction.dispose();
      }
    }
    return false;
  };
  for (let cycle = 0; cycle < depth; cycle++) if (!refine('initial', cycle)) return undefined;
  return refine('free', depth) ? classes : undefined;
}
