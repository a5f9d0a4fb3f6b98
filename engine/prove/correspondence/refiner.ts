import type { Aig, Literal } from '../../logic/aig/aig.ts';
import type { Budget } from '../budget.ts';
import { RandomRuns } from '../random-runs.ts';
import type { Classes } from './classes.ts';
import type { Valuation } from './valuation.ts';

const RUNS = 32;
const LEAST_QUIET_CYCLES = 2;
/** The dearer the models were, the longer they are run on. */
const SIMULATION_SHARE = 0.1;
/** Models wait for a full word only while they are cheap, since each may save the search for many others. */
const LONGEST_WAIT_CYCLES = 10;
const MOST_CYCLES = 1000;

/**
 * Splits classes by simulation. A state that follows cycles in which the classes held obeys every invariant
 * among them, and so do all its successors. So each model is run on, at random, for as long as that pays.
 */
export class Refiner {
  private readonly runs: RandomRuns;
  private nextRun = 0;
  private sampleCount = 0;
  private stepsAtLastRun = 0;

  constructor(
    private readonly aig: Aig,
    private readonly classes: Classes,
    private readonly budget: Budget,
  ) {
    this.runs = new RandomRuns(aig, 1);
  }

  /** Runs on until `quietCycles` in a row have split nothing. The first call starts at power-up. */
  simulate(quietCycles: number): void {
    const { runs, classes } = this;
    for (let cycle = 0, quiet = 0; quiet < quietCycles && cycle < MOST_CYCLES; cycle++) {
      runs.stimulate();
      quiet = classes.refine(runs.words) > 0 ? 0 : quiet + 1;
      runs.tick();
      this.budget.spend((this.aig.size + classes.count) / 2);
    }
    this.stepsAtLastRun = this.budget.steps;
  }

  /** Takes a model as one of the runs. The other runs go on from where they are. */
  sample(valuation: Valuation, state: readonly Literal[], inputs: readonly Literal[]): void {
    const { words } = this.runs;
    const { values } = valuation;
    const run = this.nextRun++ % RUNS;
    this.sampleCount++;
    const copy = (leaves: readonly number[], literals: readonly Literal[]): void => {
      for (let i = 0; i < leaves.length; i++) {
        const bit = (values[literals[i] >> 1] ^ literals[i]) & 1;
        words[leaves[i]] = (words[leaves[i]] & ~(1 << run)) | (bit << run);
      }
    };
    copy(this.aig.registers, state);
    copy(this.aig.inputs, inputs);
    this.budget.spend(state.length / 2);
    if (this.sampleCount === RUNS || this.workSinceLastRun > LONGEST_WAIT_CYCLES) this.flush();
  }

  flush(): void {
    if (this.sampleCount === 0) return;
    this.sampleCount = 0;
    this.runs.settle();
    this.classes.refine(this.runs.words);
    this.runs.tick();
    this.simulate(Math.max(LEAST_QUIET_CYCLES, SIMULATION_SHARE * this.workSinceLastRun));
  }

  /** In cycles of simulation that would cost as much. */
  private get workSinceLastRun(): number {
    return (this.budget.steps - this.stepsAtLastRun) / this.aig.size;
  }
}
