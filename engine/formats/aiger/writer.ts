import { Aig, literalOf, ONE } from '../../logic/aig/aig.ts';
import { buildFunction } from '../../logic/aig/logic.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { gateOrder } from '../../netlist/order.ts';
import { Kind, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { withOnePlainClock } from '../netlist/register-forms.ts';
import { signalNames } from '../netlist/signal-names.ts';
import type { Spelling } from '../netlist/signal-names.ts';
import { OutputText } from '../text/output-text.ts';

const AIGER: Spelling = { format: 'AIGER', forbidden: /\p{Cc}|^ | $/gu };

/** AIGER 1.9. A register with no initial value resets to its own literal. */
export function writeAiger(original: Netlist, encoding: 'ascii' | 'binary'): Uint8Array {
  const netlist = withOnePlainClock(original, 'AIGER');
  const { inputs, outputs } = netlist;
  const latches = netlist.nodesOfKind(Kind.Register);
  const aig = new Aig();
  const literals = new Int32Array(netlist.nodeCount);
  literals[TRUE] = ONE;
  // The leaves come first, so the graph's own literals are the file's.
  for (const leaf of [...inputs, ...latches]) literals[leaf] = aig.addInput();
  const firstGate = aig.size;
  for (const gate of gateOrder(netlist)) {
    const fanins = netlist.fanins(gate).map((fanin) => literals[fanin]);
    literals[gate] = buildFunction(aig, netlist.functionOf(gate), fanins, [...fanins.keys()]);
  }

  const isAscii = encoding === 'ascii';
  const out = new OutputText();
  const counts = [aig.size - 1, inputs.length, latches.length, outputs.length, aig.size - firstGate];
  out.add(`${isAscii ? 'aag' : 'aig'} ${counts.join(' ')}\n`);
  if (isAscii) for (const input of inputs) out.add(`${literals[input]}\n`);
  for (const latch of latches) {
    const { data, initial } = netlist.register(latch);
    const reset = initial === 0 ? '' : ` ${initial === 1 ? 1 : literals[latch]}`;
    out.add(`${isAscii ? `${literals[latch]} ` : ''}${literals[data]}${reset}\n`);
  }
  for (const output of outputs) out.add(`${literals[netlist.fanin(output, 0)]}\n`);
  const deltas: number[] = [];
  for (let gate = firstGate; gate < aig.size; gate++) {
    const [literal, larger, smaller] = [literalOf(gate), aig.right[gate], aig.left[gate]];
    if (isAscii) out.add(`${literal} ${larger} ${smaller}\n`);
    else for (const delta of [literal - larger, larger - smaller]) encode(delta, deltas);
  }
  out.addBytes(Uint8Array.from(deltas));

  const names = signalNames(netlist, AIGER);
  const symbols = (letter: string, nodes: NodeId[]): void =>
    nodes.forEach((node, i) => out.add(`${letter}${i} ${names[node]}\n`));
  symbols('i', inputs);
  symbols('l', latches);
  symbols('o', outputs);
  return out.bytes();
}

/** Seven bits a byte, the least significant first. */
function encode(delta: number, bytes: number[]): void {
  let rest = delta;
  for (; rest >= 128; rest >>>= 7) bytes.push((rest & 127) | 128);
  bytes.push(rest);
}
