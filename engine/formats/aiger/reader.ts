// AIGER 1.9 (Biere, Heljanko and Wieringa, 2011), ASCII and binary.
import { LogicFunction } from '../../netlist/logic-function.ts';
import { FALSE, NO_NODE } from '../../netlist/types.ts';
import type { InitialValue, NodeId } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { locatedAt, NetlistBuilder } from '../netlist/builder.ts';
import type { ReadNetlist } from '../netlist/builder.ts';
import { checkSignalCount, MAX_AIGER_INPUTS } from '../text/limits.ts';
import { asBuffer, decodeText, quoted, unpack } from '../text/text.ts';

/** By the signs of the two literals. An inverted edge is part of its gate, and so adds no depth. */
const AND_GATES = [0b1000, 0b0100, 0b0010, 0b0001].map((table) => LogicFunction.fromTable(2, table));
const NEWLINE = 10;

/** The sections whose literals become outputs, by the letter that the symbol table has for them. */
const PROPERTY_SECTIONS = { b: 'bad-state', c: 'constraint', j: 'justice', f: 'fairness' };

export function readAiger(bytes: Uint8Array, name = 'top'): ReadNetlist {
  const content = asBuffer(unpack(bytes));
  const isBinary = content.toString('latin1', 0, 4) === 'aig ';
  const reader = new AigerReader(isBinary ? content : Buffer.from(decodeText(content)), isBinary, name);
  try {
    return reader.read();
  } catch (error) {
    throw locatedAt(error, reader.place());
  }
}

interface Port {
  /** As the symbol table refers to it: `i0`, `b2`. */
  key: string;
  suffix?: string;
  literal: number;
}

class AigerReader {
  private readonly builder: NetlistBuilder;
  private nodes = new Int32Array();
  private at = 0;
  private line = 0;
  private isPastLines = false;

  constructor(
    private readonly bytes: Buffer,
    private readonly isBinary: boolean,
    name: string,
  ) {
    this.builder = new NetlistBuilder(name);
  }

  place(): string {
    return this.isPastLines ? `byte ${this.at}` : `line ${Math.max(this.line, 1)}`;
  }

  read(): ReadNetlist {
    const { builder, isBinary } = this;
    const [variables, inputCount, latchCount, outputCount, andCount, ...properties] = this.readHeader();
    this.nodes = new Int32Array(variables + 1).fill(NO_NODE);
    this.nodes[0] = FALSE;

    for (let i = 0; i < inputCount; i++) {
      builder.netlist.defineInput(this.defined(isBinary ? 2 * (i + 1) : this.numbers(1, 1)[0]));
    }
    const latches = times(latchCount, (i) => this.readLatch(2 * (inputCount + i + 1)));
    const outputs = this.readOutputs(outputCount, properties);
    for (let i = 0; i < andCount; i++) this.readAnd(2 * (inputCount + latchCount + i + 1));

    const unknown = this.nodes.findIndex((node) => node !== NO_NODE && !builder.isDriven(node as NodeId));
    if (unknown >= 0) throw broken(`the literal ${2 * unknown} is read but never defined`);
    const symbols = this.readSymbols();
    builder.netlist.inputs.forEach((node, i) => builder.nameInput(node, symbols.get(`i${i}`) ?? `i${i}`));
    latches.forEach((node, i) => builder.netlist.rename(node, symbols.get(`l${i}`) ?? `l${i}`));
    for (const { key, suffix = '', literal } of outputs) {
      builder.addOutput((symbols.get(key) ?? key) + suffix, this.signal(literal));
    }
    return builder.finish();
  }

  private readHeader(): number[] {
    const [magic, ...fields] = this.nextFields();
    if (!/^a[ai]g$/.test(magic) || fields.length < 5 || fields.length > 9 || !fields.every(isWholeNumber)) {
      throw new InputError(
        {},
        'this is no AIGER header',
        'The file must start with "aag" or "aig" and M I L O A',
      );
    }
    if (magic === 'aig' && !this.isBinary) throw broken('binary AIGER was saved as text');
    const counts = fields.map(Number);
    const [variables, inputs, latches, , ands] = counts;
    checkSignalCount(Math.max(...counts), {});
    if (inputs > MAX_AIGER_INPUTS) {
      throw broken(
        `the header declares more than the limit of ${MAX_AIGER_INPUTS.toLocaleString('en')} inputs`,
      );
    }
    const defined = inputs + latches + ands;
    if (this.isBinary ? defined !== variables : defined > variables) {
      throw broken(`the header has ${variables} variables, but ${defined} inputs, latches and gates`);
    }
    const entries = counts.slice(2).reduce((sum, count) => sum + count, this.isBinary ? 0 : inputs);
    if (entries > this.bytes.length) throw cutOff();
    return counts;
  }

  private readLatch(impliedLiteral: number): NodeId {
    const [literal, next, reset = 0] = this.isBinary
      ? [impliedLiteral, ...this.numbers(1, 2)]
      : this.numbers(2, 3);
    if (reset > 1 && reset !== literal) throw broken(`a latch resets to ${reset}, not to 0, 1 or itself`);
    const initial = (reset > 1 ? 'x' : reset) as InitialValue;
    const node = this.defined(literal);
    return this.builder.netlist.defineRegister(node, { data: this.signal(next), initial });
  }

  private readOutputs(
    outputs: number,
    [bad = 0, constraints = 0, justice = 0, fairness = 0]: number[],
  ): Port[] {
    const port = (key: string, suffix?: string): Port => {
      const [literal] = this.numbers(1, 1);
      this.variable(literal);
      return { key, suffix, literal };
    };
    const section = (letter: string, count: number): Port[] => times(count, (i) => port(letter + i));
    const justiceSection = (): Port[] =>
      times(justice, () => this.numbers(1, 1)[0]).flatMap((size, i) =>
        times(size, (k) => port(`j${i}`, `[${k}]`)),
      );
    const ports = [section('o', outputs), section('b', bad), section('c', constraints), justiceSection()]
      .concat([section('f', fairness)])
      .flat();
    const kinds = Object.entries(PROPERTY_SECTIONS).filter(([letter]) =>
      ports.some(({ key }) => key[0] === letter),
    );
    if (kinds.length > 0) {
      this.builder.notes.push(
        `The ${kinds.map(([, kind]) => kind).join(' and ')} literals are read as outputs.`,
      );
    }
    return ports;
  }

  private readAnd(impliedLiteral: number): void {
    let [literal, left, right] = [impliedLiteral, 0, 0];
    if (this.isBinary) {
      left = literal - this.delta();
      right = left - this.delta();
      if (left === literal || right < 0) throw broken('a gate reads a literal that is out of range');
    } else [literal, left, right] = this.numbers(3, 3);
    const fn = AND_GATES[(left & 1) | ((right & 1) << 1)];
    this.builder.netlist.defineGate(this.defined(literal), fn, [this.variable(left), this.variable(right)]);
  }

  private readSymbols(): Map<string, string> {
    const symbols = new Map<string, string>();
    while (this.at < this.bytes.length) {
      const line = this.nextLine();
      const symbol = /^\s*([ilobcjf]\d+)[ \t](.*)$/s.exec(line);
      if (symbol && symbol[2].trim() !== '') symbols.set(symbol[1], symbol[2].trim());
      // ABC follows the "c" of the comment section at once with binary data of its own.
      else if (/^\s*c/.test(line)) break;
      else if (line.trim() !== '') throw broken(`${quoted(line)} is neither a symbol nor a comment`);
    }
    return symbols;
  }

  private variable(literal: number): NodeId {
    const variable = Math.floor(literal / 2);
    if (variable >= this.nodes.length)
      throw broken(`the literal ${literal} is larger than the header allows`);
    if (this.nodes[variable] === NO_NODE) this.nodes[variable] = this.builder.declare('');
    return this.nodes[variable] as NodeId;
  }

  private signal(literal: number): NodeId {
    return literal & 1 ? this.builder.inverted(this.variable(literal)) : this.variable(literal);
  }

  private defined(literal: number): NodeId {
    const node = this.variable(literal);
    if (literal & 1 || this.builder.isDriven(node))
      throw broken(`the literal ${literal} cannot be defined here`);
    return node;
  }

  private nextLine(): string {
    const found = this.bytes.indexOf(NEWLINE, this.at);
    const end = found < 0 ? this.bytes.length : found;
    const line = this.bytes.toString('utf8', this.at, end);
    this.at = Math.min(end + 1, this.bytes.length);
    this.line++;
    return line;
  }

  private nextFields(): string[] {
    while (this.at < this.bytes.length) {
      const line = this.nextLine().trim();
      if (line !== '') return line.split(/\s+/);
    }
    throw cutOff();
  }

  private numbers(least: number, most: number): number[] {
    const fields = this.nextFields();
    if (fields.length >= least && fields.length <= most && fields.every(isWholeNumber))
      return fields.map(Number);
    throw broken(
      `expected ${least === 1 ? 'a literal' : `${least} literals`}, found ${quoted(fields.join(' '))}`,
    );
  }

  /** Seven bits a byte, the least significant first. */
  private delta(): number {
    this.isPastLines = true;
    for (let value = 0, weight = 1; weight < 2 ** 32; weight *= 128) {
      if (this.at >= this.bytes.length) throw cutOff();
      const byte = this.bytes[this.at++];
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
    throw broken('a number is too long');
  }
}

const isWholeNumber = (field: string): boolean => /^\d{1,15}$/.test(field);
const broken = (problem: string): InputError => new InputError({}, problem, 'Write the file again');
const cutOff = (): InputError => new InputError({}, 'the file is cut off', 'Write or copy the file again');

/** Unlike `Array.from`, it allocates nothing for a count that the file does not go on to honour. */
function times<T>(count: number, make: (index: number) => T): T[] {
  const items: T[] = [];
  for (let i = 0; i < count; i++) items.push(make(i));
  return items;
}
