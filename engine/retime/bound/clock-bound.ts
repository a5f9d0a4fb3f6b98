import type { EdgeId, NodeId } from '../../netlist/types.ts';
import type { TimingAnalyser } from '../../timing/analysis/analyser.ts';
import { Retiming } from '../graph/retiming.ts';
import { periodBound } from './period-bound.ts';
import { StageModel } from './stage-model.ts';
import type { Freedom, Link } from './stage-model.ts';

/** From one register, block or pad to the next. */
export interface Stage {
  start: NodeId;
  end: NodeId;
  edges: EdgeId[];
  delayPs: number;
  /** The periods that it has; 0 for a stage at a pad or another clock. */
  cycles: number;
}

/** The loop, or the path between two things that cannot move, which no retiming makes faster. */
export interface ClockBound {
  periodPs: number;
  kind: 'loop' | 'path';
  stages: Stage[];
}

const PRECISION_PS = 1;

/**
 * The least period of a clock if its delays stayed and its registers could stand anywhere. What a stage at a pad
 * leaves to the others depends on the period, so Dinkelbach's method raises that until no witness asks for more.
 */
export function clockBound(
  analyser: TimingAnalyser,
  clock: NodeId,
  freedom: Freedom,
): ClockBound | undefined {
  const model = new StageModel(analyser, clock, freedom);
  let bound: ClockBound | undefined;
  for (;;) {
    const triedPs = bound?.periodPs ?? 0;
    const problem = {
      netlist: model.netlist,
      delays: model.delaysAt(triedPs),
      newRegister: { launchPs: 0, setupPs: 0 },
    };
    const witness = periodBound(new Retiming(problem));
    if (!witness || witness.periodPs < triedPs + PRECISION_PS) return bound;
    const links = witness.edges.map((edge) => model.links[edge]);
    const total = (amount: (link: Link) => number): number =>
      links.reduce((sum, link) => sum + amount(link), 0);
    const excessPs = total(({ delayPs, allowance }) => delayPs - (allowance?.fixedPs ?? 0));
    const periodPs = excessPs / total(({ allowance }) => allowance?.cycles ?? 0);
    bound = { periodPs, kind: witness.kind, stages: stagesOf(analyser, links) };
  }
}

function stagesOf({ netlist }: TimingAnalyser, links: Link[]): Stage[] {
  const real = links.flatMap(({ origin, ...link }) => (origin === undefined ? [] : { origin, ...link }));
  // A loop may be given from any point.
  const first = real.findLastIndex(({ allowance }) => allowance) + 1;
  const stages: Stage[] = [];
  let [edges, delayPs] = [[] as EdgeId[], 0];
  for (const { origin, allowance, ...link } of [...real.slice(first), ...real.slice(0, first)]) {
    edges.push(origin);
    delayPs += link.delayPs;
    if (!allowance) continue;
    stages.push({
      start: netlist.source(edges[0]),
      end: netlist.sink(origin),
      edges,
      delayPs,
      cycles: allowance.cycles,
    });
    [edges, delayPs] = [[], 0];
  }
  return stages;
}
