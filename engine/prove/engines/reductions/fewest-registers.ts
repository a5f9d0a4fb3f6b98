// The miter's shape as a netlist, for the retimer. Inversions and initial values play no part in choosing lags.
import { nodeOf, ONE } from '../../../logic/aig/aig.ts';
import type { Literal } from '../../../logic/aig/aig.ts';
import { AND, BUFFER, NOT } from '../../../netlist/logic-function.ts';
import { Netlist } from '../../../netlist/netlist.ts';
import { FALSE, TRUE } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import { Retiming } from '../../../retime/graph/retiming.ts';
import { optimiseLags } from '../../../retime/solve/optimise.ts';
import { loadOf, MOST_LAYERS, moveLayer } from './forward.ts';
import type { Reduction } from './reduction.ts';

const STEPS_PER_RETIMED_NODE = 200;

/**
 * By node: the lag that leaves the fewest registers. `by-class` moves registers only forward, and with their
 * enables. `free` takes enables as logic, moves both ways, and gives each input a lag of its own.
 */
export function bestLags({ problem, context }: Reduction, mode: 'by-class' | 'free'): number[] {
  const { aig, targets } = problem;
  context.budget.spend(STEPS_PER_RETIMED_NODE * aig.size);
  const netlist = new Netlist();
  const nodes = Array.from({ length: aig.size }, (_, node) => (node === 0 ? FALSE : netlist.declare()));
  const signal = (literal: Literal): NodeId => nodes[nodeOf(literal)];
  const enables = new Map<Literal, NodeId>().set(ONE, TRUE);
  const enableFor = (literal: Literal): NodeId => {
    const enable =
      enables.get(literal) ?? (literal & 1 ? netlist.addGate(NOT, [signal(literal)]) : signal(literal));
    enables.set(literal, enable);
    return enable;
  };

  for (const input of aig.inputs) {
    if (mode === 'by-class') netlist.defineInput(nodes[input]);
    else netlist.defineGate(nodes[input], BUFFER, [freeRunningSource(netlist)]);
  }
  for (const register of aig.registers) {
    const { enable, data } =
      mode === 'free' ? { enable: ONE, data: aig.nextOf(register) } : loadOf(aig, register);
    netlist.defineRegister(nodes[register], { data: signal(data), enable: enableFor(enable) });
  }
  for (let gate = 1; gate < aig.size; gate++) {
    if (aig.isGate(gate))
      netlist.defineGate(nodes[gate], AND, [signal(aig.left[gate]), signal(aig.right[gate])]);
  }
  for (const target of targets) netlist.addOutput('', signal(target));

  const retiming = new Retiming({ netlist, only: mode === 'by-class' ? 'forward' : undefined });
  optimiseLags(retiming, 'registers');
  return nodes.map((node) => retiming.lags[node]);
}

/** The retimer holds ports in their cycle. A loop of one register costs the same under any lag, so it holds nothing. */
function freeRunningSource(netlist: Netlist): NodeId {
  const gate = netlist.declare();
  return netlist.defineGate(gate, NOT, [netlist.addRegister({ data: gate })]);
}

/** Makes the forward moves that save registers, layer by layer. */
export function moveForwardToFewest(reduction: Reduction): void {
  for (let layer = 0; layer < MOST_LAYERS; layer++) {
    const lags = bestLags(reduction, 'by-class');
    if (!moveLayer(reduction, (gate) => lags[gate] < 0)) return;
  }
}
