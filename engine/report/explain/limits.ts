import type { NodeId } from '../../netlist/types.ts';
import { clockBound } from '../../retime/bound/clock-bound.ts';
import type { Freedom } from '../../retime/bound/stage-model.ts';
import type { ProtectionKind } from '../../retime/protected.ts';
import { findSlacks } from '../../timing/analysis/slacks.ts';
import { DesignIndex } from '../design-index.ts';
import type { Limit } from '../model/closure.ts';
import { protectionReasons } from '../timing/details.ts';
import { frequencyMhz, limitingEnds } from '../timing/summary.ts';
import type { ReportedDesign } from '../timing/summary.ts';
import { controlsCause, remainingCause, structuralCause } from './limit-causes.ts';

const GUARDS: ProtectionKind[] = ['crossing', 'synchroniser', 'clock', 'async-reset'];

/** What holds each clock of a routed design, the slowest first. */
export function explainLimits(design: ReportedDesign): Limit[] {
  const { netlist, placement, protections } = design;
  const { cellDelays, fixedWires } = placement.device;
  const slacks = findSlacks(design);
  const { analyser, periodsPs } = slacks;
  const designIndex = new DesignIndex(design);
  const reasons = protectionReasons(design);
  const guards = guardingCells(design, designIndex);
  const levelPs = Math.max(...cellDelays.lutPs) + fixedWires.ontoLocalTrackPs + fixedWires.intoLutPs;
  const freedom: Freedom = {
    fixed: new Set(protections.nodes.keys()),
    anchored: new Set(reasons.keys()),
    pipelined: new Set<NodeId>(),
    registerPs: cellDelays.clockToOutputPs,
  };

  const limits = [...limitingEnds(slacks)].flatMap(([clock, { end, launch }]): Limit[] => {
    const periodPs = periodsPs.get(clock) ?? 0;
    const bound = clockBound(analyser, clock, freedom);
    if (!bound) return [];
    const worstPath = analyser.pathTo(end, launch);
    const meetsTarget = periodPs <= (design.constraints.targetPeriodsPs.get(clock) ?? 0);
    const study = {
      meetsTarget,
      guards,
      analyser,
      designIndex,
      placement,
      reasons,
      freedom,
      levelPs,
      clock,
      periodPs,
      bound,
      worstPath,
    };
    const {
      nodes,
      bound: binding,
      ...cause
    } = structuralCause(study) ?? controlsCause(study) ?? remainingCause(study);
    return [
      {
        clock: netlist.nameOf(clock),
        mhz: frequencyMhz(periodPs),
        boundMhz: frequencyMhz(binding.periodPs),
        ...cause,
        landmarks: nodes.map((node) => ({
          ...designIndex.cellLandmark(node),
          sources: designIndex.nearestSources(node),
        })),
      },
    ];
  });
  return limits.sort((a, b) => a.mhz - b.mhz);
}

function guardingCells({ netlist, protections }: ReportedDesign, designIndex: DesignIndex): Set<string> {
  const drivers = [...protections.edges].map(
    ([edge, protection]) => [netlist.source(edge), protection] as const,
  );
  const guarding = [...protections.nodes, ...drivers].filter(([, { kind }]) => GUARDS.includes(kind));
  return new Set(guarding.map(([node]) => designIndex.cellOf(node)));
}
