// What the words of an SDC command stand for: text, or objects of the design.
import { appendTo } from '../../support/arrays.ts';
import { evaluateArithmetic } from './arithmetic.ts';
import type { TclCommand, Word } from './syntax.ts';

/** `any` is a bare name, which may be a clock, a port, a cell or a net. */
export type ObjectKind = 'any' | 'clock' | 'port' | 'input' | 'output' | 'net' | 'cell' | 'pin';

export interface ObjectQuery {
  kind: ObjectKind;
  /** `*` and `?` are wildcards; brackets stand for themselves. */
  pattern: string;
  /** For clocks: those that derive from them are meant too. */
  withGenerated?: boolean;
}

export type Value = string | ObjectQuery[];

/** The command is sound SDC, for all we know, but asks for something that we do not do. */
export class Unsupported extends Error {}

const GETTERS = new Map<string, ObjectKind>([
  ['get_clocks', 'clock'],
  ['get_ports', 'port'],
  ['get_nets', 'net'],
  ['get_cells', 'cell'],
  ['get_registers', 'cell'],
  ['get_keepers', 'any'],
  ['get_pins', 'pin'],
]);

const COLLECTIONS = new Map<string, ObjectKind>([
  ['all_clocks', 'clock'],
  ['all_inputs', 'input'],
  ['all_outputs', 'output'],
  ['all_registers', 'cell'],
]);

// A placed design is flat, so these change nothing.
const HARMLESS_FLAGS = ['-hierarchical', '-hier', '-quiet', '-nowarn', '-no_clocks'];
const WITH_GENERATED = '-include_generated_clocks';

const MAX_VALUE_LENGTH = 1_000_000;

export class Scope {
  private readonly variables = new Map<string, Value>();

  set(name: string, value: Value): void {
    this.variables.set(name, value);
  }

  evaluate(word: Word): Value {
    const values = word.map((part) => {
      if (typeof part === 'string') return part;
      return 'variable' in part ? this.variable(part.variable) : this.call(part);
    });
    return bounded(values.length === 1 ? values[0] : values.map(textOf).join(''));
  }

  /** Yosys's and nextpnr's names are full of `$`, so that one which starts no known variable is kept. */
  private variable(name: string): Value {
    return this.variables.get(name) ?? `$${name}`;
  }

  private call(command: TclCommand): Value {
    const [first = '', ...values] = command.words.map((word) => this.evaluate(word));
    const name = textOf(first);
    if (name === 'expr') return this.arithmetic(values.map(textOf).join(' '));
    if (name === 'list' || name === 'concat') return values.flatMap((value) => queriesOf(value));
    const kind = GETTERS.get(name) ?? GETTERS.get(`${name}s`) ?? COLLECTIONS.get(name);
    if (!kind) throw new Unsupported(`[${name}] is not supported`);
    const args = new Arguments(values, { flags: [...HARMLESS_FLAGS, WITH_GENERATED] });
    const queries =
      args.operands.length > 0
        ? args.operands.flatMap((value) => queriesOf(value, kind))
        : [{ kind, pattern: '*' }];
    return args.has(WITH_GENERATED) ? queries.map((query) => ({ ...query, withGenerated: true })) : queries;
  }

  private arithmetic(expression: string): string {
    const value = evaluateArithmetic(
      expression.replace(/\$(\w+)/g, (_, name) => textOf(this.variable(name))),
    );
    if (value === undefined) throw new Unsupported(`[expr ${expression}] is more than plain arithmetic`);
    return value;
  }
}

/** A few lines that double a variable would otherwise fill the memory. */
function bounded(value: Value): Value {
  if (value.length > MAX_VALUE_LENGTH) throw new Unsupported('a value is too long');
  return value;
}

export function textOf(value: Value): string {
  return typeof value === 'string' ? value : value.map(({ pattern }) => pattern).join(' ');
}

/** Reads text as a Tcl list of patterns. */
export function queriesOf(value: Value, kind: ObjectKind = 'any'): ObjectQuery[] {
  if (typeof value !== 'string') return value;
  const patterns = value.match(/[^\s{}"]+/g) ?? [];
  return patterns.map((pattern) => ({ kind, pattern: pattern.replace(/\\(.)/g, '$1') }));
}

/** A command's options and operands. Any option but those listed makes the command `Unsupported`. */
export class Arguments {
  readonly operands: Value[] = [];
  private readonly options = new Map<string, Value[]>();

  constructor(values: Value[], { flags = [], valued = [] }: { flags?: string[]; valued?: string[] }) {
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      if (typeof value !== 'string' || !/^-[a-z]/i.test(value)) this.operands.push(value);
      else if (flags.includes(value)) appendTo(this.options, value, '');
      else if (!valued.includes(value)) throw new Unsupported(`the option ${value} is not supported`);
      else appendTo(this.options, value, values[++index] ?? '');
    }
  }

  has(option: string): boolean {
    return this.options.has(option);
  }

  all(option: string): Value[] {
    return this.options.get(option) ?? [];
  }

  text(option: string): string | undefined {
    return this.has(option) ? this.all(option).map(textOf).join(' ') : undefined;
  }

  /** The option's value as a Tcl list. */
  list(option: string): string[] | undefined {
    return this.text(option)?.split(/\s+/).filter(Boolean);
  }

  objects(option: string): ObjectQuery[] | undefined {
    return this.has(option) ? this.all(option).flatMap((value) => queriesOf(value)) : undefined;
  }
}
