// Mends hold violations in a routed design by giving connections with setup slack a longer route.
import { pathDelayPs } from '../../arch/routing-graph.ts';
import type { Routes } from '../../arch/routing-graph.ts';
import type { Wiring } from '../../arch/wiring.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { NEVER } from '../../timing/analysis/analyser.ts';
import type { Deadlines } from '../../timing/analysis/analyser.ts';
import { findSlacks } from '../../timing/analysis/slacks.ts';
import type { Slacks } from '../../timing/analysis/slacks.ts';
import { checkHold, isViolated } from '../../timing/constraints/hold.ts';
import type { HoldDesign } from '../../timing/constraints/hold.ts';
import { findTerminals, pathIn } from '../routing/terminals.ts';
import { DesignState } from '../state/design-state.ts';
import type { ClosureProblem } from '../state/design-state.ts';
import { Detours } from './detours.ts';

/**
 * A wire's delay is that of its whole length, and a signal that leaves it early takes as little as half. So a
 * detour adds twice what is missing, where setup leaves room for that.
 */
const SAFETY = 2;
/** The most that it may add beyond what it aims at. */
const OVERSHOOT_PS = 700;

/** `problem` is that of `design` itself. Undefined if no route was changed. No clock gets slower, unless it meets its target. */
export function repairHold(design: HoldDesign, problem: ClosureProblem, wiring: Wiring): Routes | undefined {
  const state = new DesignState(problem, problem.input);
  const { netlist, delays } = state;
  const slacks = findSlacks({ ...design, netlist, delays });
  const { analyser } = slacks;
  const deadlines = presentDeadlines(slacks, design.constraints.targetPeriodsPs);
  const routes = wiring.inputRoutes.slice();
  const detours = new Detours(wiring.graph, routes);
  const terminals = new Map(
    findTerminals(state, wiring).flatMap((own) => own.edges.map((edge) => [edge, own])),
  );

  const lengthen = (edge: EdgeId, addedPs: number): boolean => {
    const terminal = terminals.get(edge);
    const path = terminal && !terminal.isLocked && pathIn(routes, state, wiring, terminal);
    if (!path || path.length === 0) return false;
    const oldPs = pathDelayPs(wiring.graph, path);
    const sparePs = Math.min(...terminal.edges.map((own) => analyser.edgeSlackPs(own)));
    const window = { leastPs: oldPs + addedPs, mostPs: oldPs + Math.min(sparePs, addedPs + OVERSHOOT_PS) };
    const detour = addedPs <= sparePs && detours.lengthen(path, window);
    if (!detour) return false;
    for (const own of terminal.edges) delays.wirePs[own] += pathDelayPs(wiring.graph, detour) - oldPs;
    analyser.update(terminal.edges.map((own) => netlist.sink(own)));
    return true;
  };
  // Where it can, a detour stays under the design's longest path, which is all that a timer without skew looks at.
  const longestPs = slacks.ends.reduce(
    (most, { delayPs, requirement }) => (requirement.kind === 'cycles' ? Math.max(most, delayPs) : most),
    0,
  );
  const attempts = [longestPs, Infinity].flatMap((capPs) => [SAFETY, 1].map((factor) => ({ capPs, factor })));

  const hopeless = new Set<EdgeId>();
  for (let repairs = 0; ;) {
    const hold = checkHold({ ...design, netlist, delays });
    const worst = hold.ends.find((check) => isViolated(check) && !hopeless.has(check.end));
    if (!worst) return repairs > 0 ? routes : undefined;
    const edges = hold.analyser.pathTo(worst.end, worst.launch).reverse();
    const isMended = attempts.some(({ capPs, factor }) => {
      analyser.require((launch, capture) => Math.min(capPs, deadlines(launch, capture)));
      return edges.some((edge) => lengthen(edge, -factor * worst.slackPs));
    });
    if (isMended) repairs++;
    else hopeless.add(worst.end);
  }
}

/** No path may come to miss its target, or miss it by more. Those with no deadline have no room to give. */
function presentDeadlines(
  { analyser, periodsPs }: Slacks,
  targetsPs: ReadonlyMap<NodeId, number>,
): Deadlines {
  const { groups, groupCount } = analyser;
  const longest = analyser.longestPaths();
  return (launch, capture) => {
    const requirement = groups.between(launch, capture);
    const longestPs = longest[launch * groupCount + capture];
    if (requirement.kind === 'false-path' || longestPs === NEVER) return Infinity;
    if (requirement.kind === 'max-delay') return Math.max(longestPs, requirement.delayPs);
    if (requirement.kind !== 'cycles' || groups.groups[launch].untimed || groups.groups[capture].untimed)
      return longestPs;
    // A clock that no path limits so far is taken to run no faster than the slowest one.
    const { clock, cycles, offsetPs } = requirement;
    const periodPs = targetsPs.get(clock) ?? periodsPs.get(clock) ?? Math.max(0, ...periodsPs.values());
    return Math.max(longestPs, cycles * periodPs + offsetPs);
  };
}
