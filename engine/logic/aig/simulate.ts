import type { Aig, Literal } from './aig.ts';

/** Simulates 32 runs of an AIG at once, one in each bit of a word. All start in the initial state. */
export class WordSimulator {
  /** By node. The caller sets those of the inputs, and may set those of the registers. */
  readonly words: Int32Array;
  private readonly nextWords: Int32Array;

  constructor(readonly aig: Aig) {
    this.words = new Int32Array(aig.size);
    this.nextWords = new Int32Array(aig.registers.length);
  }

  word(literal: Literal): number {
    return this.words[literal >> 1] ^ -(literal & 1);
  }

  /** Evaluates the gates from the inputs and registers. */
  settle(): void {
    const { words } = this;
    const { left, right } = this.aig;
    for (let node = 1; node < words.length; node++) {
      const a = left[node];
      if (a < 0) continue;
      const b = right[node];
      words[node] = (words[a >> 1] ^ -(a & 1)) & (words[b >> 1] ^ -(b & 1));
    }
  }

  /** Moves the registers to their next state. */
  tick(): void {
    const { words, nextWords } = this;
    const { registers, nexts } = this.aig;
    for (let i = 0; i < nextWords.length; i++) nextWords[i] = this.word(nexts[i]);
    for (let i = 0; i < nextWords.length; i++) words[registers[i]] = nextWords[i];
  }
}
