// The one edit that closure may not make for the designer: a further cycle of latency.
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { Device } from '../../arch/device.ts';
import { leastPeriodPs } from '../../timing/analysis/path-groups.ts';
import { findSlacks } from '../../timing/analysis/slacks.ts';
import { DesignIndex } from '../design-index.ts';
import type { WhatIf } from '../model/closure.ts';
import { frequencyMhz } from '../timing/summary.ts';
import type { ReportedDesign } from '../timing/summary.ts';
import { briefSource } from '../wording.ts';

const MOST_PLACES = 3;
/** RTL can be cut only between operators, so one part may keep this share of the delay. */
const LONGER_PART = 2 / 3;
/** Another placement alone moves a frequency by about this much. */
const LEAST_GAIN = 1.05;

/** One LUT and the shortest wire to it: the step in which a register moves. */
export function levelPs({ cellDelays, fixedWires }: Device): number {
  return Math.max(...cellDelays.lutPs) + fixedWires.ontoLocalTrackPs + fixedWires.intoLutPs;
}

export interface Pipelining {
  whatIfs: WhatIf[];
  /** The end of a slow path that lies on a feedback loop, where a further stage would change what is computed. */
  loopAt?: string;
}

/**
 * Studies the input of a closure, whose registers are those of the RTL. The estimate counts only on what has been
 * seen: every other path stays as nextpnr left it, and a pipelined one is cut in two uneven parts.
 * A bus is pipelined whole, and so is the next while that stands right behind.
 */
export function pipelining(input: ReportedDesign, clockName: string, reachedMhz: number): Pipelining {
  const {
    netlist,
    placement: { device },
  } = input;
  const { analyser, ends } = findSlacks(input);
  const index = DesignIndex.of(input);
  const paths = ends
    .flatMap(({ end, launch, delayPs, requirement }) =>
      requirement.kind === 'cycles' && netlist.nameOf(requirement.clock) === clockName
        ? {
            end,
            launch,
            periodPs: leastPeriodPs(requirement, delayPs),
            bus: index.familyName(netlist.sink(end)),
          }
        : [],
    )
    .sort((a, b) => b.periodPs - a.periodPs);
  const registerPs = device.cellDelays.clockToOutputPs + Math.max(...device.cellDelays.registeredLutPs);
  const worstPs = paths.at(0)?.periodPs ?? 0;
  const cutPs = Math.max(
    (worstPs + registerPs) / 2 + levelPs(device),
    LONGER_PART * worstPs + registerPs / 2,
  );

  const cuts = new Map<string, string>();
  const whatIfs: WhatIf[] = [];
  for (let next = paths.at(0); next && next.periodPs > cutPs && cuts.size < MOST_PLACES;) {
    const { launch } = next;
    const edges = analyser.pathTo(next.end, launch);
    const [start, end] = [netlist.source(edges[0]), netlist.sink(next.end)];
    if (leadsTo(netlist, end, start)) return { whatIfs, loopAt: index.placeName(end) };
    const halfPs = analyser.arrivalThroughPs(next.end, launch) / 2;
    const middle = netlist.sink(
      edges.find((edge) => analyser.arrivalThroughPs(edge, launch) >= halfPs) ?? next.end,
    );
    const near =
      index.familyName(middle) === next.bus
        ? briefSource(index.nearestSources(middle))
        : index.placeName(middle);
    const hint = index.placeName(end).includes(near) ? '' : `, near ${near}`;
    cuts.set(next.bus, `from ${index.familyName(start)} to ${index.placeName(end)}${hint}`);
    next = paths.find(({ bus }) => !cuts.has(bus));
    const mhz = frequencyMhz(Math.max(cutPs, next?.periodPs ?? 0));
    if (mhz < LEAST_GAIN * (whatIfs.at(-1)?.mhz ?? reachedMhz)) continue;
    const change = `Add a pipeline stage halfway along the logic ${[...cuts.values()].join('; and ')}, then close again`;
    whatIfs.push({ kind: 'pipeline', change, at: index.cellLandmark(middle), mhz });
  }
  return { whatIfs };
}

/** In any number of cycles. A hard block is taken to pass every input on to every output. */
function leadsTo(netlist: Netlist, from: NodeId, to: NodeId): boolean {
  const reached = new Set([from]);
  for (const node of reached) {
    if (netlist.kind(node) === Kind.BoxInput)
      for (const output of netlist.boxPin(node).box.outputs.values()) reached.add(output);
    for (const edge of netlist.fanouts(node)) reached.add(netlist.sink(edge));
  }
  return reached.has(to);
}
