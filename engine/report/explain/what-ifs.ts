// Changes that only the designer may make, and the frequency that each is predicted to bring.
import type { NodeId } from '../../netlist/types.ts';
import { clockBound } from '../../retime/bound/clock-bound.ts';
import type { ClockBound } from '../../retime/bound/clock-bound.ts';
import type { Freedom } from '../../retime/bound/stage-model.ts';
import type { TimingAnalyser } from '../../timing/analysis/analyser.ts';
import type { DesignIndex } from '../design-index.ts';
import type { WhatIf } from '../model/closure.ts';
import { frequencyMhz } from '../timing/summary.ts';
import { listed } from '../wording.ts';

/** One clock as it stands. */
export interface ClockStudy {
  analyser: TimingAnalyser;
  designIndex: DesignIndex;
  clock: NodeId;
  periodPs: number;
  /** One LUT and the shortest wire to it: the step in which a register moves. */
  levelPs: number;
  freedom: Freedom;
  bound: ClockBound;
}

const MOST_PLACES = 6;
const LEAST_GAIN = 1.01;

/**
 * Registers cannot stand inside a LUT, so a bound that spreads logic over several cycles is missed by half a level
 * on average, or by as much as today's is.
 */
function predictedPs({ periodPs, levelPs, bound }: ClockStudy, newBound: ClockBound | undefined): number {
  const isOneStage = newBound?.stages.length === 1 && newBound.stages[0].delayPs <= newBound.periodPs;
  const abovePs = Math.max(isOneStage ? 0 : levelPs / 2, periodPs - bound.periodPs);
  return Math.min(periodPs, Math.max(levelPs, newBound?.periodPs ?? 0) + abovePs);
}

/** Nobody changes one bit alone, so a what-if takes the whole bus or memory that a node belongs to. */
function family({ analyser: { netlist }, designIndex }: ClockStudy, node: NodeId): NodeId[] {
  const name = designIndex.familyName(node);
  return netlist.nodesOfKind(netlist.kind(node)).filter((other) => designIndex.familyName(other) === name);
}

/** A stage at the end of the limit's longest stage; then, while another limit stands right behind, there too. */
export function pipelineWhatIfs(study: ClockStudy): WhatIf[] {
  const { analyser, designIndex, clock, freedom, periodPs } = study;
  const pipelined = new Set<NodeId>();
  const places: string[] = [];
  const whatIfs: WhatIf[] = [];
  let bound: ClockBound | undefined = study.bound;
  let bestPs = periodPs;
  while (bound && places.length < MOST_PLACES && whatIfs.length < 2) {
    const open = bound.stages.filter(({ end, cycles }) => cycles > 0 && !pipelined.has(end));
    if (open.length === 0) break;
    const { end } = open.reduce((a, b) => (b.delayPs > a.delayPs ? b : a));
    for (const node of family(study, end)) pipelined.add(node);
    places.push(designIndex.familyName(end));
    bound = clockBound(analyser, clock, { ...freedom, pipelined });
    const nextPs = predictedPs(study, bound);
    if (nextPs * LEAST_GAIN > bestPs) continue;
    bestPs = nextPs;
    const change = `Add a pipeline stage before ${listed(places)}`;
    whatIfs.push({ kind: 'pipeline', change, at: designIndex.cellLandmark(end), mhz: frequencyMhz(nextPs) });
  }
  return whatIfs;
}

/** For each protected register at an end of the limit, if freeing it would help. */
export function freeingWhatIfs(study: ClockStudy): WhatIf[] {
  const { analyser, designIndex, clock, freedom, bound } = study;
  const ends =
    bound.kind === 'path' ? [bound.stages[0].start, bound.stages[bound.stages.length - 1].end] : [];
  const held = ends.filter((node) => freedom.fixed.has(node) || freedom.anchored.has(node));
  const byFamily = new Map(held.map((register) => [designIndex.familyName(register), register]));
  return [...byFamily].flatMap(([name, register]): WhatIf[] => {
    const freed = new Set(family(study, register));
    const without = (nodes: ReadonlySet<NodeId>) => new Set([...nodes].filter((node) => !freed.has(node)));
    const looser = { ...freedom, fixed: without(freedom.fixed), anchored: without(freedom.anchored) };
    return freeingWhatIf(study, register, `Let ${name} move`, clockBound(analyser, clock, looser));
  });
}

export function freeingWhatIf(
  study: ClockStudy,
  register: NodeId,
  change: string,
  newBound: ClockBound | undefined,
): WhatIf[] {
  const periodPs = predictedPs(study, newBound);
  if (periodPs * LEAST_GAIN > study.periodPs) return [];
  return [
    { kind: 'free-register', change, at: study.designIndex.landmark(register), mhz: frequencyMhz(periodPs) },
  ];
}
