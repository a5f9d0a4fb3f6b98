import type { LogicFunction } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, Kind, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { withOnePlainClock } from '../netlist/register-forms.ts';
import { signalNames, UniqueNames } from '../netlist/signal-names.ts';
import type { Spelling } from '../netlist/signal-names.ts';
import { MAX_LUT_INPUTS, reversed, rowsOfFunction } from '../netlist/truth-table.ts';
import { OutputText } from '../text/output-text.ts';
import { benchFunction } from './reader.ts';

const BENCH: Spelling = { format: 'A .bench file', forbidden: /[\s\p{Cc}#(),=]/gu };
const GATE_TYPES = ['AND', 'NAND', 'OR', 'NOR', 'XOR', 'XNOR'];

/** ISCAS gates where they do; else ABC's `LUT`, and its `DFF1` for a flip-flop that starts at 1. */
export function writeBench(original: Netlist): Uint8Array {
  const netlist = withOnePlainClock(original, BENCH.format);
  const names = signalNames(netlist, BENCH);
  const out = new OutputText();
  const constantsRead = new Set<NodeId>();
  const define = (name: string, type: string, inputs: string[]): string => {
    out.add(`${name} = ${type}${inputs.length > 0 ? `(${inputs.join(', ')})` : ''}\n`);
    return name;
  };
  const read = (node: NodeId): string => {
    if (node === FALSE || node === TRUE) constantsRead.add(node);
    return names[node];
  };

  let spareNames: UniqueNames | undefined;
  const defineSumOfProducts = (name: string, { cover }: LogicFunction, inputs: string[]): void => {
    const spare = (spareNames ??= new UniqueNames(names));
    const products = cover.cubes.map((cube) => {
      const literals = inputs.flatMap((input, i) =>
        cube[i] === '-' ? [] : cube[i] === '1' ? input : define(spare.claim(`${input}_n`), 'NOT', [input]),
      );
      return define(spare.claim(`${name}_p`), literals.length > 0 ? 'AND' : 'vdd', literals);
    });
    define(name, cover.value ? 'OR' : 'NOR', products.length > 0 ? products : [read(FALSE)]);
  };

  for (const port of netlist.inputs) out.add(`INPUT(${names[port]})\n`);
  for (const port of netlist.outputs) out.add(`OUTPUT(${names[port]})\n`);
  for (const node of netlist.nodesOfKind(Kind.Register)) {
    const { data, initial } = netlist.register(node);
    define(names[node], initial === 1 ? 'DFF1' : 'DFF', [read(data)]);
  }
  const types = new Map<LogicFunction, string | undefined>();
  for (const gate of netlist.nodesOfKind(Kind.Gate)) {
    const fn = netlist.functionOf(gate);
    if (!types.has(fn)) types.set(fn, gateType(fn));
    const [type, inputs] = [types.get(fn), netlist.fanins(gate).map(read)];
    if (type) define(names[gate], type, inputs);
    else defineSumOfProducts(names[gate], fn, inputs);
  }
  for (const port of netlist.outputs) {
    const driver = netlist.fanin(port, 0);
    if (names[driver] !== names[port]) define(names[port], 'BUFF', [read(driver)]);
  }
  for (const constant of constantsRead) define(names[constant], constant === TRUE ? 'vdd' : 'gnd', []);
  return out.bytes();
}

function gateType(fn: LogicFunction): string | undefined {
  if (fn.arity === 0) return fn.table ? 'vdd' : 'gnd';
  const isSame = (other: LogicFunction | undefined): boolean =>
    fn.table === undefined ? JSON.stringify(other?.cover) === JSON.stringify(fn.cover) : other === fn;
  // ABC takes an XOR to have two inputs.
  const candidates = fn.arity === 1 ? ['BUFF', 'NOT'] : GATE_TYPES.slice(0, fn.arity === 2 ? undefined : 4);
  const named = candidates.find((type) => isSame(benchFunction(type, fn.arity)));
  if (named || fn.arity > MAX_LUT_INPUTS) return named;
  const digits = BigInt(`0b${reversed(rowsOfFunction(fn))}`).toString(16);
  return `LUT 0x${digits.padStart(2 ** fn.arity / 4, '0')} `;
}
