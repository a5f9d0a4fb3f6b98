import type { Periphery } from '../../arch/periphery.ts';
import { isDataEdge } from '../../netlist/netlist.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind, NO_NODE } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import type { TimingAnalyser } from '../../timing/analysis/analyser.ts';
import { clockNets } from '../../timing/analysis/clock-tree.ts';
import type { DeadlineTerms, PathGroups } from '../../timing/analysis/path-groups.ts';
import { wholePs } from '../../timing/analysis/slacks.ts';
import type { EndSlack } from '../../timing/analysis/slacks.ts';
import type { HoldSlack } from '../../timing/constraints/hold.ts';
import type { DesignIndex } from '../design-index.ts';
import type { PathStep, TimingPath } from '../model/timing.ts';
import { clockLabel } from '../wording.ts';

/** The name of a group's clock; null at a pad. */
export function clockName({ netlist, groups }: TimingAnalyser, group: number): string | null {
  const { clock } = groups.groups[group];
  return clock === NO_NODE ? null : netlist.nameOf(clock);
}

/** A pad's own wire and its global network would have one label, so those keep their whole names. */
export function distinctLabel(design: { netlist: Netlist; groups: PathGroups }, clock: NodeId): string {
  const name = design.netlist.nameOf(clock);
  const alike = clockNets(design).filter(
    (net) => clockLabel(design.netlist.nameOf(net)) === clockLabel(name),
  );
  return alike.length > 1 ? name : clockLabel(name);
}

/** Gives the paths of one design a cell to a step. */
export class PathDescriber {
  constructor(
    private readonly design: { periphery: Periphery; latenessesPs: ReadonlyMap<NodeId, number> },
    private readonly designIndex: DesignIndex,
  ) {}

  /** The longest path into an end point. */
  setup(analyser: TimingAnalyser, slack: EndSlack): TimingPath {
    const { requirement, hasTarget } = slack;
    const terms = 'terms' in requirement ? requirement.terms : undefined;
    const path = this.path(analyser, slack, terms, 1);
    const deadlinePs = slack.deadlinePs < Infinity ? wholePs(slack.deadlinePs) : path.delayPs;
    const slackPs = slack.deadlinePs < Infinity ? slack.slackPs : 0;
    return { ...path, deadlinePs, slackPs, hasTarget, check: 'setup', requiredPs: path.arrivalPs + slackPs };
  }

  /** The shortest path into an end point, from an analyser with negated delays. */
  hold(analyser: TimingAnalyser, slack: HoldSlack): TimingPath {
    const { requirement, slackPs } = slack;
    const path = this.path(analyser, slack, requirement.terms, -1);
    const deadlinePs = wholePs(requirement.leastPs);
    return {
      ...path,
      deadlinePs,
      slackPs,
      hasTarget: true,
      check: 'hold',
      requiredPs: path.arrivalPs - slackPs,
    };
  }

  private path(
    analyser: TimingAnalyser,
    { end, launch, capture }: { end: EdgeId; launch: number; capture: number },
    terms: DeadlineTerms | undefined,
    sign: 1 | -1,
  ) {
    const { netlist } = analyser;
    const edges = analyser.pathTo(end, launch);
    const steps = this.steps(analyser, edges, sign);
    const delayPs = steps[steps.length - 1].arrivalPs;
    const wirePs = steps.reduce((sum, step) => sum + step.wirePs, 0);
    const [startLatePs, endLatePs] = [netlist.source(edges[0]), netlist.sink(end)].map(
      (node) => this.design.latenessesPs.get(node) ?? 0,
    );
    return {
      from: clockName(analyser, launch),
      to: clockName(analyser, capture),
      delayPs,
      logicPs: delayPs - wirePs,
      wirePs,
      arrivalPs: wholePs((terms?.startPs ?? 0) + delayPs),
      skewPs: wholePs((terms?.skewPs ?? 0) + endLatePs - startLatePs),
      uncertaintyPs: wholePs(terms?.uncertaintyPs ?? 0),
      steps,
    };
  }

  private steps(analyser: TimingAnalyser, edges: EdgeId[], sign: 1 | -1): PathStep[] {
    const { netlist, delays } = analyser;
    const { periphery } = this.design;
    const steps: PathStep[] = [];
    const add = (node: NodeId, pin: string, wirePs: number, logicPs: number, isLast = false): void => {
      const isPort = netlist.kind(node) === Kind.Input || netlist.kind(node) === Kind.Output;
      steps.push({
        ...this.designIndex.landmark(node),
        kind: isPort ? 'pad' : this.designIndex.kind(node),
        pin: isPort ? 'pin' : pin,
        wirePs: wirePs + 0,
        logicPs: logicPs + 0,
        arrivalPs: (steps.at(-1)?.arrivalPs ?? 0) + wirePs + logicPs,
        fanout: isLast ? 0 : netlist.fanoutCount(node),
      });
    };
    const start = netlist.source(edges[0]);
    add(start, periphery.outputPin(start), 0, sign * delays.launchPs[start]);
    for (const [index, edge] of edges.entries()) {
      const isLast = index === edges.length - 1;
      const node = isLast ? netlist.sink(edge) : netlist.source(edges[index + 1]);
      // A register and the LUT before it are one cell, and so one step. So is the way through a block.
      const lut = isDataEdge(netlist, edge) && steps.length > 1 ? steps.pop() : undefined;
      const arc = analyser.arcsAt(netlist.sink(edge)).find(({ to }) => to === node);
      const wirePs = (lut?.wirePs ?? 0) + sign * delays.wirePs[edge];
      const logicPs = (lut?.logicPs ?? 0) + sign * (arc?.delayPs ?? delays.cellPs[edge]);
      add(node, lut?.pin ?? periphery.inputPin(edge), wirePs, logicPs, isLast);
    }
    return steps;
  }
}
