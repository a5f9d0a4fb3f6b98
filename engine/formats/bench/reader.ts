// The ISCAS `.bench` format, with the constants, LUTs and flip-flops that ABC adds to it.
import { LogicFunction, MAX_TABLE_ARITY, XOR } from '../../netlist/logic-function.ts';
import type { Bit } from '../../netlist/logic-function.ts';
import { FALSE, TRUE } from '../../netlist/types.ts';
import type { InitialValue, NodeId } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { locatedAt, NetlistBuilder } from '../netlist/builder.ts';
import type { ReadNetlist } from '../netlist/builder.ts';
import { checkLutWidth, functionOfRows, reversed } from '../netlist/truth-table.ts';
import { decodeText, quoted } from '../text/text.ts';

const PORT = /^(INPUT|OUTPUT)\s*\(\s*([^\s(),=]+)\s*\)$/i;
const GATE = /^([^\s(),=]+)\s*=\s*(\w+)(?:\s+0x([0-9a-f]+))?\s*(?:\(([^()=]*)\))?$/i;

/** Each is one cube: the value that every input has on it, and the gate's value there. */
const CUBE_GATES = new Map<string, [input: Bit, value: Bit]>([
  ['AND', [1, 1]],
  ['NAND', [1, 0]],
  ['NOR', [0, 1]],
  ['OR', [0, 0]],
]);
const ONE_INPUT_GATES = new Map([
  ['BUF', 'AND'],
  ['BUFF', 'AND'],
  ['NOT', 'NAND'],
  ['INV', 'NAND'],
]);
/** As ABC reads it. */
const MUX = LogicFunction.of(3, (select, high, low) => (select ? high : low));
const MUX_NOTE = 'MUX(s, a, b) is read as ABC reads it: a where s is 1. Some tools mean b.';
const FLIP_FLOPS = new Map<string, InitialValue>([
  ['DFF', 'x'],
  ['DFF0', 0],
  ['DFF1', 1],
  ['DFFRSE', 'x'],
]);

/** The function of a named gate, such as a NAND of three inputs. */
export function benchFunction(type: string, arity: number): LogicFunction | undefined {
  const cube = CUBE_GATES.get((arity === 1 && ONE_INPUT_GATES.get(type)) || type);
  if (cube) return LogicFunction.fromCover(arity, { cubes: [String(cube[0]).repeat(arity)], value: cube[1] });
  if (type === 'MUX' && arity === 3) return MUX;
  if (!/^(XOR|XNOR|NXOR)$/.test(type) || arity > MAX_TABLE_ARITY) return undefined;
  const parityTable = 0x96696996;
  return LogicFunction.fromTable(arity, type === 'XOR' ? parityTable : ~parityTable);
}

export function readBench(bytes: Uint8Array, name = 'top'): ReadNetlist {
  return new BenchReader(name).read(decodeText(bytes).split('\n'));
}

class BenchReader {
  private readonly builder: NetlistBuilder;
  private readonly signals = new Map<string, NodeId>();
  private readonly firstLines: number[] = [];
  private line = 0;

  constructor(name: string) {
    this.builder = new NetlistBuilder(name);
  }

  read(lines: string[]): ReadNetlist {
    const { builder } = this;
    try {
      let statement = '';
      for (const line of lines) {
        this.line++;
        const comment = line.indexOf('#');
        statement += (comment < 0 ? line : line.slice(0, comment)).trim();
        // A long list of inputs may go on over several lines.
        if (statement.endsWith(',') && this.line < lines.length) continue;
        if (statement !== '') this.readStatement(statement);
        statement = '';
      }
    } catch (error) {
      throw locatedAt(error, `line ${this.line}`);
    }
    for (const [name, node] of this.signals) {
      if (!builder.isDriven(node) && /^(gnd|vdd)$/i.test(name)) builder.connect(node, constantOf(name));
    }
    const missing = builder.missingSignal();
    if (missing === undefined) return builder.finish();
    throw new InputError(
      { place: `line ${this.firstLines[missing]}` },
      `nothing drives ${quoted(builder.netlist.nameOf(missing))}`,
      'Check its spelling, and that the file is not cut off',
    );
  }

  private signal(name: string): NodeId {
    let node = this.signals.get(name);
    if (node === undefined) {
      this.signals.set(name, (node = this.builder.declare(name)));
      this.firstLines[node] = this.line;
    }
    return node;
  }

  private readStatement(statement: string): void {
    const gate = GATE.exec(statement);
    if (gate) {
      const inputs = gate[4]?.trim() ? gate[4].split(',').map((name) => name.trim()) : [];
      if (inputs.every((name) => /^\S+$/.test(name))) {
        return this.addGate(this.signal(gate[1]), gate[2].toUpperCase(), inputs, gate[3]);
      }
    }
    const port = PORT.exec(statement);
    if (!port) {
      throw new InputError(
        {},
        `${quoted(statement)} is no line of a .bench file`,
        'Write INPUT(a), OUTPUT(y) or y = GATE(a, b)',
      );
    }
    if (port[1].toUpperCase() === 'INPUT') this.builder.addInput(port[2], this.signal(port[2]));
    else this.builder.addOutput(port[2], this.signal(port[2]));
  }

  private addGate(output: NodeId, type: string, inputs: string[], hexTable: string | undefined): void {
    const { builder } = this;
    if (inputs.length === 0 && /^(GND|VDD)$/.test(type)) return builder.connect(output, constantOf(type));
    const initial = FLIP_FLOPS.get(type);
    // ABC writes four more pins on a DFFRSE, and ties them all low.
    if (initial !== undefined && inputs.length > 0 && inputs.slice(1).every((name) => /^gnd$/i.test(name))) {
      builder.netlist.defineRegister(builder.drive(output), { data: this.signal(inputs[0]), initial });
      return;
    }
    const fanins = inputs.map((name) => this.signal(name));
    if (/^(XOR|XNOR|NXOR)$/.test(type)) {
      while (fanins.length > MAX_TABLE_ARITY) fanins.push(builder.netlist.addGate(XOR, fanins.splice(-2)));
    }
    const fn =
      type === 'LUT' && hexTable ? lutFunction(fanins.length, hexTable) : benchFunction(type, fanins.length);
    if (!fn || (fanins.length === 0 && type !== 'LUT')) {
      throw new InputError(
        {},
        `there is no gate ${quoted(type)} with ${inputs.length} input${inputs.length === 1 ? '' : 's'}`,
        'Use AND, NAND, OR, NOR, XOR, XNOR, NOT, BUFF, MUX, LUT or DFF',
      );
    }
    if (type === 'MUX' && !builder.notes.includes(MUX_NOTE)) builder.notes.push(MUX_NOTE);
    builder.netlist.defineGate(builder.drive(output), fn, fanins);
  }
}

const constantOf = (name: string): NodeId => (name.toLowerCase() === 'vdd' ? TRUE : FALSE);

function lutFunction(arity: number, hexTable: string): LogicFunction {
  checkLutWidth(arity);
  const rows = reversed(BigInt(`0x${hexTable}`).toString(2));
  return functionOfRows(arity, rows.padEnd(2 ** arity, '0').slice(0, 2 ** arity));
}
