import { assert } from '../support/errors.ts';

export type Bit = 0 | 1;

/** A sum of products as in BLIF: the function is `value` on the cubes (`1-0`) and the opposite elsewhere. */
export interface Cover {
  cubes: readonly string[];
  value: Bit;
}

/** Functions of up to this many inputs have a truth table that fits one word. */
export const MAX_TABLE_ARITY = 5;

export const VARIABLE_TABLES = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

const allRows = (arity: number): number => (arity === 5 ? -1 : (1 << (1 << arity)) - 1);

/** The Boolean function of a gate. Those with a truth table are interned, so `===` compares them. */
export class LogicFunction {
  private static readonly interned = VARIABLE_TABLES.concat(0).map(() => new Map<number, LogicFunction>());

  private constructor(
    readonly arity: number,
    /** Bit r is the value when input i equals bit i of r. Undefined above `MAX_TABLE_ARITY` inputs. */
    readonly table: number | undefined,
    private knownCover: Cover | undefined,
  ) {}

  static fromTable(arity: number, rows: number): LogicFunction {
    assert(arity <= MAX_TABLE_ARITY, 'a truth table fits one word');
    const table = (rows & allRows(arity)) >>> 0;
    let fn = LogicFunction.interned[arity].get(table);
    if (!fn) LogicFunction.interned[arity].set(table, (fn = new LogicFunction(arity, table, undefined)));
    return fn;
  }

  static fromCover(arity: number, cover: Cover): LogicFunction {
    if (arity > MAX_TABLE_ARITY) return new LogicFunction(arity, undefined, cover);
    const covered = cover.cubes.reduce((rows, cube) => rows | cubeRows(cube), 0);
    return LogicFunction.fromTable(arity, cover.value ? covered : ~covered);
  }

  /** Tabulates `formula`, which is given one bit for each input. */
  static of(arity: number, formula: (...inputs: Bit[]) => number | boolean): LogicFunction {
    const onRows: Bit[][] = [];
    for (let row = 0; row < 1 << arity; row++) {
      const inputs = Array.from({ length: arity }, (_, i) => ((row >> i) & 1) as Bit);
      if (formula(...inputs)) onRows.push(inputs);
    }
    return LogicFunction.fromCover(arity, { cubes: onRows.map((inputs) => inputs.join('')), value: 1 });
  }

  /** For a function with a truth table, the smaller of the irredundant covers of its ones and its zeros. */
  get cover(): Cover {
    this.knownCover ??= smallestCover(this.arity, this.table ?? 0);
    return this.knownCover;
  }

  evaluate(inputs: ArrayLike<number>): Bit {
    if (this.table !== undefined) {
      let row = 0;
      for (let i = 0; i < this.arity; i++) row |= inputs[i] << i;
      return ((this.table >>> row) & 1) as Bit;
    }
    const { cubes, value } = this.cover;
    const isCovered = cubes.some((cube) => [...cube].every((c, i) => c === '-' || Number(c) === inputs[i]));
    return isCovered ? value : ((1 - value) as Bit);
  }

  /** Exact for a truth table. A wide cover is taken to depend on every input that it mentions. */
  dependsOn(input: number): boolean {
    if (this.table === undefined) return this.cover.cubes.some((cube) => cube[input] !== '-');
    return ((this.table ^ (this.table >>> (1 << input))) & ~VARIABLE_TABLES[input]) !== 0;
  }
}

function cubeRows(cube: string): number {
  let rows = -1;
  for (let i = 0; i < cube.length; i++) {
    if (cube[i] !== '-') rows &= cube[i] === '1' ? VARIABLE_TABLES[i] : ~VARIABLE_TABLES[i];
  }
  return rows;
}

function smallestCover(arity: number, table: number): Cover {
  const ones = irredundantCubes(arity, table, table).cubes;
  const zeros = irredundantCubes(arity, ~table, ~table).cubes;
  // An empty list of zeros cannot be written in BLIF, where no rows mean constant 0.
  return zeros.length > 0 && zeros.length < ones.length
    ? { cubes: zeros, value: 0 }
    : { cubes: ones, value: 1 };
}

/** Minato and Morreale's irredundant cover of some function between `lower` and `upper`. */
function irredundantCubes(arity: number, lower: number, upper: number): { cubes: string[]; rows: number } {
  const all = allRows(arity);
  if ((lower & all) === 0) return { cubes: [], rows: 0 };
  if ((upper & all) === all) return { cubes: ['-'.repeat(arity)], rows: all };
  const half = 1 << (arity - 1);
  const [lower1, upper1] = [lower >>> half, upper >>> half];
  const low = irredundantCubes(arity - 1, lower & ~upper1, upper);
  const high = irredundantCubes(arity - 1, lower1 & ~upper, upper1);
  const both = irredundantCubes(arity - 1, (lower & ~low.rows) | (lower1 & ~high.rows), upper & upper1);
  return {
    cubes: [
      ...low.cubes.map((c) => `${c}0`),
      ...high.cubes.map((c) => `${c}1`),
      ...both.cubes.map((c) => `${c}-`),
    ],
    rows: low.rows | both.rows | ((high.rows | both.rows) << half),
  };
}

export const BUFFER = LogicFunction.of(1, (a) => a);
export const NOT = LogicFunction.of(1, (a) => !a);
export const AND = LogicFunction.of(2, (a, b) => a & b);
export const OR = LogicFunction.of(2, (a, b) => a | b);
export const XOR = LogicFunction.of(2, (a, b) => a ^ b);
/** Inputs: select, the value when it is 0, the value when it is 1. */
export const MUX = LogicFunction.of(3, (select, low, high) => (select ? high : low));
export const MAJORITY = LogicFunction.of(3, (a, b, c) => a + b + c > 1);
