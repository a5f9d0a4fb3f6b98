import type { Periphery } from '../../arch/periphery.ts';
import { isDataEdge } from '../../netlist/netlist.ts';
import { NO_NODE } from '../../netlist/types.ts';
import type { TimingAnalyser } from '../../timing/analysis/analyser.ts';
import { wholePs } from '../../timing/analysis/slacks.ts';
import type { EndSlack } from '../../timing/analysis/slacks.ts';
import type { DesignIndex } from '../design-index.ts';
import type { PathStep, TimingPath } from '../model/timing.ts';

/** The name of a group's clock; null at a pad. */
export function clockName({ netlist, groups }: TimingAnalyser, group: number): string | null {
  const { clock } = groups.groups[group];
  return clock === NO_NODE ? null : netlist.nameOf(clock);
}

/** The longest path into an end point, a cell to a step. */
export function describePath(
  analyser: TimingAnalyser,
  designIndex: DesignIndex,
  periphery: Periphery,
  slack: EndSlack,
): TimingPath {
  const { netlist, delays } = analyser;
  const edges = analyser.pathTo(slack.end, slack.launch);
  const start = netlist.source(edges[0]);
  let arrivalPs = delays.launchPs[start];
  const steps: PathStep[] = [
    {
      ...designIndex.landmark(start),
      kind: designIndex.kind(start),
      pin: periphery.outputPin(start),
      wirePs: 0,
      logicPs: arrivalPs,
      arrivalPs,
    },
  ];
  for (const edge of edges) {
    const sink = netlist.sink(edge);
    // A register and the LUT before it are one cell, and so one step.
    const lut = isDataEdge(netlist, edge) && steps.length > 1 ? steps.pop() : undefined;
    arrivalPs += delays.edgePs(edge);
    steps.push({
      ...designIndex.landmark(sink),
      kind: designIndex.kind(sink),
      pin: lut?.pin ?? periphery.inputPin(edge),
      wirePs: (lut?.wirePs ?? 0) + delays.wirePs[edge],
      logicPs: (lut?.logicPs ?? 0) + delays.cellPs[edge],
      arrivalPs,
    });
  }
  const wirePs = steps.reduce((sum, step) => sum + step.wirePs, 0);
  return {
    from: clockName(analyser, slack.launch),
    to: clockName(analyser, slack.capture),
    delayPs: slack.delayPs,
    logicPs: slack.delayPs - wirePs,
    wirePs,
    deadlinePs: wholePs(slack.deadlinePs),
    slackPs: slack.slackPs,
    steps,
  };
}
