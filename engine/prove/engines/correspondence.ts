import { nodeOf, ZERO } from '../../logic/aig/aig.ts';
import type { Aig } from '../../logic/aig/aig.ts';
import type { Classes } from '../correspondence/classes.ts';
import { Correspondence } from '../correspondence/correspond.ts';
import type { CorrespondenceOptions } from '../correspondence/correspond.ts';
import { extendForward, passagesOf } from '../correspondence/lag-extension.ts';
import { QUICK_EFFORTS } from '../correspondence/queries.ts';
import type { Engine, EngineContext, Finding } from '../engine.ts';
import { lemmaOver, sharedNodes, sideMasks } from '../problem.ts';
import type { Problem } from '../problem.ts';

const FIRST_CONFLICTS = 2000;
const LAST_SOLVERS = ['bdd', 'many-easy'] as const;
const DEEPEST_LEVEL = 8;

/**
 * Runs correspondence on `witness`, the problem's graph or an extended clone, and words the result as a lemma.
 * The targets are always among the candidates.
 */
export function proveEqualities(
  method: string,
  problem: Problem,
  witness: Aig,
  { depth, groupOf = () => 0 }: Pick<CorrespondenceOptions, 'depth' | 'groupOf'>,
  context: EngineContext,
): Finding {
  const targets = problem.targets.filter((target) => target !== ZERO);
  const targetNodes = new Set(targets.map(nodeOf));
  const mayClose = ({ merges }: Classes): boolean =>
    targets.every((target) => merges[nodeOf(target)] === (target & 1));
  // Most hard pairs are of no use to the proof, so the first attempt does without them.
  const last = LAST_SOLVERS.map((solver) => ({ solver, conflicts: FIRST_CONFLICTS * 4 ** context.level }));
  const options: CorrespondenceOptions = {
    depth,
    groupOf: (node) => (targetNodes.has(node) ? 0 : groupOf(node)),
    efforts: { quick: QUICK_EFFORTS, last: context.level === 0 ? [] : last },
    isShared: context.level === 0 ? sharedNodes(problem) : undefined,
    isPromising: context.mustClose ? mayClose : undefined,
  };
  const key = `${witness.size} nodes at depth ${depth}`;
  const classes = context.resume(key, () => new Correspondence(witness, options, context)).run();
  if (!classes?.members.some((node) => node < problem.aig.size)) {
    return { kind: 'nothing', isFinal: context.level >= DEEPEST_LEVEL };
  }
  return {
    kind: 'lemmas',
    lemmas: [lemmaOver(problem, witness, { method, equalities: classes.equalities(), depth })],
  };
}

/** The depth of induction doubles with each level. */
export const depthAt = (level: number): number => 2 ** Math.min(level, DEEPEST_LEVEL);

/** Register correspondence (van Eijk and Jess, IWLS 1995). Complete where only combinational logic has changed. */
export const registers: Engine = {
  name: 'registers',
  attempt(problem, context) {
    const groupOf = (node: number): number => (problem.aig.isRegister(node) ? 0 : -1);
    return proveEqualities('registers', problem, problem.aig, { depth: 1, groupOf }, context);
  },
};

/** Signal correspondence (van Eijk, DATE 1998), over several cycles (Bjesse and Claessen, FMCAD 2000). */
export const signals: Engine = {
  name: 'signals',
  attempt(problem, context) {
    return proveEqualities('signals', problem, problem.aig, { depth: depthAt(context.level) }, context);
  },
};

// The candidate sets of Jiang and Hung, "Inductive Equivalence Checking under Retiming and Resynthesis", are made of
// these parts of one circuit.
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
