// Forward moves keep every signal in its cycle, so each layer of them is an ordinary lemma: a gate equals a new register.
import { literalOf, nodeOf, not, ONE } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import { AND, BUFFER, NOT } from '../../netlist/logic-function.ts';
import { Netlist } from '../../netlist/netlist.ts';
import { FALSE, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Retiming } from '../../retime/graph/retiming.ts';
import { optimiseLags } from '../../retime/solve/optimise.ts';
import type { Lemma } from '../certificate/lemma.ts';
import { lemmaOver } from '../problem.ts';
import type { Reduction } from './reduction.ts';

/** Registers can go round a loop that no input holds back for ever. */
export const MOST_LAYERS = 32;

/** A register takes `data` in the cycles in which `enable` is true, and keeps its value in the others. */
export interface Load {
  enable: Literal;
  data: Literal;
}

/** Recovers a register's enable, or its clock's tick, from a multiplexer that feeds it back (Cabodi, Quer and Somenzi). */
export function loadOf(aig: Aig, register: number): Load {
  const next = aig.nextOf(register);
  const faninsOf = (gate: Literal): Literal[] =>
    aig.isGate(nodeOf(gate)) ? [aig.left[nodeOf(gate)], aig.right[nodeOf(gate)]] : [];
  const terms = faninsOf(next).filter((term) => term & 1);
  // The multiplexer is the complement of the top gate, and gives the complement of the next state if `flip` is 1.
  const flip = not(next) & 1;
  for (const [keeping, loading] of terms.length === 2 ? [terms, terms.toReversed()] : []) {
    const [kept, loaded] = [faninsOf(keeping), faninsOf(loading)];
    const place = kept.indexOf(literalOf(register) ^ flip);
    const enable = place < 0 ? undefined : not(kept[1 - place]);
    if (enable !== undefined && loaded.includes(enable))
      return { enable, data: loaded[1 - loaded.indexOf(enable)] ^ flip };
  }
  return { enable: ONE, data: next };
}

/** Moves one layer of registers across the chosen gates, where all that a gate reads have one enable. False if none moved. */
export function moveLayer(reduction: Reduction, isChosen: (gate: number) => boolean): boolean {
  const { problem, method } = reduction;
  const { aig } = problem;
  const witness = aig.clone();
  const loads = new Map(aig.registers.map((node) => [node, { ...loadOf(aig, node), start: 0 }]));
  const equalities: Lemma['equalities'] = [];
  for (let gate = 1; gate < aig.size; gate++) {
    if (!aig.isGate(gate) || !isChosen(gate)) continue;
    const [left, right] = [aig.left[gate], aig.right[gate]];
    const [a, b] = [loads.get(nodeOf(left)), loads.get(nodeOf(right))];
    if (a === undefined || a.enable !== b?.enable) continue;
    const data = witness.and(a.data ^ (left & 1), b.data ^ (right & 1));
    const start = (a.start ^ left) & (b.start ^ right) & 1;
    const register = witness.addRegister() ^ start;
    witness.setNext(register, a.enable === ONE ? data : witness.mux(a.enable, register, data));
    loads.set(gate, { enable: a.enable, data, start });
    equalities.push([literalOf(gate), register]);
  }
  if (equalities.length > 0) reduction.apply(lemmaOver(problem, witness, { method, depth: 1, equalities }));
  return equalities.length > 0;
}

const STEPS_PER_RETIMED_NODE = 200;

/**
 * By node: the lag that leaves the fewest registers. `by-class` moves registers only forward, and with their
 * enables. `free` takes enables as logic, moves both ways, and gives each input a lag of its own. The retimer
 * sees only the miter's shape, since inversions and initial values play no part in choosing lags.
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
