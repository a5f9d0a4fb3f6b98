import type { SolverFactory } from '../../logic/sat/solver.ts';
import type { NodeId } from '../../netlist/types.ts';
import { assert } from '../../support/errors.ts';
import { Crossings } from '../graph/crossings.ts';
import { edgesOf, RetimingGraph } from '../graph/graph.ts';
import type { Conflict, Lags } from '../problem.ts';
import { lowerUnlikeControls } from './lower-layers.ts';
import { rewrite } from './rewrite.ts';
import type { Realisation, Rewritten } from './rewrite.ts';
import { justify } from './values/justify.ts';

export interface Applied extends Rewritten {
  applied: true;
  /** For each register whose controls became logic, the new gate that fed it. */
  lowered: Map<NodeId, NodeId>;
}

/** Nothing has changed. `LagBounds.forbid` one crossing of each conflict, and search again. */
export interface Blocked {
  applied: false;
  conflicts: Conflict[];
}

export interface Evaluation extends Realisation {
  conflicts: Conflict[];
  splits: Conflict[];
}

/** Finds the values that lags need, without touching the netlist. The moving registers must be alike. */
export function evaluateLags(graph: RetimingGraph, lags: Lags, newSolver: SolverFactory): Evaluation {
  const hasRegisters = (weight: number, edge: number): boolean =>
    weight + lags[graph.heads[edge]] >= lags[graph.tails[edge]];
  assert(graph.weights.every(hasRegisters), 'lags take no register from an edge that has none');
  const [forward, backward] = [graph.forward, graph.backward].map(
    (direction) => new Crossings(graph, lags, direction),
  );
  const { values, conflicts, splits } = justify(backward, newSolver);
  return { forward, backward, tapValues: values, conflicts, splits };
}

/**
 * Realises lags that a search on `graph` has found, in place and through the netlist's journal.
 * The graph is stale once they are applied.
 */
export function applyLags(graph: RetimingGraph, lags: Lags, newSolver: SolverFactory): Applied | Blocked {
  if (!graph.problem.lowersControls) return realise(graph, lags, newSolver, new Map());
  let outcome: Applied | Blocked = { applied: false, conflicts: [] };
  graph.netlist.journal.attempt(() => (outcome = lowerAndRealise(graph, lags, newSolver)).applied);
  return outcome;
}

function realise(
  graph: RetimingGraph,
  lags: Lags,
  newSolver: SolverFactory,
  lowered: Map<NodeId, NodeId>,
): Applied | Blocked {
  const evaluation = evaluateLags(graph, lags, newSolver);
  if (evaluation.conflicts.length > 0) return { applied: false, conflicts: evaluation.conflicts };
  return { applied: true, lowered, ...rewrite(evaluation) };
}

function lowerAndRealise(graph: RetimingGraph, lags: Lags, newSolver: SolverFactory): Applied | Blocked {
  const lowered = lowerUnlikeControls(graph, lags);
  if (lowered.size === 0) return realise(graph, lags, newSolver, lowered);

  // A new gate is crossed by those backward moves that take its register.
  const wider = new RetimingGraph(graph.problem);
  const widerLags = new Int32Array(wider.vertexCount);
  widerLags.set(lags);
  for (const [register, gate] of lowered)
    widerLags[gate] = Math.max(0, lags[graph.chains.rootOf(register)] - graph.chains.depthOf(register) + 1);
  const conflicts = [...lowered].flatMap(([register, gate]) =>
    forwardConflicts(wider, widerLags, register, gate),
  );
  const outcome =
    conflicts.length > 0
      ? ({ applied: false, conflicts } as const)
      : realise(wider, widerLags, newSolver, lowered);
  if (outcome.applied) return outcome;
  return {
    applied: false,
    conflicts: outcome.conflicts.map((conflict) => withoutNewGates(graph, conflict, lowered)),
  };
}

/** A forward move can take a lowered register, and none from behind it: its enable has no register to give. */
function forwardConflicts(graph: RetimingGraph, lags: Lags, register: NodeId, gate: NodeId): Conflict[] {
  return [...edgesOf(graph.backward.outgoing, gate)]
    .filter((edge) => graph.weights[edge] + lags[graph.heads[edge]] < lags[gate])
    .map((edge) => ({
      cause: 'controls',
      crossings: [{ gate: graph.heads[edge] as NodeId, lag: -graph.weights[edge] - 1 }],
      registers: [register],
    }));
}

/** Restates a conflict for the graph as it was: a crossing of a new gate is owed to one of the register's root. */
function withoutNewGates(
  { chains }: RetimingGraph,
  conflict: Conflict,
  lowered: Map<NodeId, NodeId>,
): Conflict {
  const crossings = conflict.crossings.map((crossing) => {
    const register = [...lowered].find(([, gate]) => gate === crossing.gate)?.[0];
    if (register === undefined) return crossing;
    return { gate: chains.rootOf(register), lag: crossing.lag + chains.depthOf(register) - 1 };
  });
  return { ...conflict, crossings };
}
