import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { clockBound } from '../../retime/bound/clock-bound.ts';
import type { Freedom } from '../../retime/bound/stage-model.ts';
import { leastPeriodPs } from '../../timing/analysis/path-groups.ts';
import { findSlacks } from '../../timing/analysis/slacks.ts';
import type { Slacks } from '../../timing/analysis/slacks.ts';
import { DesignIndex } from '../design-index.ts';
import type { Limit } from '../model/closure.ts';
import { protectionReasons } from '../timing/details.ts';
import { frequencyMhz, limitingEnds } from '../timing/summary.ts';
import type { ReportedDesign } from '../timing/summary.ts';
import { controlsCause, describeWorstPath, remainingCause, structuralCause } from './limit-causes.ts';
import { levelPs, pipelining } from './what-ifs.ts';

/**
 * What holds each clock of a routed design, the slowest first. What closure can do shows only once it has tried,
 * so edits of the RTL are advised only for a result that went as far as it could. Give the `input` of such a one.
 */
export function explainLimits(design: ReportedDesign, input?: ReportedDesign): Limit[] {
  const { netlist, placement, protections } = design;
  const { targetPeriodsPs } = design.constraints;
  const slacks = findSlacks(design);
  const { analyser, periodsPs } = slacks;
  const designIndex = DesignIndex.of(design);
  const reasons = protectionReasons(design);
  const freedom: Freedom = {
    fixed: new Set(protections.nodes.keys()),
    anchored: new Set(reasons.keys()),
    pipelined: new Set<NodeId>(),
    registerPs: placement.device.cellDelays.clockToOutputPs,
  };

  const limits = [...limitingEnds(slacks)].flatMap(([clock, { end, launch }]): Limit[] => {
    const periodPs = periodsPs.get(clock) ?? 0;
    const bound = clockBound(analyser, clock, freedom);
    if (!bound) return [];
    const worstPath = analyser.pathTo(end, launch);
    const study = {
      analyser,
      designIndex,
      placement,
      reasons,
      freedom,
      levelPs: levelPs(placement.device),
      clock,
      periodPs,
      bound,
      worstPath,
    };
    const { nodes, explanation, ...cause } =
      structuralCause(study) ?? controlsCause(study) ?? remainingCause(study);
    const figures = { clock: netlist.nameOf(clock), mhz: frequencyMhz(periodPs) };
    const targetPs = targetPeriodsPs.get(clock);
    const isLeftAlone = targetPs === undefined ? targetPeriodsPs.size > 0 : periodPs <= targetPs;
    return [
      {
        ...figures,
        ...cause,
        explanation: `${describeWorstPath(study)} ${explanation}`,
        ...(isLeftAlone
          ? { advice: targetPs ? ADVICE.met : ADVICE.untargeted, whatIfs: [] }
          : adviceFor(figures, input)),
        boundMhz: frequencyMhz(boundPs(slacks, clock)),
        retimingMhz: frequencyMhz(bound.periodPs),
        landmarks: nodes.map((node) => designIndex.cellLandmark(node)),
      },
    ];
  });
  return limits.sort((a, b) => a.mhz - b.mhz);
}

const ADVICE = {
  met: 'The clock meets its target. Given a higher one, closure may gain more.',
  untargeted:
    'Other clocks have targets and this one has none, so closure only keeps it from getting slower.',
  untried:
    'Let closure go as far as it can before you edit the RTL: it moves registers and cells, rewrites logic and shortens routes.',
  latency:
    'Closure never adds a cycle of latency. If the design can take one, place the stage yourself, and delay whatever must stay in step.',
  effort: 'A longer time limit, more added cells or another seed may gain more.',
};

function adviceFor(
  { clock, mhz }: Pick<Limit, 'clock' | 'mhz'>,
  input: ReportedDesign | undefined,
): Pick<Limit, 'advice' | 'whatIfs'> {
  if (!input) return { advice: ADVICE.untried, whatIfs: [] };
  const { whatIfs, loopAt } = pipelining(input, clock, mhz);
  if (whatIfs.length > 0) return { advice: ADVICE.latency, whatIfs };
  const why = loopAt
    ? `${loopAt} feeds back into itself, so a pipeline stage there would change what it computes.`
    : 'No pipeline stage is sure to gain.';
  return { advice: `${why} ${ADVICE.effort}`, whatIfs };
}

/**
 * Closure can shorten any wire and rewrite any logic, but a path still takes its start's time to launch. Every
 * hard block stays, while of the registers only the quickest is sure to.
 */
function boundPs({ analyser, ends }: Slacks, clock: NodeId): number {
  const { netlist, delays } = analyser;
  let [registerPs, blockPs] = [Infinity, 0];
  for (const { end, launch, requirement } of ends) {
    if (requirement.kind !== 'cycles' || requirement.clock !== clock) continue;
    const start = netlist.source(analyser.pathTo(end, launch)[0]);
    // A late clock makes a setup time negative.
    const periodPs = leastPeriodPs(requirement, delays.launchPs[start] + Math.min(0, delays.cellPs[end]));
    if (netlist.kind(start) === Kind.BoxOutput) blockPs = Math.max(blockPs, periodPs);
    else registerPs = Math.min(registerPs, periodPs);
  }
  return Math.max(1, blockPs, registerPs < Infinity ? registerPs : 0);
}
