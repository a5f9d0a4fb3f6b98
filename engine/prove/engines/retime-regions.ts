// The candidate sets of Jiang and Hung, "Inductive Equivalence Checking under Retiming and Resynthesis".
import { nodeOf } from '../../logic/aig/aig.ts';
import { extendForward, passagesOf } from '../correspondence/lag-extension.ts';
import type { Engine } from '../engine.ts';
import { sideMasks } from '../problem.ts';
import type { Problem } from '../problem.ts';
import { depthAt, proveEqualities } from './correspondence.ts';

// The parts of one circuit, as bits.
const REGISTER_OUTPUTS = 1;
const REGISTER_INPUTS = 2;
/** What a forward retiming can sweep: the gates that no input reaches within the cycle. */
const FORWARD_REGION = 4;
/** What a backward retiming can sweep: the gates that reach no output within the cycle, and their fanins. */
const BACKWARD_REGION = 8;

const BOUNDARY = REGISTER_OUTPUTS | REGISTER_INPUTS;
const REGION = BOUNDARY | FORWARD_REGION | BACKWARD_REGION;

/** Complete for retiming. */
export const t1 = candidateSet('t1', REGISTER_OUTPUTS | FORWARD_REGION, REGISTER_OUTPUTS | FORWARD_REGION);
/** Complete for retiming. */
export const t2 = candidateSet('t2', BOUNDARY, REGION);
/** Complete where the second netlist is the first retimed and then resynthesised. */
export const ts = candidateSet('ts', REGION, BOUNDARY);
/** Complete for retiming, resynthesis and retiming. One lag extension gives the equalities one cycle apart. */
export const tst = candidateSet('tst', REGION, REGION, 1);

function candidateSet(name: string, firstParts: number, secondParts: number, lag = 0): Engine {
  return {
    name,
    attempt(problem, context) {
      const parts = partsOf(problem);
      const masks = sideMasks(problem);
      // A gate on inputs alone may belong to either circuit.
      const wanted = [firstParts | secondParts, firstParts, secondParts, firstParts | secondParts];
      const witness = problem.aig.clone();
      for (const passages of passagesOf(problem.registers)) extendForward(witness, passages, lag);
      const groupOf = (node: number): number =>
        node >= parts.length || parts[node] & wanted[masks[node]] ? 0 : -1;
      return proveEqualities(name, problem, witness, { depth: depthAt(context.level), groupOf }, context);
    },
  };
}

function partsOf({ aig, targets, registers }: Problem): Uint8Array {
  const parts = new Uint8Array(aig.size);
  for (const register of aig.registers) parts[register] = REGISTER_OUTPUTS | FORWARD_REGION;
  for (const { output } of registers)
    if (output >= 0) parts[nodeOf(output)] = REGISTER_OUTPUTS | FORWARD_REGION;
  for (const input of [...aig.nexts, ...registers.map(({ data }) => data)]) {
    if (input >= 0) parts[nodeOf(input)] |= REGISTER_INPUTS;
  }
  for (let gate = 1; gate < aig.size; gate++) {
    if (aig.isGate(gate))
      parts[gate] |= parts[nodeOf(aig.left[gate])] & parts[nodeOf(aig.right[gate])] & FORWARD_REGION;
  }
  const reachesOutput = new Uint8Array(aig.size);
  for (const target of targets) reachesOutput[nodeOf(target)] = 1;
  for (let gate = aig.size - 1; gate > 0; gate--) {
    if (!aig.isGate(gate)) continue;
    for (const node of [gate, nodeOf(aig.left[gate]), nodeOf(aig.right[gate])]) {
      if (reachesOutput[gate]) reachesOutput[node] = 1;
      else parts[node] |= BACKWARD_REGION;
    }
  }
  return parts;
}
