import { nodeOf, ZERO } from '../../logic/aig/aig.ts';
import type { Aig } from '../../logic/aig/aig.ts';
import type { Classes } from '../correspondence/classes.ts';
import { Correspondence } from '../correspondence/correspond.ts';
import type { CorrespondenceOptions } from '../correspondence/correspond.ts';
import type { Engine, EngineContext, Finding } from '../engine.ts';
import { QUICK_EFFORTS } from '../correspondence/queries.ts';
import { lemmaOver, sharedNodes } from '../problem.ts';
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
