import { NO_NODE } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { deadlinesOf, periodOf } from '../objectives.ts';
import type { ByPair, Objective } from '../objectives.ts';
import type { DesignState } from '../state/design-state.ts';

/** Connections with less slack than this share of the period have had the router's full attention. */
const CRITICAL_SLACK = 0.06;

/**
 * Fits a state's wire model to the routed delays that the state starts with, and returns the longest paths
 * by that model. `isRoutedByUs` is false for the input, whose critical connections may still hold detours.
 */
export function fitDelayModel(
  state: DesignState,
  objective: Objective,
  limitsPs: ByPair,
  isRoutedByUs: boolean,
): ByPair {
  const { netlist, analyser, model } = state;
  const periodPs = periodOf(objective, analyser.longestPaths());
  analyser.require(deadlinesOf(objective, periodPs, limitsPs));
  const edges = Array.from({ length: netlist.edgeCount }, (_, edge) => edge as EdgeId).filter(
    (edge) => netlist.source(edge) !== NO_NODE,
  );
  const slackOf = (edge: EdgeId): number => Math.max(0, analyser.edgeSlackPs(edge)) / periodPs;
  model.fit(edges.map((edge) => ({ edge, weight: Math.exp(-slackOf(edge) / CRITICAL_SLACK) })));
  model.learn(state.input, (edge) => !isRoutedByUs || slackOf(edge) > CRITICAL_SLACK);
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++) model.followFanins(node);
  analyser.analyse();
  return analyser.longestPaths();
}
