import { NO_LITERAL, nodeOf, ZERO } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import type { RegisterNote } from '../problem.ts';

const MOST_NODES = 1e6;
/** Bounds the recursion. Retiming crosses a few gates, never a whole cone. */
const DEEPEST_CONE = 64;

/** One way to look through a register: registers of one `kind` load together, and `output` then takes `input`. */
export interface Passage {
  register: RegisterNote;
  kind: string;
  output: Literal;
  input: Literal;
}

/**
 * Registers move as they are within a control set, or with their enables and resets turned into logic within
 * a clock. `same` names a signal so that equal signals have equal names.
 */
export function passagesOf(
  registers: readonly RegisterNote[],
  same: (literal: Literal) => number = (literal) => literal,
): Passage[][] {
  const whole = registers.map((register) => {
    const { output, data, tick, enable, reset, resetMode } = register;
    const kind = `${same(tick)} ${same(enable)} ${reset === ZERO ? '' : `${same(reset)} ${resetMode}`}`;
    return { register, kind, output, input: data };
  });
  const lowered = registers.map((register) => {
    const { output, afterEdge, tick, reset, resetMode } = register;
    return {
      register,
      kind: `${same(tick)} ${resetMode === 'async' ? same(reset) : ZERO}`,
      output,
      input: afterEdge,
    };
  });
  const isPlain = whole.every((passage, index) => passage.input === lowered[index].input);
  return (isPlain ? [whole] : [whole, lowered]).map((passages) =>
    passages.filter(({ output, input }) => output >= 0 && input >= 0),
  );
}

/**
 * Van Eijk's lag extension: for each gate that reads only registers of one kind, or such gates, adds the same
 * logic on those registers' inputs. That signal has now the value which the gate will have once they load, so
 * it is what a forward retiming would put before its new register. Repeating this covers `lag` moves.
 */
export function extendForward(aig: Aig, passages: readonly Passage[], lag: number): void {
  const views = new Map<number, { kind: string; ahead: Literal }>();
  for (const { kind, output, input } of passages)
    views.set(nodeOf(output), { kind, ahead: input ^ (output & 1) });
  for (let round = 0, gate = 1; round < lag && aig.size < MOST_NODES; round++) {
    for (const end = aig.size; gate < end; gate++) {
      if (!aig.isGate(gate) || views.has(gate)) continue;
      const [a, b] = [views.get(nodeOf(aig.left[gate])), views.get(nodeOf(aig.right[gate]))];
      if (a === undefined || a.kind !== b?.kind) continue;
      views.set(gate, {
        kind: a.kind,
        ahead: aig.and(a.ahead ^ (aig.left[gate] & 1), b.ahead ^ (aig.right[gate] & 1)),
      });
    }
  }
}

/**
 * The mirror image, for a register that has no partner: where its input is a function of signals that other
 * registers of its kind load, adds that function of those registers' outputs. This is the gate that a backward
 * retiming leaves behind them, which resynthesis may have dissolved since. `same` is as for `passagesOf`, and
 * keeps complements.
 */
export function extendBackward(
  aig: Aig,
  passages: readonly Passage[],
  isLonely: (register: RegisterNote) => boolean,
  same: (literal: Literal) => number,
): void {
  const lonely = passages.filter(({ register }) => isLonely(register));
  for (const side of [0, 1]) {
    const wanted = new Set(lonely.filter(({ register }) => register.side === side));
    const past = new Past(
      aig,
      passages.filter((passage) => !wanted.has(passage)),
      same,
    );
    // A register behind another lonely one can be defined only after it.
    for (let before = Infinity; wanted.size < before;) {
      before = wanted.size;
      for (const passage of wanted) if (past.define(passage)) wanted.delete(passage);
    }
  }
  // Moves back and forth also leave registers that are functions of others in their own netlist.
  const past = new Past(aig, passages, same);
  for (const { input, kind } of lonely) past.fromFanins(nodeOf(input), kind, 0);
}

/** Builds the value that a signal had when registers of some kind last loaded. Negative where they do not tell. */
class Past {
  /** By kind and signal. */
  private readonly known = new Map<string, Literal>();
  /** By register: the function of other registers that it should equal. */
  private readonly definitions = new Map<number, Literal>();

  constructor(
    private readonly aig: Aig,
    sources: readonly Passage[],
    private readonly same: (literal: Literal) => number,
  ) {
    for (const { kind, input, output } of sources) {
      this.known.set(`${kind}/${nodeOf(same(input))}`, output ^ (same(input) & 1));
    }
  }

  define({ kind, input, output }: Passage): boolean {
    const definition = this.of(input, kind, 0);
    if (definition >= 0) this.definitions.set(nodeOf(output), definition ^ (output & 1));
    return definition >= 0;
  }

  fromFanins(node: number, kind: string, depth: number): Literal {
    const { aig } = this;
    const definition = this.definitions.get(node);
    if (definition !== undefined) return this.of(definition, kind, depth + 1);
    const left = aig.isGate(node) ? this.of(aig.left[node], kind, depth + 1) : NO_LITERAL;
    const right = left < 0 ? NO_LITERAL : this.of(aig.right[node], kind, depth + 1);
    return right < 0 ? NO_LITERAL : aig.and(left, right);
  }

  private of(literal: Literal, kind: string, depth: number): Literal {
    if (nodeOf(literal) === 0) return literal;
    const signal = this.same(literal);
    const key = `${kind}/${nodeOf(signal)}`;
    const known = this.known.get(key);
    if (known !== undefined) return known ^ (signal & 1);
    const value =
      depth < DEEPEST_CONE ? this.fromFanins(nodeOf(literal), kind, depth) ^ (literal & 1) : NO_LITERAL;
    if (value >= 0) this.known.set(key, value ^ (signal & 1));
    return value;
  }
}
