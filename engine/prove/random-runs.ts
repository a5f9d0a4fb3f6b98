import type { Aig } from '../logic/aig/aig.ts';
import { WordSimulator } from '../logic/aig/simulate.ts';
import { Random } from '../support/random.ts';

/**
 * Thirty-two runs on random inputs. In each run some inputs change every other cycle and the rest only seldom,
 * since a design that is reset or disabled half of the time never gets far.
 */
export class RandomRuns extends WordSimulator {
  private readonly random: Random;
  /** By input: the runs in which it changes often. */
  private readonly livelyRuns: Int32Array;

  constructor(aig: Aig, seed: number) {
    super(aig);
    this.random = new Random(seed);
    this.livelyRuns = Int32Array.from(aig.inputs, () => this.random.word());
    for (const input of aig.inputs) this.words[input] = this.random.word();
  }

  /** Evaluates the current cycle on new inputs. */
  stimulate(): void {
    const { random, words, livelyRuns } = this;
    const { inputs } = this.aig;
    for (let i = 0; i < inputs.length; i++) {
      const seldom = random.word() & random.word() & random.word() & random.word();
      words[inputs[i]] ^= random.word() & (livelyRuns[i] | seldom);
    }
    this.settle();
  }
}
