import { controlKey } from '../../netlist/control-sets.ts';
import type { NodeId } from '../../netlist/types.ts';
import { valuesOf } from '../apply/values/register-values.ts';
import { RegisterChains } from '../graph/chains.ts';
import type { RetimingProblem } from '../problem.ts';

/** Merges movable registers that have the same input, controls and values. Returns, for each that went, its twin. */
export function mergeEqualRegisters(problem: RetimingProblem): Map<NodeId, NodeId> {
  const { netlist, protections } = problem;
  const pinned = new Set([...(protections?.edges.keys() ?? [])].map((edge) => netlist.source(edge)));
  const twins = new Map<string, NodeId>();
  const merged = new Map<NodeId, NodeId>();
  // Each register comes after the one that feeds it, so whole chains merge in one pass.
  for (const node of new RegisterChains(problem).registers) {
    const register = netlist.register(node);
    const { initial, resetValue, isUnknown } = valuesOf(problem, node);
    const key = `${register.data} ${initial} ${resetValue} ${isUnknown} ${controlKey(netlist, register)}`;
    const twin = twins.get(key);
    if (twin === undefined) twins.set(key, node);
    if (twin === undefined || pinned.has(node)) continue;
    netlist.redirect(node, twin);
    netlist.remove(node);
    merged.set(node, twin);
  }
  return merged;
}
