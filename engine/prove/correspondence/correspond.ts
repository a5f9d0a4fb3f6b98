import type { Aig } from '../../logic/aig/aig.ts';
import { WordSimulator } from '../../logic/aig/simulate.ts';
import type { Budget } from '../budget.ts';
import type { Means } from '../engine.ts';
import { Classes } from './classes.ts';
import { Induction } from './induction.ts';
import type { InductionOptions } from './induction.ts';
import { Refiner } from './refiner.ts';

export interface CorrespondenceOptions extends Pick<InductionOptions, 'efforts' | 'isShared'> {
  /** The cycles of induction. 0 is SAT sweeping, and only for a graph without registers. */
  depth: number;
  /** Only nodes of one group are compared. The constant is in group 0, and a negative group leaves a node out. */
  groupOf?: (node: number) => number;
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

/** The search for the largest inductive set of equalities among some candidates. It can be cut short and run again. */
export class Correspondence {
  private readonly classes: Classes;
  private readonly refiner: Refiner;
  /** How many cycles of the base case hold. The step comes after the last. */
  private stage = 0;

  constructor(
    private readonly aig: Aig,
    private readonly options: CorrespondenceOptions,
    private readonly means: Means,
  ) {
    ({ classes: this.classes, refiner: this.refiner } = simulatedClasses(aig, means.budget, options.groupOf));
  }

  /** Undefined if the classes were not promising. */
  run(): Classes | undefined {
    const { aig, classes, refiner } = this;
    const { depth, isPromising = () => true } = this.options;
    while (isPromising(classes)) {
      if (this.stage > depth) return classes;
      const start = this.stage < depth ? 'initial' : 'free';
      const induction = new Induction(aig, classes, refiner, this.means, {
        ...this.options,
        start,
        depth: this.stage,
      });
      try {
        let holds = false;
        while (!holds && isPromising(classes) && !induction.isBloated) holds = induction.round();
        if (holds) this.stage++;
      } finally {
        induction.dispose();
      }
    }
    return undefined;
  }
}
