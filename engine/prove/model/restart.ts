import { Aig, mapped, nodeOf, not, ONE } from '../../logic/aig/aig.ts';
import type { Literal } from '../../logic/aig/aig.ts';
import { copyFrame, freeLiterals, nextState } from '../../logic/aig/unroll.ts';

/**
 * A new graph for a circuit that starts where the first cycles of `source` leave off. Those cycles are the stump
 * of Kuehlmann and Baumgartner: plain logic on inputs of its own, which only the new cycle 0 reads.
 */
export class Restart {
  readonly aig = new Aig();
  /** Those of `source`, in their places. */
  readonly inputs: Literal[];
  /** True in cycle 0 alone. */
  readonly isFirstCycle: Literal;

  constructor(private readonly source: Aig) {
    this.inputs = this.newInputs();
    this.isFirstCycle = not(this.aig.addRegister(ONE));
  }

  newInputs(): Literal[] {
    return freeLiterals(this.aig, this.source.inputs);
  }

  /** One cycle of `source`: the literal of each node, and the state that follows. */
  cycle(inputs: readonly Literal[], state: readonly Literal[]): { map: Int32Array; next: Literal[] } {
    const map = copyFrame(this.source, this.aig, inputs, state);
    return { map, next: nextState(this.source, map) };
  }

  /** A cycle for each set of inputs, one after the other, and the state in which they end. */
  run(stimulus: readonly Literal[][], start: Literal[]): { maps: Int32Array[]; state: Literal[] } {
    let state = start;
    const maps = stimulus.map((inputs) => {
      const { map, next } = this.cycle(inputs, state);
      state = next;
      return map;
    });
    return { maps, state };
  }

  /** A register whose `output` in cycle 0 is a signal of the stump. Its next state is set through `stored`. */
  addRegister(start: Literal): { stored: Literal; output: Literal } {
    const stored = this.aig.addRegister();
    if (nodeOf(start) === 0) return { stored: stored ^ start, output: stored ^ start };
    return { stored, output: this.aig.mux(this.isFirstCycle, stored, start) };
  }

  /** `target`, which in cycle 0 also fails if `original` does in any of the stump's `cycles`. */
  withStump(target: Literal, original: Literal, cycles: readonly Int32Array[]): Literal {
    const { aig } = this;
    return aig.or(target, aig.and(this.isFirstCycle, aig.any(cycles.map((map) => mapped(map, original)))));
  }
}
